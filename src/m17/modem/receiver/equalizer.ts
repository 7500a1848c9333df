// A radio's audio filters smear each symbol into its neighbours, a coupling capacitor makes the baseline wander, and an
// FM discriminator's noise is mostly treble. All three make a symbol's error predictable from the symbols around it.
// This learns that prediction by least mean squares, and takes it off. On an ideal channel it learns to do nothing.
import type { Samples } from '../../../core/arrays.js';
import { History } from '../../../dsp/history.js';
import { cellOf, likelihoodsFor } from '../../receiver/likelihood.js';

/** The neighbours whose levels and errors are used one by one. Those further off, up to `REACH`, give the baseline. */
const NEAR = [-2, -1, 1, 2];
const REACH = 12;
const FEATURES = 2 * NEAR.length + 1;
/** The weights settle in about 500 symbols. */
const STEP = 1 / 500;
/** The noise that is assumed in guessing a symbol's level, and the greatest error that is not put down to a click. */
const ASSUMED_NOISE = 0.6;
const LARGEST_ERROR = 2;

export class Equalizer {
  private readonly symbols = new History(REACH);
  private readonly levels = new History(REACH);
  private readonly errors = new History(REACH);
  private readonly weights = new Float64Array(FEATURES);
  private readonly features = new Float64Array(FEATURES);
  private readonly tables = likelihoodsFor(ASSUMED_NOISE);
  private position = 0;

  push(symbols: Float32Array): Samples {
    const levels = new Float32Array(symbols.length);
    const errors = new Float32Array(symbols.length);
    for (let i = 0; i < symbols.length; i++) {
      levels[i] = this.levelOf(symbols[i]);
      errors[i] = Math.max(-LARGEST_ERROR, Math.min(LARGEST_ERROR, symbols[i] - levels[i]));
    }
    this.symbols.append(symbols, this.position - REACH);
    this.levels.append(levels, this.position - REACH);
    this.errors.append(errors, this.position - REACH);
    const output = new Float32Array(Math.max(0, this.symbols.end - REACH - this.position));
    for (let i = 0; i < output.length; i++) output[i] = this.equalize(this.position++ - this.symbols.start);
    return output;
  }

  /** Gives the rest. The equalizer cannot be used after that. */
  finish(): Samples {
    return this.push(new Float32Array(REACH));
  }

  private levelOf(symbol: number): number {
    const cell = cellOf(symbol);
    return this.tables.level[cell] / this.tables.trust[cell];
  }

  private equalize(at: number): number {
    const { weights, features } = this;
    this.gather(at);
    let symbol = this.symbols.values[at];
    let power = 1;
    for (let i = 0; i < FEATURES; i++) {
      symbol -= weights[i] * features[i];
      power += features[i] * features[i];
    }
    const cell = cellOf(symbol);
    const step = (FEATURES * STEP * (this.tables.trust[cell] * symbol - this.tables.level[cell])) / power;
    for (let i = 0; i < FEATURES; i++) weights[i] += step * features[i];
    return symbol;
  }

  /** The features are scaled to be of like size in a weak signal, so that their weights settle together. */
  private gather(at: number): void {
    const { features } = this;
    const errors = this.errors.values;
    let baseline = 0;
    for (let distance = 3; distance <= REACH; distance++) baseline += errors[at - distance] + errors[at + distance];
    features[FEATURES - 1] = baseline / 3;
    for (let i = 0; i < NEAR.length; i++) {
      features[2 * i] = 2 * errors[at + NEAR[i]];
      features[2 * i + 1] = this.levels.values[at + NEAR[i]] / 2.5;
    }
  }
}
