import type { Samples } from '../core/arrays.js';
import { fftOfSize } from './fft.js';

/** The modified Bessel function I₀, by its power series. */
function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-12 * sum; k++) {
    term *= (x / (2 * k)) ** 2;
    sum += term;
  }
  return sum;
}

/** The Kaiser window at a position from −1 to 1. A larger `beta` gives a deeper stopband and a wider transition. */
export function kaiser(position: number, beta: number): number {
  return Math.abs(position) > 1 ? 0 : besselI0(beta * Math.sqrt(1 - position * position)) / besselI0(beta);
}

/** The response of an ideal low-pass filter, `time` samples from its middle. `cutoff` is in cycles a sample. */
export function sinc(time: number, cutoff: number): number {
  return time === 0 ? 2 * cutoff : Math.sin(2 * Math.PI * cutoff * time) / (Math.PI * time);
}

/** The taps of a linear-phase low-pass filter that is 6 dB down at `cutoff`, in cycles a sample. */
export function lowPass(length: number, cutoff: number, beta: number): Float64Array {
  const middle = (length - 1) / 2;
  return Float64Array.from({ length }, (_, i) => sinc(i - middle, cutoff) * kaiser((i - middle) / middle, beta));
}

/** The taps of a linear-phase band-pass filter that is 6 dB down at `low` and `high`, in cycles a sample. */
export function bandPass(length: number, low: number, high: number, beta: number): Float64Array {
  const below = lowPass(length, low, beta);
  return lowPass(length, high, beta).map((tap, i) => tap - below[i]);
}

/** Makes a function that filters a whole signal with an odd number of taps, and takes out their delay. */
export function wholeSignalFilter(taps: Float64Array): (signal: Float32Array) => Samples {
  const size = 2 ** Math.ceil(Math.log2(4 * taps.length));
  const stride = size - taps.length + 1;
  const delay = (taps.length - 1) / 2;
  const fft = fftOfSize(size);
  const gainRe = new Float64Array(size);
  const gainIm = new Float64Array(size);
  gainRe.set(taps.map((tap) => tap / size));
  fft(gainRe, gainIm);

  // Overlap and add. The taps are real, so one complex transform carries two stretches of the signal.
  return (signal) => {
    const sum = new Float32Array(signal.length + 2 * size);
    const re = new Float64Array(size);
    const im = new Float64Array(size);
    for (let at = 0; at < signal.length; at += 2 * stride) {
      re.fill(0).set(signal.subarray(at, at + stride));
      im.fill(0).set(signal.subarray(at + stride, at + 2 * stride));
      fft(re, im);
      for (let i = 0; i < size; i++) {
        const product = re[i] * gainRe[i] - im[i] * gainIm[i];
        im[i] = re[i] * gainIm[i] + im[i] * gainRe[i];
        re[i] = product;
      }
      fft(im, re);
      for (let i = 0; i < size; i++) {
        sum[at + i] += re[i];
        sum[at + stride + i] += im[i];
      }
    }
    return sum.slice(delay, delay + signal.length);
  };
}
