// The root-raised-cosine filter: section II.1 of the draft, and section 1.3 of version 2.
import type { Samples } from '../../core/arrays.js';
import { checkNumber, checkObject } from '../../core/check.js';
import { History } from '../history.js';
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
const ROLL_OFF = 0.5;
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

/** Filters values that come at one rate, and gives the result at another, with no delay. */
export class ShapingFilter {
  private readonly from: number;
  private readonly to: number;
  /** A row of `2 × reach` taps for each of `phases + 1` times between two inputs. */
  private readonly taps: Float32Array;
  private readonly reach: number;
  private readonly phases: number;
  private readonly input = new History();
  private given = 0;

  constructor(from: number, to: number, gain = 1) {
    const symbolsApart = SYMBOL_RATE / from;
    this.from = from;
    this.to = to;
    this.reach = 2 * Math.ceil(REACH / symbolsApart / 2);
    this.phases = 2 * Math.ceil((STEPS * symbolsApart) / 2);
    const width = 2 * this.reach;
    this.taps = new Float32Array((this.phases + 1) * width).map((_, i) => {
      const distance = (i % width) + 1 - this.reach - Math.floor(i / width) / this.phases;
      return rootRaisedCosine(distance * symbolsApart);
    });
    // Rows that differed in their sums would turn a DC offset into a tone.
    for (let at = 0; at < this.taps.length; at += width) {
      const row = this.taps.subarray(at, at + width);
      const sum = row.reduce((total, tap) => total + tap);
      row.set(row.map((tap) => (gain * tap) / sum));
    }
  }

  /** Beyond its ends the input counts as level, so that a DC offset makes no step there. */
  push(values: Float32Array): Samples {
    const { input, reach, from, to } = this;
    if (input.end === 0 && values.length > 0) input.append(new Float32Array(reach).fill(values[0]), 0);
    input.append(values, Math.floor((this.given * from) / to));
    const output = new Float32Array(Math.max(0, Math.ceil(((input.end - 2 * reach) * to) / from) - this.given));
    for (let i = 0; i < output.length; i++) output[i] = this.valueAt(((this.given + i) * from) / to);
    this.given += output.length;
    return output;
  }

  /** Gives the rest. The filter cannot be used after that. */
  finish(): Samples {
    const { end } = this.input;
    return this.push(new Float32Array(end > 0 ? this.reach : 0).fill(this.input.view(end - 1, end)[0]));
  }

  private valueAt(time: number): number {
    const { taps, reach } = this;
    const { values, start } = this.input;
    const whole = Math.floor(time);
    const row = (Math.round((time - whole) * this.phases) * 2 * reach) | 0;
    const first = (whole + 1 - start) | 0;
    // Four sums keep the processor from waiting on one.
    let [a, b, c, d] = [0, 0, 0, 0];
    for (let i = 0; i < 2 * reach; i += 4) {
      a += taps[row + i] * values[first + i];
      b += taps[row + i + 1] * values[first + i + 1];
      c += taps[row + i + 2] * values[first + i + 2];
      d += taps[row + i + 3] * values[first + i + 3];
    }
    return a + b + c + d;
  }
}
