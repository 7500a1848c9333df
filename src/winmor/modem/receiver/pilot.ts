// Matched filters for a whole pilot (section 6.1): tuning symbols, sync symbol and type.
import { lazy } from '../../../core/lazy.js';
import { LEADER_SYMBOLS, TYPE_SYMBOLS, toneHz } from '../../modes.js';
import { BAND_RATE, BAND_SYMBOL } from './pilot-band.js';

/** Once the band is tuned, its samples are added in pairs. These are the lengths of the symbols then. */
const PSK_LENGTH = BAND_SYMBOL / 2;
const FSK_LENGTH = 2 * PSK_LENGTH;
const LEADER_LENGTH = LEADER_SYMBOLS * PSK_LENGTH;
const PILOT_LENGTH = LEADER_LENGTH + TYPE_SYMBOLS * FSK_LENGTH;
/** The mean power of white noise in those pairs over its density: the band's filter droops at the edges. */
const NOISE_SHARE = 0.97;

/**
 * In steady conditions the leader adds up as a whole, and so does the type. Fading and echoes let them add up only in
 * parts: so many symbols of the leader, and single symbols of the type. That also gathers more noise.
 */
const LEADER_PART = 6;
const LEADER_PARTS = LEADER_SYMBOLS / LEADER_PART;
const PARTS_PENALTY = 6;

/** Energies, all on one scale, on which noise of unit density has the energy 1 in any one template. */
export interface PilotMatch {
  /** In the tuning and sync symbols. */
  readonly leader: number;
  /** In each of the type words that were asked for. */
  readonly types: readonly number[];
  /** In the best of those words. */
  readonly type: number;
  /** In tuning symbols that go on where the type should be. */
  readonly overrun: number;
  /** What else is near the leader in frequency, and near the type, as a density. */
  readonly leaderNoise: number;
  readonly typeNoise: number;
  /** What else is in the whole band, as a density. */
  readonly noise: number;
}

const halfSine = /* @__PURE__ */ lazy(() =>
  Float64Array.from({ length: PSK_LENGTH }, (_, i) => Math.sin((Math.PI * (i + 0.5)) / PSK_LENGTH) / 2),
);

/** Each tone over one symbol, with the energy 1, as cosine and sine in turn. */
const tones = /* @__PURE__ */ lazy(() =>
  Float64Array.from({ length: 8 * FSK_LENGTH }, (_, i) => {
    const dibit = Math.floor(i / (2 * FSK_LENGTH));
    const angle = (2 * Math.PI * toneHz(dibit) * (((i >> 1) % FSK_LENGTH) + 0.5)) / (BAND_RATE / 2);
    return (i & 1 ? Math.sin(angle) : Math.cos(angle)) / 4;
  }),
);

/** Makes a function that matches the band from sample `start` on, mistuned by `offsetHz`, against a pilot. */
export function createPilotMatcher(
  words: readonly number[],
): (band: Float32Array, start: number, offsetHz: number) => PilotMatch {
  const tuned = new Float64Array(2 * PILOT_LENGTH);
  const outputs = new Float64Array(2 * PILOT_LENGTH);
  return (band, start, offsetHz) => {
    tune(band, start, offsetHz, tuned);

    const onTime = filterSymbols(tuned, 0, LEADER_SYMBOLS, outputs);
    outputs[2 * LEADER_SYMBOLS - 2] *= -1;
    outputs[2 * LEADER_SYMBOLS - 1] *= -1;
    const wholeLeader = alternatingEnergy(outputs, LEADER_SYMBOLS, LEADER_SYMBOLS);
    const leaderInParts = alternatingEnergy(outputs, LEADER_SYMBOLS, LEADER_PART);
    // Halfway between tuning symbols the filter gives nothing, which tells them from a steady tone.
    const offTime = filterSymbols(tuned, PSK_LENGTH / 2, LEADER_SYMBOLS - 2, outputs);
    filterSymbols(tuned, LEADER_LENGTH, 2 * TYPE_SYMBOLS, outputs);
    const overrun = alternatingEnergy(outputs, 2 * TYPE_SYMBOLS, 2 * TYPE_SYMBOLS);

    const inTones = filterTones(tuned, outputs);
    const wordsInParts = words.map((word) => toneEnergy(outputs, word));
    const noise = noiseOf(tuned, leaderInParts, Math.max(...wordsInParts));
    // Behind a narrow filter, the noise near the pilot is up to three times that of the whole band.
    const near = (onTime + offTime - leaderInParts) / (2 * LEADER_SYMBOLS - 2 - LEADER_PARTS);
    const penalty = PARTS_PENALTY * Math.min(Math.max(noise, near), 3 * noise);
    const leader = Math.max(wholeLeader, leaderInParts - penalty);
    const energies = words.map((word, i) => Math.max(wordEnergy(outputs, word), wordsInParts[i] - penalty));
    const type = Math.max(...energies);
    return {
      leader,
      types: energies,
      type,
      overrun,
      leaderNoise: (onTime + offTime - leader) / (2 * LEADER_SYMBOLS - 3),
      typeNoise: (inTones - type) / (4 * TYPE_SYMBOLS - 1),
      noise,
    };
  };
}

