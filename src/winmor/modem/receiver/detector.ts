// Finds the pilots in a stream of audio.

import { createLeaderSearch, type Leader, vertex } from '../../../dsp/demodulation/two-tone.js';
import { History } from '../../../dsp/history.js';
import { blankCrashes } from '../../../dsp/interference/crashes.js';
import { PSK_SYMBOL } from '../../modes.js';
import { createPilotMatcher, PILOT_LENGTH, type PilotMatch } from './pilot.js';
import { BAND_PSK_SYMBOL, BAND_RATE, DECIMATION, FILTER_REACH, toPilotBand } from './pilot-band.js';

/**
 * How sure a pilot is. A `clear` one is nearly all that is in its band, so no other frame's data can have mimicked it.
 * A `firm` one stands far above noise. A `faint` one may be noise, and a `rival` is a second reading of another.
 */
export type Certainty = 'clear' | 'firm' | 'faint' | 'rival';

/** A pilot that has been found. */
export interface Pilot {
  /** The audio sample, with its fraction, at which a leader with no extension starts. */
  readonly start: number;
  readonly offsetHz: number;
  readonly type: number;
  readonly certainty: Certainty;
  /** Its energy, on the same scale for all pilots, and that over the density of whatever else was heard with it. */
  readonly energy: number;
  readonly score: number;
}

/** The detector looks at the audio after every so many samples. */
export const DETECTOR_STEP = 2 * PSK_SYMBOL;

/** The energy in a leader that is worth a closer look: noise often has the first, and a frame's data the second. */
const LEADER = 6;
const LEADER_IN_FRAME = 45;
/** Scores of a whole pilot. Noise alone reaches `FAINT` every few seconds, and `FIRM` not once in hours. */
const PROMISING = 13;
const FAINT = 17;
const FIRM = 30;
/** A score that noise seldom reaches. */
export const NOT_NOISE = 22;
/** Data can mimic a pilot far better than noise can, but hardly this well. */
const BEYOND_DATA = 200;
/** A reading with this share of the best one's score is kept as a rival. */
const RIVAL_SHARE = 0.5;
const MAX_RIVALS = 4;
/** So is the second likeliest type, if its energy over the noise density is within this of the likeliest. */
const TYPE_MARGIN = 6;
/** Readings this close in time are of the same pilot: the true one may come this long after a partial match. */
const SAME_PILOT = 10 * PSK_SYMBOL;

const MAX_OFFSET_HZ = 120;
const LEADER_WINDOW = 16 * BAND_PSK_SYMBOL;
const STEP = DETECTOR_STEP / DECIMATION;
/** Each look tries the pilots that start in its first three symbols, and may move them by `SLACK` samples. */
const TRIES = 3;
const SLACK = 2;
const LOOK = SLACK + TRIES * BAND_PSK_SYMBOL + PILOT_LENGTH + SLACK;
const FREQUENCY_STEP_HZ = 0.6;

/** Looks for the pilots of some frame types. */
export class Detector {
  private readonly types: readonly number[];
  private readonly search = createLeaderSearch({
    sampleRate: BAND_RATE,
    symbolLength: BAND_PSK_SYMBOL,
    windowLength: LEADER_WINDOW,
    maxOffsetHz: MAX_OFFSET_HZ,
  });
  private readonly match: ReturnType<typeof createPilotMatcher>;
  private readonly band = new History();
  private readonly audioStep = new Float32Array(DETECTOR_STEP + 2 * FILTER_REACH);
  private readonly bandStep = new Float32Array(2 * STEP);
  private readonly look = new Float32Array(2 * LOOK);
  /** Readings of the latest pilot, best first, while a better one may yet come. */
  private readings: Pilot[] = [];

  constructor(types: readonly number[]) {
    this.types = types;
    this.match = createPilotMatcher(types);
  }

  /**
   * Takes in the latest {@link DETECTOR_STEP} samples. Gives nothing, or a pilot and its rivals. Up to the sample
   * `busyUntil` a frame is known to be on the air, and only a strong leader is looked for.
   */
  step(audio: History, busyUntil: number): Pilot[] {
    audio.read(audio.end - this.audioStep.length, this.audioStep);
    this.band.append(toPilotBand(this.audioStep, this.bandStep), this.band.end - this.look.length);
    blankCrashes(this.band.read(this.band.end - this.look.length, this.look), BAND_PSK_SYMBOL);
    // The audio sample at the early edge of the look's first sample.
    const origin = audio.end - FILTER_REACH - (LOOK + 0.5) * DECIMATION;

    const settled = this.readings.length > 0 && origin > this.readings[0].start + SAME_PILOT ? this.settle() : [];
    const from = SLACK + 2 * BAND_PSK_SYMBOL;
    const window = this.look.subarray(2 * from, 2 * (from + LEADER_WINDOW));
    for (const leader of this.search(window, origin < busyUntil ? LEADER_IN_FRAME : LEADER)) {
      for (let symbol = 0; symbol < TRIES; symbol++) {
        for (const pilot of this.read(leader, symbol, origin)) this.keep(pilot);
      }
    }
    return settled;
  }

  /** The readings, one for each likely type, of a pilot that starts at one of a leader's symbols. */
  private read(leader: Leader, symbol: number, origin: number): Pilot[] {
    let start = SLACK + leader.boundary + symbol * BAND_PSK_SYMBOL;
    let { offsetHz } = leader;
    const energyAt = (shift: number, hz: number): number =>
      energyOf(this.match(this.look, start + shift, offsetHz + hz));
    const rough = this.match(this.look, start, offsetHz);
    if (!isPlausible(rough, PROMISING)) return [];

    const shift = vertex(energyAt(-1, 0), energyOf(rough), energyAt(1, 0));
    const exactStart = origin + (start + shift) * DECIMATION;
    start += Math.round(shift);
    offsetHz +=
      FREQUENCY_STEP_HZ * vertex(energyAt(0, -FREQUENCY_STEP_HZ), energyAt(0, 0), energyAt(0, FREQUENCY_STEP_HZ));
    const match = this.match(this.look, start, offsetHz);
    if (!isPlausible(match, FAINT)) return [];
    const common = { start: exactStart, offsetHz, certainty: certaintyOf(match) };
    const [, second] = [...match.types].sort((a, b) => b - a);
    return this.types.flatMap((type, i) => {
      if (match.types[i] < Math.max(second, match.type - TYPE_MARGIN * noiseOf(match))) return [];
      const energy = energyOf(match, match.types[i]);
      return { ...common, type, energy, score: energy / noiseOf(match) };
    });
  }

  private keep(pilot: Pilot): void {
    const isSame = (other: Pilot): boolean =>
      other.type === pilot.type &&
      Math.abs(other.start - pilot.start) < PSK_SYMBOL / 2 &&
      Math.abs(other.offsetHz - pilot.offsetHz) < 2;
    if (this.readings.some((other) => isSame(other) && other.score >= pilot.score)) return;
    this.readings = [...this.readings.filter((other) => !isSame(other)), pilot]
      .sort((a, b) => b.score - a.score)
      .slice(0, 1 + MAX_RIVALS);
  }

  private settle(): Pilot[] {
    const [best, ...others] = this.readings;
    this.readings = [];
    const rivals = others.filter(({ score }) => best.score > NOT_NOISE && score >= RIVAL_SHARE * best.score);
    return [best, ...rivals.map((pilot) => ({ ...pilot, certainty: 'rival' as const }))];
  }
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
  return isFirm || energyOf(match) > BEYOND_DATA * noiseOf(match) ? 'firm' : 'faint';
}
