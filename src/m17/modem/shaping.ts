// The root-raised-cosine filter: section II.1 of the draft, and section 1.3 of version 2.
import { checkNumber, checkObject } from '../../core/check.js';
import { FirFilter, tabulate } from '../../dsp/fir.js';
import { SYMBOL_RATE } from '../symbols.js';

/** Options of the modulator and the demodulator. */
export interface ModemOptions {
  /** The rate of the baseband in hertz, from 8000 to 384,000. Default 48,000. */
  readonly sampleRate?: number;
}

export const DEFAULT_SAMPLE_RATE = 48_000;
export const MIN_SAMPLE_RATE = 8000;
export const MAX_SAMPLE_RATE = 384_000;

/** How many symbols the filter reaches each way. */
export const REACH = 4;
export const ROLL_OFF = 0.5;
/** The filter is tabled in at least this many steps a symbol. */
const STEPS = 500;

export function sampleRateOf(options: ModemOptions): number {
  const { sampleRate = DEFAULT_SAMPLE_RATE } = checkObject('options', options);
  return checkNumber('sampleRate', sampleRate, MIN_SAMPLE_RATE, MAX_SAMPLE_RATE);
}

/** The impulse response, `time` symbols from its middle. Its area is 1. */
function rootRaisedCosine(time: number): number {
  // The formula is 0/0 at the middle and at ±1/4α, but smooth there.
  const t = Math.abs(time) + 1e-7;
  const x = 4 * ROLL_OFF * t;
  const wave = Math.sin(Math.PI * t * (1 - ROLL_OFF)) + x * Math.cos(Math.PI * t * (1 + ROLL_OFF));
  return wave / (Math.PI * t * (1 - x * x));
}

/** Filters values that come at one rate, and gives the result at another. */
export function shapingFilter(from: number, to: number, gain = 1): FirFilter {
  const symbolsApart = SYMBOL_RATE / from;
  const reach = 2 * Math.ceil(REACH / symbolsApart / 2);
  const phases = 2 * Math.ceil((STEPS * symbolsApart) / 2);
  const response = tabulate((time) => rootRaisedCosine(time * symbolsApart), reach, phases);
  const { values, width } = response;
  // Rows that differed in their sums would turn a DC offset into a tone.
  for (let at = 0; at < values.length; at += width) {
    const row = values.subarray(at, at + width);
    const sum = row.reduce((total, tap) => total + tap);
    row.set(row.map((tap) => (gain * tap) / sum));
  }
  return new FirFilter(response, from, to, true);
}
