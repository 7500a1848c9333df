// Looks for the start of a frame: a periodogram finds two tones 50 Hz apart, and a header is fitted where they may end.
import { createLeaderSearch, type Leader } from '../../../dsp/demodulation/two-tone.js';
import type { History } from '../../../dsp/history.js';
import { CONTROL_SIGNAL, HEADER_SYMBOLS, LEADER_SYMBOLS } from '../../modes.js';
import { type Fit, fitHeader, LEADER, roughEnergy } from './header.js';
import { BAND_RATE, BAND_SYMBOL, leaderGain, ROW, tonesOf, totalPower } from './tones.js';

/** A leader and a header that may be a frame's. */
export interface Candidate extends Fit {
  /** Where the header starts, in samples of the baseband. */
  readonly at: number;
  readonly offsetHz: number;
}

/** Section 4.1 allows 200 Hz. */
const MAX_OFFSET_HZ = 210;
/** The shortest leader has four alternating symbols. A longer window hears the usual one better. */
const WINDOWS = [
  { symbols: 4, every: 1, threshold: 9.5 },
  { symbols: 8, every: 2, threshold: 9 },
];
/** The header is sought at each of the symbols that begin up to this many after the window. */
const REACH = 3;
/** A step needs this many samples after its time. */
export const LOOK_AHEAD = (REACH + HEADER_SYMBOLS) * BAND_SYMBOL;
/** The share of the energy that a rough fit must explain. It is about 0.3 in noise. */
const LEAST_SHARE = 0.38;
/** The least score at which a frame is worth decoding. */
const LEAST_SCORE = 27;

/** The energy from which another candidate is at least 1/1000 as likely as this one. */
const closeTo = ({ energy, noise }: Candidate): number => energy - 7 * noise;

/** Searches one baseband. */
export class Search {
  /** The best candidate since this was last emptied, and the next if that is close: mostly the same, two symbols off. */
  found: readonly Candidate[] = [];
  private readonly band: History;
  private readonly searches = WINDOWS.map(({ symbols }) =>
    createLeaderSearch({
      sampleRate: BAND_RATE,
      symbolLength: BAND_SYMBOL,
      windowLength: symbols * BAND_SYMBOL,
      maxOffsetHz: MAX_OFFSET_HZ,
    }),
  );

  constructor(band: History) {
    this.band = band;
  }

  /** Looks for leaders that end near a time, a multiple of a symbol. */
  step(time: number): void {
    WINDOWS.forEach(({ symbols, every, threshold }, i) => {
      if ((time / BAND_SYMBOL) % every) return;
      const window = this.read(time - symbols * BAND_SYMBOL, symbols);
      for (const leader of this.searches[i](window, threshold)) this.follow(time, leader);
    });
  }

  /** How many symbols a candidate's leader has, by following its gain back for as long as that explains anything. */
  leaderLength({ at, offsetHz }: Candidate): number {
    const { least, most } = LEADER_SYMBOLS;
    const tones = tonesOf(this.read(Math.round(at + 0.5) - most * BAND_SYMBOL, most), offsetHz);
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

  private follow(time: number, { offsetHz, boundary }: Leader): void {
    const first = time + boundary - LEADER * BAND_SYMBOL;
    const heard = tonesOf(this.read(first, LEADER + REACH - 1 + HEADER_SYMBOLS), offsetHz);
    for (let shift = 0; shift < REACH; shift++) {
      const tones = heard.subarray(ROW * shift, ROW * (shift + LEADER + HEADER_SYMBOLS));
      const total = totalPower(tones, LEADER - LEADER_SYMBOLS.least, LEADER + HEADER_SYMBOLS);
      const bar = this.found.length > 0 ? closeTo(this.found[0]) : 0;
      if (!(roughEnergy(tones) > Math.max(bar, LEAST_SHARE * total))) continue;
      const fit = fitHeader(tones);
      if (!(fit.score > LEAST_SCORE)) continue;
      const at = first + (shift + LEADER - fit.tilt / (2 * Math.PI)) * BAND_SYMBOL - 0.5;
      this.enter({ ...fit, at, offsetHz: offsetHz + (fit.spin * CONTROL_SIGNAL.baud) / (2 * Math.PI) });
    }
  }

  private enter(candidate: Candidate): void {
    const [best, ...others] = [...this.found, candidate].sort((a, b) => b.energy - a.energy);
    const isDistinct = ({ at, offsetHz }: Candidate): boolean =>
      Math.abs(at - best.at) > BAND_SYMBOL / 2 || Math.abs(offsetHz - best.offsetHz) > 10;
    this.found = [best, ...others.filter((each) => isDistinct(each) && each.energy > closeTo(best)).slice(0, 1)];
  }

  private read(start: number, symbols: number): Float32Array {
    return this.band.read(2 * start, new Float32Array(2 * symbols * BAND_SYMBOL));
  }
}
