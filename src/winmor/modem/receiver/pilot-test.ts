// A generalised likelihood ratio test for a pilot: the energy in its matched filters over the density of what is left,
// at the timing, tuning and frame type that make that greatest.
import { vertex } from '../../../dsp/demodulation/two-tone.js';
import { encodeHamming } from '../../../fec/hamming.js';
import { createPilotMatcher, type PilotMatch } from './pilot.js';
import { DECIMATION } from './pilot-band.js';

/**
 * How sure a pilot is. A `clear` one is nearly all that is in its band, so no other frame's data can have mimicked it.
 * A `firm` one stands far above noise, and a `faint` one may be noise.
 */
export type Certainty = 'clear' | 'firm' | 'faint';

/** One hypothesis about a pilot. */
export interface Pilot {
  /** The audio sample, with its fraction, at which a leader with no extension starts. */
  readonly start: number;
  readonly offsetHz: number;
  readonly type: number;
  /** Whether its spectrum is mirrored, as on the wrong sideband. */
  readonly isMirrored: boolean;
  readonly certainty: Certainty;
  /** Its energy, on the same scale for all pilots, and that over the density of whatever else was heard with it. */
  readonly energy: number;
  readonly score: number;
}

/** A stretch of the pilot's band, and the audio sample at which a symbol starts if its first sample starts one. */
export interface Look {
  readonly band: Float32Array;
  readonly origin: number;
  /** Whether its level was evened out or another station's tone is about. */
  readonly isAltered: boolean;
}

/** Scores of a whole pilot. Noise alone reaches `FAINT` every few seconds, and `FIRM` not once in hours. */
const PROMISING = 13;
const FAINT = 17;
export const FIRM = 30;
/** In an altered look the onset of any tone passes for a type, so the leader must score this much by itself. */
const FAINT_LEADER = 15;
const FIRM_LEADER = 30;
/** A score that noise seldom reaches. */
export const NOT_NOISE = 22;
/** Data can mimic a pilot far better than noise can, but hardly this well. */
const BEYOND_DATA = 200;
/** The second likeliest type is kept too, if its energy over the noise density is within this of the likeliest. */
const TYPE_MARGIN = 6;
/** Types 7 and 8 are each other's mirror image, so a mirrored pilot's score counts for a little less. */
const MIRRORED_SHARE = 0.95;
/** The steps by which timing and tuning are refined, in samples of the band and in hertz. */
export const TIME_STEP = 2;
const FREQUENCY_STEP_HZ = 0.6;

/** Makes a function that gives the hypotheses, one for each likely type, for a pilot near some sample and tuning. */
export function createPilotTest(types: readonly number[]): (look: Look, start: number, offsetHz: number) => Pilot[] {
  // A mirror swaps the tones of the dibits d and 3 − d.
  const matchers = [0, 0xff].map((mirror) => createPilotMatcher(types.map((type) => encodeHamming(type) ^ mirror)));

  function refine(
    { band, origin, isAltered }: Look,
    start: number,
    offsetHz: number,
    rough: PilotMatch,
    isMirrored: boolean,
  ): Pilot[] {
    if (!isPlausible(rough, isMirrored ? NOT_NOISE : PROMISING)) return [];
    const matchAt = (shift: number, hz: number): PilotMatch =>
      matchers[+isMirrored](band, start + shift, offsetHz + hz);
    const exact =
      TIME_STEP * vertex(energyOf(matchAt(-TIME_STEP, 0)), energyOf(rough), energyOf(matchAt(TIME_STEP, 0)));
    const shift = Math.round(exact);
    const [below, middle, above] = [-1, 0, 1].map((steps) => energyOf(matchAt(shift, steps * FREQUENCY_STEP_HZ)));
    const hz = FREQUENCY_STEP_HZ * vertex(below, middle, above);
    const match = matchAt(shift, hz);
    const leader = isAltered ? leaderScoreOf(match) : Infinity;
    if (!isPlausible(match, FAINT) || leader < FAINT_LEADER) return [];
    const common = {
      start: origin + (start + exact) * DECIMATION,
      offsetHz: offsetHz + hz,
      isMirrored,
      certainty: leader < FIRM_LEADER ? 'faint' : certaintyOf(match),
    };
    const [, second] = [...match.types].sort((a, b) => b - a);
    return types.flatMap((type, i) => {
      if (match.types[i] < Math.max(second, match.type - TYPE_MARGIN * noiseOf(match))) return [];
      const energy = energyOf(match, match.types[i]);
      return { ...common, type, energy, score: ((isMirrored ? MIRRORED_SHARE : 1) * energy) / noiseOf(match) };
    });
  }

  return (look, start, offsetHz) => {
    const rough = matchers[0](look.band, start, offsetHz);
    const upright = refine(look, start, offsetHz, rough, false);
    if (rough.leader < (NOT_NOISE * Math.max(rough.noise, rough.leaderNoise)) / 2) return upright;
    const mirrored = matchers[1](look.band, start, offsetHz);
    return mirrored.type < rough.type ? upright : [...upright, ...refine(look, start, offsetHz, mirrored, true)];
  };
}

/** Leader and type are sent with nearly equal energy, but the phase between them is the sender's own affair. */
function energyOf(match: PilotMatch, type = match.type): number {
  return (Math.sqrt(match.leader) + Math.sqrt(type)) ** 2 / 2;
}

/** A signal that fills only the middle of the band counts as noise at its own density, not at that of the band. */
function nearNoiseOf({ leaderNoise, typeNoise }: PilotMatch): number {
  return (2 * leaderNoise + typeNoise) / 3;
}

function noiseOf(match: PilotMatch): number {
  return Math.max(match.noise, 0.75 * nearNoiseOf(match));
}

function leaderScoreOf(match: PilotMatch): number {
  return match.leader / Math.max(noiseOf(match), match.leaderNoise);
}

function isPlausible(match: PilotMatch, threshold: number): boolean {
  const { leader, type, overrun, typeNoise } = match;
  const noise = noiseOf(match);
  return energyOf(match) > threshold * noise && leader > 3 * noise && type > 3 * typeNoise && type > overrun;
}

function certaintyOf(match: PilotMatch): Certainty {
  if (match.leader > 100 * match.leaderNoise && match.type > 45 * match.typeNoise) return 'clear';
  // The onset of a strong signal can pass for a type, with noise for its leader.
  const isBalanced = Math.min(match.leader, match.type) > Math.max(match.leader, match.type) / 3;
  const isWhite = nearNoiseOf(match) < 1.5 * match.noise && match.typeNoise < 2 * match.noise;
  const isFirm = isBalanced && isWhite && energyOf(match) > FIRM * Math.max(match.noise, nearNoiseOf(match));
  const isStrong = energyOf(match) > BEYOND_DATA * noiseOf(match) && leaderScoreOf(match) > FIRM_LEADER;
  return isFirm || isStrong ? 'firm' : 'faint';
}
