// Slides a look along the baseband, a symbol at a time. A second search follows it where a carrier or Morse stands out,
// with successive interference cancellation.
import type { History } from '../../../dsp/history.js';
import { cancelStrongestTone } from '../../../dsp/interference/tones.js';
import { HEADER_SYMBOLS, LEADER_SYMBOLS } from '../../modes.js';
import { type Candidate, examine, LOOK_AHEAD, LOOK_BACK } from './look.js';
import { BAND_SYMBOL, leaderGain, tonesOf } from './tones.js';

/** A candidate stands once the search has passed its header, and has found no better one. */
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
export const REMEMBERED = LAG + BATCH + CONTEXT;

/** Searches one baseband. Times count its samples. */
export class Search {
  /** The time of the next look. */
  time = 0;
  /** The same for the second search. */
  private lagging = 0;
  /** The end of the last frame. What came before it is neither a leader nor interference, and reads as silence. */
  private start = 0;
  /** The candidates for each number of tones cancelled. */
  private found: (readonly Candidate[])[] = [[]];
  private readonly band: History;
  private readonly look = new Float32Array(2 * (LOOK_BACK + LOOK_AHEAD));
  private readonly context = new Float32Array(2 * CONTEXT);

  constructor(band: History) {
    this.band = band;
  }

  /** Goes on after a frame that ends at `end`. */
  skipTo(end: number): void {
    this.start = BAND_SYMBOL * Math.ceil(end / BAND_SYMBOL);
    this.time = Math.max(this.time, this.start);
    this.lagging = this.time;
  }

  /** Makes the next look. Gives the candidates for a frame, best first, when they stand. */
  step(): readonly Candidate[] {
    this.found[0] = examine(this.read(this.time - LOOK_BACK, this.look), this.time, this.found[0]);
    this.time += BAND_SYMBOL;
    const [plain] = this.found[0];
    const isUnhindered = plain?.isTypical && plain.score > UNHINDERED;
    if (plain && (this.time > plain.at + HOLD || (isUnhindered && plain.score > FLAWLESS))) {
      this.time = Math.max(this.time, BAND_SYMBOL * Math.ceil((plain.at + HOLD) / BAND_SYMBOL));
      if (isUnhindered && (plain.score > FLAWLESS || this.found.length === 1)) this.lagging = this.time;
      return this.settle(this.time) ?? this.take();
    }
    return (this.time - this.lagging >= LAG + BATCH && this.settle(this.lagging + BATCH)) || [];
  }

  /** Gives the next candidates that are left at the end of the input. */
  finish(): readonly Candidate[] {
    return this.settle(this.time) ?? this.take();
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

  /** Takes the second search up to `end`. If a candidate stands before that, the first search goes back to there. */
  private settle(end: number): readonly Candidate[] | undefined {
    while (this.lagging < end) {
      this.searchUnderTones(Math.min(end, this.lagging + BATCH));
      const [best] = bestOf(this.found.slice(1));
      if (!best || this.lagging <= best.at + HOLD) continue;
      if (this.found[0][0]?.at > this.lagging) this.found[0] = [];
      this.time = this.lagging;
      return this.take();
    }
    return undefined;
  }

  private searchUnderTones(end: number): void {
    const { context, look } = this;
    const origin = end - BAND_SYMBOL + LOOK_AHEAD - CONTEXT;
    this.read(origin, context);
    for (let tones = 1; tones <= MAX_TONES && cancelStrongestTone(context); tones++) {
      for (let time = this.lagging; time < end; time += BAND_SYMBOL) {
        const at = 2 * (time - LOOK_BACK - origin);
        look.set(context.subarray(at, at + look.length));
        const list = examine(look, time, this.found[tones] ?? []);
        if (list.length > 0) this.found[tones] = list;
      }
    }
    this.lagging = end;
  }

  private read(from: number, target: Float32Array): Float32Array {
    return this.band.read(2 * from, target).fill(0, 0, Math.max(0, 2 * (this.start - from)));
  }

  private take(): readonly Candidate[] {
    const best = bestOf(this.found);
    this.found = [[]];
    return best;
  }
}

/** A tone adds to the energy that a fit explains, so between lists it is the scores that are compared. */
function bestOf(lists: readonly (readonly Candidate[])[]): readonly Candidate[] {
  return lists.reduce((best, list) => (list[0]?.score > (best[0]?.score ?? 0) ? list : best), []);
}
