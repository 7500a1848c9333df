// Symbol timing and clock error with no knowledge of the data: the square-law estimator of Oerder and Meyr. A carrier's
// filters give the most power when they are on time. Four looks a symbol make of that ripple a complex number whose
// angle is the timing error, and which noise and other stations, of whatever colour, only scatter.
import { quantile } from '../statistics.js';
import type { FilterBank, Timing } from './filter-bank.js';

/** Each of two stations may be 1000 parts per million off. */
const MAX_CLOCK_ERROR = 2500e-6;
const CLOCK_STEP = 50e-6;
/** Even at the greatest clock error, a ripple hardly turns in this many symbols, so they are added before the search. */
const GROUP = 4;
/** What to expect before looking: the deviation of the clock error, and that of the header's timing in samples. */
const CLOCK_DEVIATION = 1000e-6;
const HEADER_DEVIATION = 8;
/** Samples from the middle of a frame's header, where its timing holds, to the body. */
const HEADER_DISTANCE = 1700;

/** No symbol counts for more than this many times the median power. */
const LOUDEST = 3;
/** In noise, the strongest of four filters has this share of their power on average. */
const PEAK_SHARE = 25 / 48;

/** A measure of the signal on one carrier, which is zero on average for noise. */
export interface Presence {
  /** The measure and its variance, on a scale on which `power` is 1. */
  readonly amount: number;
  readonly scatter: number;
  readonly power: number;
}

/** A carrier's ripple for each symbol, I and Q in turn, over the power that scales it. */
export interface Ripple {
  readonly values: Float64Array;
  readonly power: number;
  /** How far one tone stands out in 4FSK. A run of one dibit has no ripple, but it has this. */
  readonly contrast: Presence;
}

/** The timing error as an angle, at the first symbol and its growth with each. */
export interface Line {
  readonly angle: number;
  readonly slope: number;
  /** By how many deviations the ripple along it is above chance. */
  readonly significance: number;
}

/** The timing of a body that should begin at `start`, if its error is a line. */
export function timingOf({ length }: FilterBank, start: number, { angle, slope }: Line): Timing {
  return { start: start + (angle * length) / (2 * Math.PI), period: length * (1 + slope / (2 * Math.PI)) };
}

/** The ripple of each carrier of a body that should begin at `start`, leaving out the symbols that are `hit`. */
export function ripplesOf(bank: FilterBank, start: number, carriers: number, hit?: Uint8Array): Ripple[] {
  const { length, symbols } = bank;
  const [opposite, early, onTime, late] = [-2, -1, 0, 1].map((quarters) =>
    bank.powers({ start: start + (quarters * length) / 4, period: length }, carriers),
  );
  // A symbol that is far louder than most, by a crash or a gain control, counts no more than a somewhat loud one.
  const loudness = new Float64Array(symbols);
  for (const { totals } of [opposite, onTime])
    for (let row = 0; row < totals.length; row += symbols)
      for (let i = 0; i < symbols; i++) loudness[i] += totals[row + i];
  const limit = LOUDEST * quantile(loudness, 0.5);
  const weights = loudness.map((power, i) => {
    if (hit && (hit[i - 1] || hit[i] || hit[i + 1])) return 0;
    return power > limit && limit > 0 ? limit / power : 1;
  });
  const means = Array.from({ length: carriers }, (_, carrier) => {
    let sum = 0;
    for (let i = 0; i < symbols; i++) sum += weights[i] * onTime.totals[carrier * symbols + i];
    return sum / symbols;
  });
  return means.map((mean, carrier) => {
    const row = carrier * symbols;
    // A louder carrier may be interference, and is turned down. A quieter one may be only leakage, and is left so.
    const power = Math.max(mean, means[carriers >> 1], Number.MIN_VALUE);
    const values = new Float64Array(2 * symbols);
    const contrast = { amount: 0, scatter: Number.MIN_VALUE, power };
    for (let i = 0, at = row; i < symbols; i++, at++) {
      const scale = weights[i] / power;
      values[2 * i] = (onTime.peaks[at] - opposite.peaks[at]) * scale;
      values[2 * i + 1] = (late.peaks[at] - early.peaks[at]) * scale;
      const excess = bank.tones > 1 ? (onTime.peaks[at] - PEAK_SHARE * onTime.totals[at]) * scale : 0;
      contrast.amount += excess;
      contrast.scatter += excess * excess;
    }
    return { values, power, contrast };
  });
}

function sumOf(ripples: readonly Ripple[]): Float64Array {
  const sum = new Float64Array(ripples[0].values.length);
  for (const { values } of ripples) for (let i = 0; i < sum.length; i++) sum[i] += values[i];
  return sum;
}

/** The sum of a ripple after it has been turned back by a line. */
function turnedSum(values: Float64Array, angle: number, slope: number): { re: number; im: number } {
  const turnRe = Math.cos(slope);
  const turnIm = Math.sin(slope);
  let re = 0;
  let im = 0;
  for (let i = 0, cos = Math.cos(angle), sin = Math.sin(angle); i < values.length; i += 2) {
    re += values[i] * cos + values[i + 1] * sin;
    im += values[i + 1] * cos - values[i] * sin;
    const turned = cos * turnRe - sin * turnIm;
    sin = cos * turnIm + sin * turnRe;
    cos = turned;
  }
  return { re, im };
}

/** The variance of the sum of a ripple along any one axis, from the steps between its values. */
function scatterOf(values: Float64Array): number {
  let sum = Number.MIN_VALUE;
  for (let i = 4; i < values.length; i++) sum += (values[i] - values[i - 4]) ** 2;
  return sum / 4;
}

/** The likeliest line, given both the ripples and the header's own timing. */
export function fitLine(ripples: readonly Ripple[], symbolLength: number): Line {
  const values = sumOf(ripples);
  const scatter = scatterOf(values);
  const groups = new Float64Array(2 * Math.ceil(values.length / (2 * GROUP)));
  for (let i = 0; i < values.length; i++) groups[2 * Math.floor(i / (2 * GROUP)) + (i & 1)] += values[i];
  const lead = HEADER_DISTANCE / symbolLength;
  const headerWeight = (symbolLength / (2 * Math.PI * HEADER_DEVIATION)) ** 2;
  let best = { angle: 0, slope: 0, significance: 0 };
  let bestScore = -Infinity;
  const steps = Math.round(MAX_CLOCK_ERROR / CLOCK_STEP);
  for (let step = -steps; step <= steps; step++) {
    const slope = 2 * Math.PI * step * CLOCK_STEP;
    const { re, im } = turnedSum(groups, (lead + (GROUP - 1) / 2) * slope, GROUP * slope);
    const size = Math.sqrt(re * re + im * im);
    const sureRe = (size * re) / scatter + headerWeight;
    const sureIm = (size * im) / scatter;
    const logLikelihood = Math.sqrt(sureRe * sureRe + sureIm * sureIm) - (size * size) / (2 * scatter);
    const score = logLikelihood - ((step * CLOCK_STEP) / CLOCK_DEVIATION) ** 2 / 2;
    if (!(score > bestScore)) continue;
    bestScore = score;
    const angle = Math.atan2(sureIm, sureRe);
    const significance = (re * Math.cos(angle) + im * Math.sin(angle)) / Math.sqrt(scatter);
    best = { angle: angle + lead * slope, slope, significance };
  }
  return best;
}

/** How much of a carrier's ripple lies along a line. */
export function project({ values, power }: Ripple, { angle, slope }: Line): Presence {
  return { amount: turnedSum(values, angle, slope).re, scatter: scatterOf(values), power };
}
