// Soft decisions for 4FSK. Each tone gains exactly half a turn in a symbol, so in phase-continuous FSK the phase at
// the start of a symbol does not depend on the data. Its neighbours therefore tell the phase that the right tone has.
import { DOUBT, NOISE_FLOOR, type Reading, type Soft } from './soft.js';
import { dot, measureDrift, removeDrift, trackGain } from './tracking.js';

const TONES = 4;
/** Rounds of decisions and gains, each made from the other. */
const ROUNDS = 3;
/** Symbols in each sum that measures the tuning error, which may then be up to 5 Hz. */
const DRIFT_SPAN = 3;
/** The mean square of a tone's distance from the carrier, in tone spacings. */
const TONE_VARIANCE = 1.25;

/** The soft decisions for the outputs of a carrier's four filters. */
export function softFsk(outputs: Float32Array): SoftFsk {
  const { signal, noise } = measureLevels(outputs);
  const scale = 1 / Math.sqrt(noise);
  let tones: Float32Array = outputs.map((value) => value * scale);
  let chances = chancesOf(tones, new Float32Array(tones.length), signal / noise);
  tones = removeDrift(tones, measureDrift(blend(tones, chances), DRIFT_SPAN), TONES);
  for (let round = 0; round < ROUNDS; round++) {
    const gains = gainsOf(tones, chances);
    const known = dot(gains, gains) / chances.length;
    chances = chancesOf(tones, gains, Math.max(signal / noise - known, 0.03 * (signal / noise)));
  }
  return new SoftFsk(chances, signal, noise);
}

/** The chance of each tone of each symbol. */
export class SoftFsk implements Soft {
  readonly signal: number;
  readonly noise: number;
  readonly isFeeble = false;
  private readonly chances: Float64Array;
  private reading: Required<Reading> | undefined;

  constructor(chances: Float64Array, signal: number, noise: number) {
    this.chances = chances;
    this.signal = signal;
    this.noise = noise;
  }

  readings(): Reading[] {
    return [this.bestReading()];
  }

  bestReading(): Required<Reading> {
    this.reading ??= decide(this.chances);
    return this.reading;
  }

  evidence(bytes: Uint8Array, from = 0): number {
    let bits = 0;
    for (let i = 4 * from; i < 4 * bytes.length; i++) bits += this.bitsFor(i, (bytes[i >> 2] >> (6 - 2 * (i & 3))) & 3);
    return bits;
  }

  /** The evidence for each of the 256 values of one byte. */
  byteEvidence(index: number): Float64Array {
    const bits = Array.from({ length: 4 * TONES }, (_, i) => this.bitsFor(4 * index + (i >> 2), i & 3));
    return new Float64Array(256).map(
      (_, byte) => bits[byte >> 6] + bits[4 + ((byte >> 4) & 3)] + bits[8 + ((byte >> 2) & 3)] + bits[12 + (byte & 3)],
    );
  }

  add(earlier: SoftFsk): SoftFsk | undefined {
    const chances = this.chances.map((chance, i) => (chance + DOUBT / TONES) * (earlier.chances[i] + DOUBT / TONES));
    let sameness = 0;
    for (let i = 0; i < chances.length; i += TONES) sameness += Math.log2(TONES * normalize(chances, i));
    return sameness < -chances.length / 16 ? undefined : new SoftFsk(chances, this.signal, this.noise);
  }

  private bitsFor(symbol: number, dibit: number): number {
    return Math.log2(DOUBT + (1 - DOUBT) * TONES * this.chances[TONES * symbol + dibit]);
  }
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
      exponentiate(weights, 0);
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
  for (let i = 0; i < chances.length; i += TONES) exponentiate(chances, i);
  return chances;
}

/** Turns one symbol's log-likelihoods into chances. */
function exponentiate(values: Float64Array, at: number): void {
  const top = Math.max(values[at], values[at + 1], values[at + 2], values[at + 3]);
  for (let i = at; i < at + TONES; i++) values[i] = Math.exp(Math.max(values[i] - top, -60));
  normalize(values, at);
}

/** Scales one symbol's values to add up to 1, and gives what they added up to. */
function normalize(values: Float64Array, at: number): number {
  const sum = values[at] + values[at + 1] + values[at + 2] + values[at + 3];
  for (let i = at; i < at + TONES; i++) values[i] /= sum;
  return sum;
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

function decide(chances: Float64Array): Required<Reading> {
  const bytes = new Uint8Array(chances.length / (4 * TONES));
  const reliability = new Float32Array(bytes.length);
  for (let i = 0; i < 4 * bytes.length; i++) {
    let dibit = 0;
    for (let tone = 1; tone < TONES; tone++) if (chances[TONES * i + tone] > chances[TONES * i + dibit]) dibit = tone;
    bytes[i >> 2] = (bytes[i >> 2] << 2) | dibit;
    reliability[i >> 2] += Math.log(chances[TONES * i + dibit]);
  }
  return { bytes, reliability };
}
