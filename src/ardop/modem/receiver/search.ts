// Slides a look along the baseband, a symbol at a time. A second search follows it where a carrier or Morse stands out,
// with successive interference cancellation.
import type { History } from '../../../dsp/history.js';
import { cancelStrongestTone } from '../../../dsp/interference/tones.js';
import { HEADER_SYMBOLS, LEADER_SYMBOLS } from '../../modes.js';
import { type Candidate, examine, type Group, LOOK_AHEAD, LOOK_BACK, NEAR } from './look.js';
import { BAND_SYMBOL, leaderGain, tonesOf } from './tones.js';

/** A candidate stands once the search has passed its header. */
const HOLD = HEADER_SYMBOLS * BAND_SYMBOL;
/** From this score a fit leaves so little that there can be no better one. */
export const FLAWLESS = 200;
/** From this score a typical fit needs no tone cancelled. */
const UNHINDERED = 54;
/** Tones are modelled on this much baseband, once for a batch of looks. */
const CONTEXT = 1280;
const BATCH = 8 * BAND_SYMBOL;
const MAX_TONES = 3;
/** The second search lags so far that the first finds a clean frame before its leader can be taken for two carriers. */
const LAG = LOOK_BACK + LOOK_AHEAD + BAND_SYMBOL;
/** The search reads no further back than this. */
export const REMEMBERED = LAG + BATCH + CONTEXT + HOLD;

/** A lead of this much energy, in units of the noise, is odds of 20 to 1. */
const CLEAR = 3;

/** The candidates for one frame, best first. */
export interface Finding {
  readonly candidates: Group;
  /** Whether no other reading of the same sound comes close to the first. */
  readonly isAlone: boolean;
}

/** Searches one baseband. Times count its samples. */
export class Search {
  /** The time of the next look. */
  time = 0;
  /** The same for the second search. */
  private lagging = 0;
  /** The end of the last frame. What came before it is neither a leader nor interference, and reads as silence. */
  private start = 0;
  /** The candidates so far, for each number of tones cancelled. */
  private found: Group[][] = Array.from({ length: 1 + MAX_TONES }, () => []);
  private readonly band: History;
  private readonly look = new Float32Array(2 * (LOOK_BACK + LOOK_AHEAD));
  private readonly context = new Float32Array(2 * CONTEXT);

  constructor(band: History) {
    this.band = band;
  }

  /** Goes on after a frame that ends at `end`. */
  skipTo(end: number): void {
    const next = BAND_SYMBOL * Math.ceil(end / BAND_SYMBOL);
    this.start = Math.round(end);
    this.time = Math.max(this.time, next);
    this.lagging = Math.max(this.lagging, next);
    this.drop(({ at }) => at < end);
  }

  /** Makes the next look. */
  step(): void {
    examine(this.read(this.time - LOOK_BACK, this.look), this.time, this.found[0]);
    this.time += BAND_SYMBOL;
    const [plain] = this.found[0].at(-1) ?? [];
    if (plain?.isTypical && plain.score > FLAWLESS) {
      this.found[0][this.found[0].length - 1] = [plain];
      this.time = Math.max(this.time, BAND_SYMBOL * Math.ceil((plain.at + HOLD) / BAND_SYMBOL));
    }
    const isUnhindered = plain?.isTypical && plain.score > UNHINDERED && this.time >= plain.at + HOLD;
    if (isUnhindered && (plain.score > FLAWLESS || this.found[1].length === 0)) this.lagging = this.time;
    else if (this.time - this.lagging >= LAG + BATCH) this.searchUnderTones();
  }

  /** Gives the earliest candidates that both searches have passed, or at the end of the input, any. */
  take(hasEnded: boolean): Finding | undefined {
    while (hasEnded && this.lagging < this.time) this.searchUnderTones();
    const groups = this.found.flat();
    const first = Math.min(...groups.map(([best]) => best.at));
    if (groups.length === 0 || (!hasEnded && this.lagging < first + HOLD)) return undefined;
    // A tone adds to the energy that a fit explains, so between groups it is the scores that are compared.
    const isNear = ({ at }: Candidate): boolean => at < first + NEAR;
    const candidates = groups.filter(([best]) => isNear(best)).reduce((a, b) => (b[0].score > a[0].score ? b : a));
    const [best, second] = candidates;
    this.drop(isNear);
    const isOverlapped = groups.some(([other]) => other.at < best.at + HOLD && other.score > best.score);
    return { candidates, isAlone: !isOverlapped && !(best.energy - second?.energy < CLEAR * best.noise) };
  }

  /** How many symbols a candidate's leader has, by following its gain back for as long as that explains anything. */
  leaderLength({ at, offsetHz }: Candidate): number {
    const { least, most } = LEADER_SYMBOLS;
    const band = new Float32Array(2 * most * BAND_SYMBOL);
    const tones = tonesOf(this.band.read(2 * Math.round(at + 0.5) - band.length, band), offsetHz);
    let [re, im, sum, top, best] = [0, 0, 0, 0, least as number];
    for (let length = 2; length <= most; length++) {
      const [nextRe, nextIm] = [leaderGain(tones, most - length, 0), leaderGain(tones, most - length, 1)];
      if (length > least) sum += nextRe * re + nextIm * im - (re * re + im * im) / 2;
      if (sum > top) [top, best] = [sum, length];
      if (sum < top - 2 * (re * re + im * im)) break;
      const share = sum < top ? 0 : Math.max(1 / (length - 1), 0.2);
      re += share * (nextRe - re);
      im += share * (nextIm - im);
    }
    return best;
  }

  private searchUnderTones(): void {
    const { context, look } = this;
    const end = Math.min(this.time, this.lagging + BATCH);
    const origin = end - BAND_SYMBOL + LOOK_AHEAD - CONTEXT;
    this.read(origin, context);
    for (let tones = 1; tones <= MAX_TONES && cancelStrongestTone(context); tones++) {
      for (let time = this.lagging; time < end; time += BAND_SYMBOL) {
        const at = 2 * (time - LOOK_BACK - origin);
        look.set(context.subarray(at, at + look.length));
        examine(look, time, this.found[tones]);
      }
    }
    this.lagging = end;
  }

  private read(from: number, target: Float32Array): Float32Array {
    return this.band.read(2 * from, target).fill(0, 0, Math.max(0, 2 * (this.start - from)));
  }

  private drop(isGone: (best: Candidate) => boolean): void {
    this.found = this.found.map((groups) => groups.filter(([best]) => !isGone(best)));
  }
}
