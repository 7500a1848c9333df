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

/** The energy from which another candidate is at least 1/1000 as likely as this one. */
const closeTo = ({ energy, noise }: Candidate): number => energy - 7 * noise;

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

/**
 * Adds to `found` the candidates whose leaders end near `time`, a multiple of a symbol. It keeps the best, and the next
 * if that is close: mostly the same frame, taken two symbols early or late. The look is changed.
 */
export function examine(look: Float32Array, time: number, found: readonly Candidate[]): readonly Candidate[] {
  limitCrashes(look, BAND_SYMBOL);
  let list = found;
  WINDOWS.forEach(({ symbols, every, threshold }, i) => {
    if ((time / BAND_SYMBOL) % every) return;
    const window = look.subarray(2 * (LOOK_BACK - symbols * BAND_SYMBOL), 2 * LOOK_BACK);
    for (const leader of searches()[i](window, threshold)) list = follow(look, time, leader, list);
  });
  return list;
}

function follow(look: Float32Array, time: number, leader: Leader, found: readonly Candidate[]): readonly Candidate[] {
  const heard = tonesOf(look.subarray(2 * leader.boundary), leader.offsetHz);
  let list = found;
  for (let shift = 0; shift < REACH; shift++) {
    const tones = heard.subarray(ROW * shift, ROW * (shift + LEADER + HEADER_SYMBOLS));
    const total = totalPower(tones, LEADER - LEADER_SYMBOLS.least, LEADER + HEADER_SYMBOLS);
    if (!(roughEnergy(tones) > Math.max(list[0] ? closeTo(list[0]) : 0, LEAST_SHARE * total))) continue;
    const fit = fitHeader(tones);
    if (!(fit.score > LEAST_SCORE)) continue;
    const at = time + leader.boundary + (shift - fit.tilt / (2 * Math.PI)) * BAND_SYMBOL - 0.5;
    const offsetHz = leader.offsetHz + (fit.spin * CONTROL_SIGNAL.baud) / (2 * Math.PI);
    list = shortlist([...list, { ...fit, at, offsetHz }]);
  }
  return list;
}

function shortlist(candidates: Candidate[]): Candidate[] {
  const [best, ...others] = candidates.sort((a, b) => b.energy - a.energy);
  const isDistinct = ({ at, offsetHz }: Candidate): boolean =>
    Math.abs(at - best.at) > BAND_SYMBOL / 2 || Math.abs(offsetHz - best.offsetHz) > 10;
  return [best, ...others.filter((each) => isDistinct(each) && each.energy > closeTo(best)).slice(0, 1)];
}
