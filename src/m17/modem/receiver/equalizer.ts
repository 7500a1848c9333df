// A radio's audio filters smear each symbol into its neighbours, a coupling capacitor makes the baseline wander, and an
// FM discriminator's noise is mostly treble. All three make a symbol's error predictable from the symbols around it.
// This learns that prediction by least mean squares, and takes it off. On an ideal channel it learns to do nothing.
import type { Samples } from '../../../core/arrays.js';
import { History } from '../../../dsp/history.js';
import { cellOf, likelihoodsFor } from '../../receiver/likelihood.js';

/** The two nearest neighbours each way are used one by one. Those further off, up to `REACH`, give the baseline. */
const REACH = 12;
const FEATURES = 9;
/** The weights settle in about 500 symbols. */
const STEP = 1 / 500;
/** The noise that is assumed in guessing a symbol's level, and the greatest error that is not put down to a click. */
const ASSUMED_NOISE = 0.6;
const LARGEST_ERROR = 2;

export class Equalizer {
  private readonly symbols = new History(REACH + 1);
  private readonly levels = new History(REACH + 1);
  private readonly errors = new History(REACH + 1);
  private readonly weights = new Float64Array(FEATURES);
  private readonly tables = likelihoodsFor(ASSUMED_NOISE);
  private position = 0;
  /** The running sum of the errors that give the baseline. */
  private far = 0;

  push(symbols: Float32Array): Samples {
    const { level, trust } = this.tables;
    const first = this.symbols.end;
    for (const each of [this.symbols, this.levels, this.errors]) each.append(symbols, this.position - REACH - 1);
    const levels = this.levels.values;
    const errors = this.errors.values;
    // The features are scaled to be of like size in a weak signal, so that their weights settle together.
    for (let i = 0, at = (first - this.symbols.start) | 0; i < symbols.length; i++, at++) {
      const cell = cellOf(symbols[i]);
      const nearest = level[cell] / trust[cell];
      const error = symbols[i] - nearest;
      levels[at] = 0.4 * nearest;
      errors[at] = 2 * (Math.abs(error) > LARGEST_ERROR ? Math.sign(error) * LARGEST_ERROR : error);
    }
    const output = new Float32Array(Math.max(0, this.symbols.end - REACH - this.position));
    if (this.position === 0 && output.length > 0)
      this.far = this.errors.view(2, REACH).reduce((sum, each) => sum + each);
    this.equalize(output, (this.position - this.symbols.start) | 0);
    this.position += output.length;
    return output;
  }

  /** Gives the rest. The equalizer cannot be used after that. */
  finish(): Samples {
    return this.push(new Float32Array(REACH));
  }

  /** The terms are written out, since loops over them take three times as long. */
  private equalize(output: Float32Array, first: number): void {
    const { level, trust } = this.tables;
    const w = this.weights;
    let { far } = this;
    const symbols = this.symbols.values;
    const levels = this.levels.values;
    const errors = this.errors.values;
    for (let i = 0, at = first; i < output.length; i++, at++) {
      const a = errors[at - 2];
      const b = errors[at - 1];
      const c = errors[at + 1];
      const d = errors[at + 2];
      const e = levels[at - 2];
      const f = levels[at - 1];
      const g = levels[at + 1];
      const h = levels[at + 2];
      far += errors[at - 3] + errors[at + REACH] - errors[at - REACH - 1] - d;
      const baseline = far / 6;
      const rate =
        (FEATURES * STEP) / (1 + a * a + b * b + c * c + d * d + e * e + f * f + g * g + h * h + baseline * baseline);
      const fromErrors = w[0] * a + w[1] * b + (w[2] * c + w[3] * d);
      const fromLevels = w[4] * e + w[5] * f + (w[6] * g + w[7] * h);
      const symbol = symbols[at] - w[8] * baseline - (fromErrors + fromLevels);
      const cell = cellOf(symbol);
      const step = rate * (trust[cell] * symbol - level[cell]);
      w[0] += step * a;
      w[1] += step * b;
      w[2] += step * c;
      w[3] += step * d;
      w[4] += step * e;
      w[5] += step * f;
      w[6] += step * g;
      w[7] += step * h;
      w[8] += step * baseline;
      output[i] = symbol;
    }
    this.far = far;
  }
}
