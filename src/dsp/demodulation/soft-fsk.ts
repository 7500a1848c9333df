// Soft decisions for 4FSK, by expectation-maximisation of tones and gain. Each tone gains exactly half a turn in a
// symbol, so in phase-continuous FSK the phase at the start of a symbol does not depend on the data. Its neighbours
// therefore tell the phase that the right tone has.
import type { Samples } from '../../core/arrays.js';
import { quantile } from '../statistics.js';
import { BADLY, isHit, NOISE_FLOOR, trustedOf } from './soft.js';
import { exponentiate, SoftSymbols } from './soft-symbols.js';
import { dot, measureDrift, removeDrift, trackGain } from './tracking.js';

const TONES = 4;
/** Rounds of decisions and gains, each made from the other. */
const ROUNDS = 3;
/** Symbols in each sum that measures the tuning error, which may then be up to 5 Hz. */
const DRIFT_SPAN = 3;
/** The mean square of a tone's distance from the carrier, in tone spacings. */
const TONE_VARIANCE = 1.25;

/** The soft decisions for the outputs of a carrier's four filters, as `weighSymbols` gives them. */
export function softFsk(outputs: Float32Array, trust?: Float32Array): SoftFsk {
  const { signal, noise } = measureLevels(trustedOf(outputs, trust));
  const scale = 1 / Math.sqrt(noise);
  let tones: Float32Array = outputs.map((value) => value * scale);
  let chances = chancesOf(tones, new Float32Array(tones.length), signal / noise);
  tones = removeDrift(tones, measureDrift(blend(tones, chances), DRIFT_SPAN), TONES);
  for (let round = 0; round < ROUNDS; round++) {
    const gains = gainsOf(tones, chances);
    const known = dot(gains, gains) / chances.length;
    chances = chancesOf(tones, gains, Math.max(signal / noise - known, 0.03 * (signal / noise)));
  }
  return new SoftFsk(chances, 2, signal, noise, isHit(trust, BADLY));
}

/** The chance of each tone of each symbol. */
export class SoftFsk extends SoftSymbols {
  /** The evidence for each of the 256 values of one byte. */
  byteEvidence(index: number): Float64Array {
    const bits = Array.from({ length: 4 * TONES }, (_, i) => this.bitsFor(4 * index + (i >> 2), i & 3));
    return new Float64Array(256).map(
      (_, byte) => bits[byte >> 6] + bits[4 + ((byte >> 4) & 3)] + bits[8 + ((byte >> 2) & 3)] + bits[12 + (byte & 3)],
    );
  }
}

/** The size of each tone of each symbol, where the strongest is 1 in the median. */
export function tonesPlot(outputs: Float32Array): Samples {
  const sizes = new Float32Array(outputs.length / 2).map((_, i) => Math.sqrt(powerAt(outputs, 2 * i)));
  const peaks = new Float32Array(sizes.length / TONES).map((_, i) =>
    Math.max(...sizes.subarray(TONES * i, TONES * (i + 1))),
  );
  const usual = quantile(peaks, 0.5) || 1;
  return sizes.map((size) => size / usual);
}

/** Three of the four filters hold only noise. Taking the strongest for the signal flatters a weak one, so this repeats. */
function measureLevels(outputs: Float32Array): { signal: number; noise: number } {
  const count = outputs.length / (2 * TONES);
  const total = dot(outputs, outputs) / count + Number.MIN_VALUE / NOISE_FLOOR;
  const weights = new Float64Array(TONES);
  let noise = total / 16;
  for (let round = 0; round < 4; round++) {
    const sharpness = 2 * (Math.sqrt(total - TONES * noise) / noise);
    let inSignal = 0;
    for (let at = 0; at < outputs.length; at += 2 * TONES) {
      for (let tone = 0; tone < TONES; tone++)
        weights[tone] = 0.9 * sharpness * Math.sqrt(powerAt(outputs, at + 2 * tone));
      exponentiate(weights, 0, TONES);
      for (let tone = 0; tone < TONES; tone++) inSignal += weights[tone] * powerAt(outputs, at + 2 * tone);
    }
    noise = Math.min(Math.max((total - inSignal / count) / (TONES - 1), NOISE_FLOOR * total), total / (TONES + 0.5));
  }
  return { signal: total - TONES * noise, noise };
}

function powerAt(samples: Float32Array, at: number): number {
  return samples[at] * samples[at] + samples[at + 1] * samples[at + 1];
}

/** The chance of each tone if the right one has the expected gain, give or take `spread`, in noise of power 1. */
function chancesOf(tones: Float32Array, gains: Float32Array, spread: number): Float64Array {
  const chances = new Float64Array(tones.length / 2);
  for (let i = 0; i < chances.length; i++) {
    const agreement = tones[2 * i] * gains[2 * i] + tones[2 * i + 1] * gains[2 * i + 1];
    chances[i] = (spread * powerAt(tones, 2 * i) + 2 * agreement - powerAt(gains, 2 * i)) / (1 + spread);
  }
  for (let i = 0; i < chances.length; i += TONES) exponentiate(chances, i, TONES);
  return chances;
}

/** For each symbol, the mean of its tones by their chances: the carrier with the data taken off. */
function blend(tones: Float32Array, chances: Float64Array): Float32Array {
  const blended = new Float32Array(tones.length / TONES);
  for (let i = 0; i < chances.length; i++) {
    blended[2 * (i >> 2)] += chances[i] * tones[2 * i];
    blended[2 * (i >> 2) + 1] += chances[i] * tones[2 * i + 1];
  }
  return blended;
}

/** The gain to expect in each tone. An echo or a timing error tilts it from the lowest tone to the highest. */
function gainsOf(tones: Float32Array, chances: Float64Array): Float32Array {
  const level = trackGain(blend(tones, chances));
  const leaning = new Float32Array(tones.length);
  for (let i = 0; i < tones.length; i++) {
    leaning[i] = ((tones[i] - level[2 * (i >> 3) + (i & 1)]) * (((i >> 1) & 3) - 1.5)) / TONE_VARIANCE;
  }
  const tilt = trackGain(blend(leaning, chances));
  const gains = new Float32Array(tones.length);
  for (let i = 0; i < gains.length; i++) {
    const at = 2 * (i >> 3) + (i & 1);
    gains[i] = level[at] + tilt[at] * (((i >> 1) & 3) - 1.5);
  }
  return gains;
}
