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

/** For each size, the window and room to work in: a search calls several times a second. */
const spaces: Record<'window' | 're' | 'im' | 'powers', Float64Array>[] = [];

/**
 * The strongest line, with transforms of `size` points. `values` are real, or I and Q in turn. Complex stretches overlap
 * by half and end at the last sample. Real ones go two to a transform, which makes the spectrum even.
 */
export function strongestLine(values: Float32Array, size: number, isComplex: boolean): Line {
  spaces[size] ??= {
    window: new Float64Array(size).map((_, i) => Math.sin((Math.PI * (i + 0.5)) / size)),
    re: new Float64Array(size),
    im: new Float64Array(size),
    powers: new Float64Array(size),
  };
  const { window, re, im, powers } = spaces[size];
  const fft = fftOfSize(size);
  powers.fill(0);
  const stride = isComplex ? 2 : 1;
  const partner = isComplex ? 1 : size;
  for (let start = values.length - 2 * size; start >= 0; start -= isComplex ? size : 2 * size) {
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
  for (let bin = isComplex ? -size / 2 : 0, most = powerAt(0); bin < size / 2; bin++) {
    const power = powerAt(bin);
    total += power;
    if (power > most) [peak, most] = [bin, power];
  }
  const between = vertex(Math.log(powerAt(peak - 1)), Math.log(powerAt(peak)), Math.log(powerAt(peak + 1))) || 0;
  return {
    frequency: (peak + between) / size,
    prominence: (powerAt(peak) * size) / (isComplex ? 1 : 2) / total || 0,
    twin: Math.max(powerAt(peak - size / 16), powerAt(peak + size / 16)) / powerAt(peak),
  };
}
