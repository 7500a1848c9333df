// One look for the start of a frame: a periodogram finds two tones 50 Hz apart, and a header is fitted where they end.
import { lazy } from '../../../core/lazy.js';
import { createLeaderSearch, type Leader } from '../../../dsp/demodulation/two-tone.js';
import { limitCrashes } from '../../../dsp/interference/crashes.js';
import { CONTROL_SIGNAL, HEADER_SYMBOLS, LEADER_SYMBOLS } from '../../modes.js';
import { type Fit, fitHeader, roughEnergy } from './header.js';
import { BAND_RATE, BAND_SYMBOL, LEADER, ROW, tonesOf, totalPower } from './tones.js';

/** A leader and a header that may be a frame's. */
export interface Candidate extends Fit {
  /** Where the header starts, in samples of the baseband. */
  readonly at: number;
  readonly offsetHz: number;
  /** What `roughEnergy` gave. */
  readonly rough: number;
}

/** Section 4.1 allows 200 Hz. */
const MAX_OFFSET_HZ = 210;
/** The shortest leader has four alternating symbols. A longer window hears the usual one better. */
const WINDOWS = [
  { symbols: 4, every: 1, threshold: 8.3 },
  { symbols: 8, every: 2, threshold: 9 },
];
/** The header is sought at each of the symbols that begin up to this many after the window. */
const REACH = 3;
/** A look holds this many samples before its time, and after. */
export const LOOK_BACK = LEADER * BAND_SYMBOL;
export const LOOK_AHEAD = (REACH + HEADER_SYMBOLS) * BAND_SYMBOL;
/** The share of the energy that a rough fit must explain. It is about 0.3 in noise. */
const LEAST_SHARE = 0.38;
/** The least score at which a frame is worth decoding. */
const LEAST_SCORE = 27;

/** Candidates this near are one frame, taken a few symbols early or late, or a tone too high or low. */
export const NEAR = 4.5 * BAND_SYMBOL;
/** The best of those has one alternative at most, with at least this share of its energy. */
const ALTERNATIVE = 0.7;

/** The candidates for one frame, best first. */
export type Group = readonly Candidate[];

const searches = /* @__PURE__ */ lazy(() =>
  WINDOWS.map(({ symbols }) =>
    createLeaderSearch({
      sampleRate: BAND_RATE,
      symbolLength: BAND_SYMBOL,
      windowLength: symbols * BAND_SYMBOL,
      maxOffsetHz: MAX_OFFSET_HZ,
    }),
  ),
);

/** Adds to `groups` the candidates whose leaders end near `time`, a multiple of a symbol. The look is changed. */
export function examine(look: Float32Array, time: number, groups: Group[]): void {
  limitCrashes(look, BAND_SYMBOL);
  WINDOWS.forEach(({ symbols, every, threshold }, i) => {
    if ((time / BAND_SYMBOL) % every) return;
    const window = look.subarray(2 * (LOOK_BACK - symbols * BAND_SYMBOL), 2 * LOOK_BACK);
    for (const leader of searches()[i](window, threshold)) follow(look, time, leader, groups);
  });
}

function follow(look: Float32Array, time: number, leader: Leader, groups: Group[]): void {
  const heard = tonesOf(look.subarray(2 * leader.boundary), leader.offsetHz);
  for (let shift = 0; shift < REACH; shift++) {
    const tones = heard.subarray(ROW * shift, ROW * (shift + LEADER + HEADER_SYMBOLS));
    const total = totalPower(tones, LEADER - LEADER_SYMBOLS.least, LEADER + HEADER_SYMBOLS);
    const start = time + leader.boundary + shift * BAND_SYMBOL - 0.5;
    const place = groups.findIndex(([best]) => Math.abs(best.at - start) < NEAR);
    const others = groups[place] ?? [];
    // Successive looks find the same frame again, and it is worth another fit only if they are better tuned to it.
    const same = others.find((other) => !isDistinct(other, start, leader.offsetHz));
    const bar = same ? 1.04 * same.rough : Math.max(ALTERNATIVE * (others[0]?.rough ?? 0), others[1]?.rough ?? 0);
    const rough = roughEnergy(tones);
    if (!(rough > Math.max(bar, LEAST_SHARE * total))) continue;
    const fit = fitHeader(tones);
    if (!(fit.score > LEAST_SCORE)) continue;
    const at = start - (fit.tilt * BAND_SYMBOL) / (2 * Math.PI);
    const offsetHz = leader.offsetHz + (fit.spin * CONTROL_SIGNAL.baud) / (2 * Math.PI);
    groups[place < 0 ? groups.length : place] = shortlist([...others, { ...fit, at, offsetHz, rough }]);
  }
}

function isDistinct(candidate: Candidate, at: number, offsetHz: number): boolean {
  return Math.abs(at - candidate.at) > BAND_SYMBOL / 2 || Math.abs(offsetHz - candidate.offsetHz) > 10;
}

function shortlist(candidates: Candidate[]): Group {
  const [best, ...others] = candidates.sort((a, b) => b.energy - a.energy);
  const second = others.find((each) => isDistinct(each, best.at, best.offsetHz));
  return second && second.energy > ALTERNATIVE * best.energy ? [best, second] : [best];
}
