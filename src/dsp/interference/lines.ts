// Finds the strongest spectral line in a stretch of audio or baseband, by Welch's averaged periodogram.
import { vertex } from '../demodulation/two-tone.js';
import { fftOfSize } from '../fft.js';

/** A peak in the spectrum. */
export interface Line {
  /** In cycles a sample. */
  readonly frequency: number;
  /** Its power over the mean of all bins. */
  readonly prominence: number;
  /** The power a sixteenth of the sample rate away, on the stronger side, over its own. */
  readonly twin: number;
}

const windows: Float64Array[] = [];

/**
 * The strongest line, with transforms of `size` points. `values` are real, or I and Q in turn. Complex stretches overlap
 * by half and end at the last sample. Real ones go two to a transform, which makes the spectrum even.
 */
export function strongestLine(values: Float32Array, size: number, isComplex: boolean): Line {
  windows[size] ??= new Float64Array(size).map((_, i) => Math.sin((Math.PI * (i + 0.5)) / size));
  const window = windows[size];
  const fft = fftOfSize(size);
  const re = new Float64Array(size);
  const im = new Float64Array(size);
  const powers = new Float64Array(size);
  const [stride, partner, hop] = isComplex ? [2, 1, size] : [1, size, 2 * size];
  for (let start = values.length - 2 * size; start >= 0; start -= hop) {
    for (let i = 0, at = start; i < size; i++, at += stride) {
      re[i] = window[i] * values[at];
      im[i] = window[i] * values[at + partner];
    }
    fft(re, im);
    for (let i = 0; i < size; i++) powers[i] += re[i] * re[i] + im[i] * im[i];
  }
  const powerAt = (bin: number): number => powers[bin & (size - 1)] + powers[(isComplex ? bin : -bin) & (size - 1)];
  let peak = 0;
  let total = 0;
  for (let bin = isComplex ? -size / 2 : 0; bin < size / 2; bin++) {
    total += powerAt(bin);
    if (powerAt(bin) > powerAt(peak)) peak = bin;
  }
  const between = vertex(Math.log(powerAt(peak - 1)), Math.log(powerAt(peak)), Math.log(powerAt(peak + 1))) || 0;
  return {
    frequency: (peak + between) / size,
    prominence: (powerAt(peak) * size) / (isComplex ? 1 : 2) / total || 0,
    twin: Math.max(powerAt(peak - size / 16), powerAt(peak + size / 16)) / powerAt(peak),
  };
}
