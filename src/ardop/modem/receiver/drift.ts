// The tuning error and drift of PSK carriers, with no knowledge of the data. Raising M-ary PSK to the Mth power leaves
// a tone, and a Hough transform finds the line that it draws in a spectrogram.
import type { Drift } from '../../../dsp/demodulation/tracking.js';
import { fftOfSize } from '../../../dsp/fft.js';

/** The symbols in one column of the spectrogram, and its bins. */
const SEGMENT = 32;
const BINS = 64;
/** In radians a symbol: the header's error of 2 Hz at most, and both stations' drift of 1 Hz a second (section 4.1). */
const MAX_SPIN = 0.125;
const MAX_GROWTH = 0.0012;

/** Each sample with `phases` times its angle, and its power as its size. I and Q come in turn. */
export function raise(samples: Float32Array, phases: number): Float32Array {
  const raised = new Float32Array(samples.length);
  for (let i = 0; i < samples.length; i += 2) {
    const power = samples[i] * samples[i] + samples[i + 1] * samples[i + 1];
    if (power === 0) continue;
    let re = (samples[i] * samples[i] - samples[i + 1] * samples[i + 1]) / power;
    let im = (2 * samples[i] * samples[i + 1]) / power;
    for (let order = 2; order < phases; order *= 2) {
      const next = re * re - im * im;
      im *= 2 * re;
      re = next;
    }
    raised[i] = power * re;
    raised[i + 1] = power * im;
  }
  return raised;
}

/** The drift that all the carriers share. */
export function findDrift(carriers: readonly Float32Array[], phases: number): Drift {
  const symbols = carriers[0].length / 2;
  const columns = Math.ceil(symbols / SEGMENT);
  const powers = new Float64Array(columns * BINS);
  const [re, im] = [new Float64Array(BINS), new Float64Array(BINS)];
  for (const carrier of carriers) {
    const raised = raise(carrier, phases);
    for (let column = 0; column < columns; column++) {
      re.fill(0);
      im.fill(0);
      for (let i = 0, at = 2 * SEGMENT * column; i < SEGMENT && at < raised.length; i++, at += 2) {
        re[i] = raised[at];
        im[i] = raised[at + 1];
      }
      fftOfSize(BINS)(re, im);
      for (let bin = 0; bin < BINS; bin++) powers[column * BINS + bin] += re[bin] * re[bin] + im[bin] * im[bin];
    }
  }

  // A line runs from bin `first`, in the first column, and rises by `rise` over the whole frame.
  const binsPerRadian = (phases * BINS) / (2 * Math.PI);
  const firsts = Math.ceil(MAX_SPIN * binsPerRadian);
  const rises = Math.ceil(MAX_GROWTH * symbols * binsPerRadian);
  let best = { first: 0, rise: 0, power: 0 };
  for (let first = -firsts; first <= firsts; first++) {
    for (let rise = -rises; rise <= rises; rise++) {
      let power = 0;
      for (let column = 0; column < columns; column++) {
        power += powers[column * BINS + (Math.floor(first + (rise * (column + 0.5)) / columns + 0.5) & (BINS - 1))];
      }
      // Most stations are steady, so of lines that fit alike, the nearest to that wins.
      power *= 1 - 0.2 * (Math.abs(first) / firsts + Math.abs(rise) / rises);
      if (power > best.power) best = { first, rise, power };
    }
  }
  const growth = best.rise / (columns * SEGMENT * binsPerRadian);
  return { spin: best.first / binsPerRadian + (growth * symbols) / 2, growth };
}
