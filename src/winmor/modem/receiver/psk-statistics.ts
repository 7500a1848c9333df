// Measures of a PSK carrier's complex samples, I and Q in turn: its levels by the method of moments, and log-likelihood
// ratios for the phases that it may have carried.
import type { Samples } from '../../../core/arrays.js';
import { DOUBT, NOISE_FLOOR } from '../../../dsp/demodulation/soft.js';
import { dot, meanOfNeighbours, timesConjugate } from '../../../dsp/demodulation/tracking.js';
import { phasorsOf } from '../../trellis-code.js';

/** The memory with which the amplitude is followed, and that of a reference for the phase. */
const AMPLITUDE_MEMORY = 0.8;
const PHASE_MEMORY = 0.9;

/**
 * The signal's power changes little from one symbol to the next, even as it fades, so the steps in power come from the
 * noise: their mean square is 2N² + 4SN.
 */
export function measureLevels(outputs: Float32Array): { signal: number; noise: number } {
  const count = outputs.length / 2;
  let total = Number.MIN_VALUE / NOISE_FLOOR;
  let steps = 0;
  for (let i = 0, before = 0; i < count; i++) {
    const power = outputs[2 * i] ** 2 + outputs[2 * i + 1] ** 2;
    total += power / count;
    if (i > 0) steps += (power - before) ** 2 / (count - 1);
    before = power;
  }
  const signal = Math.max(Math.sqrt(Math.max(0, total ** 2 - steps / 2)), 0.2 * total);
  return { signal, noise: Math.max(total - signal, NOISE_FLOOR * total) };
}

/** The local amplitude, drawn toward the frame's mean as far as its changes could be noise alone. */
export function amplitudesOf(samples: Float32Array, snr: number, trust?: Float32Array): Float32Array {
  const excess = new Float32Array(samples.length / 2);
  for (let i = 0; i < excess.length; i++) {
    if (!trust || trust[i] === 1) excess[i] = samples[2 * i] ** 2 + samples[2 * i + 1] ** 2 - 1 - snr;
  }
  const local = meanOfNeighbours(excess, AMPLITUDE_MEMORY, 1);
  const share = Math.max(0, Math.min(1, dot(excess, local) / dot(local, local))) || 0;
  for (let i = 0; i < local.length; i++) local[i] = Math.sqrt(Math.max(snr + share * local[i], 0.02 * snr, 0.05));
  return local;
}

/** Sums, from step `first` on, the bits by which each step beats a random one, given only the symbols before it. */
export function evidenceOf(
  samples: Float32Array,
  steps: Uint8Array,
  first: number,
  phases: number,
  memory: number,
): number {
  const phasors = phasorsOf(phases);
  let bits = 0;
  let re = memory * samples[0];
  let im = memory * samples[1];
  for (let i = 0; i < steps.length; i++) {
    const sampleRe = samples[2 * i + 2];
    const sampleIm = samples[2 * i + 3];
    const nextRe = re * phasors[2 * steps[i]] - im * phasors[2 * steps[i] + 1] + sampleRe;
    const nextIm = re * phasors[2 * steps[i] + 1] + im * phasors[2 * steps[i]] + sampleIm;
    if (i >= first) {
      const length = Math.sqrt(nextRe * nextRe + nextIm * nextIm);
      const powers = re * re + im * im + sampleRe * sampleRe + sampleIm * sampleIm;
      const alongRe = 2 * (sampleRe * re + sampleIm * im);
      const alongIm = 2 * (sampleIm * re - sampleRe * im);
      let odds = 0;
      for (let step = 0; step < phases; step++) {
        const gain =
          Math.sqrt(Math.abs(powers + alongRe * phasors[2 * step] + alongIm * phasors[2 * step + 1])) - length;
        if (gain > -12) odds += Math.exp(gain);
      }
      bits += Math.log2(DOUBT + ((1 - DOUBT) * phases) / Math.max(1, odds));
    }
    re = memory * nextRe;
    im = memory * nextIm;
  }
  return bits;
}

/** The samples turned back by the phase that their neighbours show, if `sent` are the phasors that were sent. */
export function coherentOf(samples: Float32Array, sent: Float32Array): Samples {
  const references = meanOfNeighbours(timesConjugate(samples, sent), PHASE_MEMORY, 2);
  const turned = timesConjugate(samples, references);
  return Float32Array.from(turned, (value, i) => value / Math.hypot(references[i & ~1], references[i | 1]) || 0);
}