/** Shifts the band down by `offsetHz`, and adds its samples in pairs into `tuned`. */
function tune(band: Float32Array, start: number, offsetHz: number, tuned: Float64Array): void {
  const angle = (-2 * Math.PI * offsetHz) / BAND_RATE;
  const halfRe = Math.cos(angle);
  const halfIm = Math.sin(angle);
  const turnRe = halfRe * halfRe - halfIm * halfIm;
  const turnIm = 2 * halfRe * halfIm;
  for (let i = 0, at = (2 * start) | 0, cos = 1, sin = 0; i < tuned.length; i += 2, at += 4) {
    const re = band[at] + band[at + 2] * halfRe - band[at + 3] * halfIm;
    const im = band[at + 1] + band[at + 2] * halfIm + band[at + 3] * halfRe;
    tuned[i] = re * cos - im * sin;
    tuned[i + 1] = re * sin + im * cos;
    const turned = cos * turnRe - sin * turnIm;
    sin = cos * turnIm + sin * turnRe;
    cos = turned;
  }
}

/** The density of what the leader and the type leave unexplained. Where the level jumps, the louder part counts. */
function noiseOf(tuned: Float64Array, leader: number, type: number): number {
  let early = 0;
  let late = 0;
  for (let i = 0; i < 2 * LEADER_LENGTH; i++) early += tuned[i] * tuned[i];
  for (let i = 2 * LEADER_LENGTH; i < tuned.length; i++) late += tuned[i] * tuned[i];
  const densityOf = (energy: number, samples: number, parts: number): number =>
    energy / (NOISE_SHARE * samples - parts);
  return Math.max(
    densityOf(early + late - leader - type, PILOT_LENGTH, LEADER_PARTS + TYPE_SYMBOLS),
    0.8 * densityOf(early - leader, LEADER_LENGTH, LEADER_PARTS),
    0.8 * densityOf(late - type, PILOT_LENGTH - LEADER_LENGTH, TYPE_SYMBOLS),
    1e-8 * (early + late),
  );
}

/** Puts the matched filter's output for `count` PSK symbols in `outputs`, and gives their energy. */
function filterSymbols(tuned: Float64Array, start: number, count: number, outputs: Float64Array): number {
  const shape = halfSine();
  let energy = 0;
  for (let symbol = 0, at = 2 * start; symbol < count; symbol++) {
    let re = 0;
    let im = 0;
    for (let i = 0; i < PSK_LENGTH; i++, at += 2) {
      re += shape[i] * tuned[at];
      im += shape[i] * tuned[at + 1];
    }
    outputs[2 * symbol] = re;
    outputs[2 * symbol + 1] = im;
    energy += re * re + im * im;
  }
  return energy;
}

/** The energy in `count` symbols of alternating sign, if the phase holds for `part` of them at a time. */
function alternatingEnergy(outputs: Float64Array, count: number, part: number): number {
  let energy = 0;
  for (let first = 0; first < count; first += part) {
    let re = 0;
    let im = 0;
    for (let at = 2 * first; at < 2 * (first + part); at += 4) {
      re += outputs[at] - outputs[at + 2];
      im += outputs[at + 1] - outputs[at + 3];
    }
    energy += (re * re + im * im) / part;
  }
  return energy;
}

/** Puts the four tones of each symbol of the type in `outputs`, and gives their energy. */
function filterTones(tuned: Float64Array, outputs: Float64Array): number {
  const table = tones();
  let energy = 0;
  for (let output = 0; output < 4 * TYPE_SYMBOLS; output++) {
    const at = 2 * (LEADER_LENGTH + (output >> 2) * FSK_LENGTH);
    const row = 2 * (output & 3) * FSK_LENGTH;
    let re = 0;
    let im = 0;
    for (let i = 0; i < 2 * FSK_LENGTH; i += 2) {
      re += tuned[at + i] * table[row + i] + tuned[at + i + 1] * table[row + i + 1];
      im += tuned[at + i + 1] * table[row + i] - tuned[at + i] * table[row + i + 1];
    }
    outputs[2 * output] = re;
    outputs[2 * output + 1] = im;
    energy += re * re + im * im;
  }
  return energy;
}

/** The energy in a type's word. Every tone gains half a turn in a symbol, so the four add up with alternating signs. */
function wordEnergy(outputs: Float64Array, word: number): number {
  let re = 0;
  let im = 0;
  for (let symbol = 0, sign = 1; symbol < TYPE_SYMBOLS; symbol++, sign = -sign) {
    const at = toneOf(word, symbol);
    re += sign * outputs[at];
    im += sign * outputs[at + 1];
  }
  return (re * re + im * im) / TYPE_SYMBOLS;
}

/** The same, whatever the phase of each symbol. */
function toneEnergy(outputs: Float64Array, word: number): number {
  let energy = 0;
  for (let symbol = 0; symbol < TYPE_SYMBOLS; symbol++) {
    const at = toneOf(word, symbol);
    energy += outputs[at] * outputs[at] + outputs[at + 1] * outputs[at + 1];
  }
  return energy;
}

/** Where in the outputs of {@link filterTones} one symbol of a word is. */
function toneOf(word: number, symbol: number): number {
  return 8 * symbol + 2 * ((word >> (6 - 2 * symbol)) & 3);
}
