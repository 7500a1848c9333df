// Log-likelihoods of a received symbol under a Gaussian mixture: noise on the four levels, and now and then a click.
import { SYMBOL_OF_DIBIT } from '../symbols.js';

/** Tables for one strength of noise, each indexed by {@link cellOf} a symbol. Logarithms are natural ones. */
export interface Likelihoods {
  /** The logarithm of the probability density, for equally likely levels. */
  readonly logDensity: Float32Array;
  /** The probability that the symbol is no click; and that, times the expected level and its expected square. */
  readonly trust: Float32Array;
  readonly level: Float32Array;
  readonly square: Float32Array;
  /** The logarithm of how much more likely the symbol is if +3 was sent than if any level was. */
  readonly top: Float32Array;
  /** In four signed bytes, lowest first: the log-likelihood ratio of each bit and of its opposite, times {@link SOFT_SCALE}. */
  readonly softBits: Int32Array;
}

/** The soft value of a log-likelihood ratio of 1. */
export const SOFT_SCALE = 8;
/** The tables cover symbols up to this size. */
export const SYMBOL_LIMIT = 8;
/** The deviations of noise that have tables, where the levels are ±1 and ±3. */
export const LEAST_NOISE = 0.1;
export const MOST_NOISE = 1.5;

const CELLS_A_UNIT = 16;
const CELLS = 2 * SYMBOL_LIMIT * CELLS_A_UNIT + 1;
const NOISE_STEP = 0.08;

/** An FM discriminator clicks when noise wraps the phase, which puts a symbol anywhere. */
const CLICK_CHANCE = 0.004;
const CLICK_DEVIATION = 5;

const built: Likelihoods[] = [];

/** The index of a symbol in the tables. Not a number counts as 0. */
export function cellOf(symbol: number): number {
  const cell = symbol * CELLS_A_UNIT + CELLS / 2;
  if (cell >= 0 && cell < CELLS) return cell | 0;
  return (CELLS >> 1) * (1 + (Math.sign(symbol) || 0));
}

/** The tables for noise of about this deviation. */
export function likelihoodsFor(noise: number): Likelihoods {
  const step = Math.round(Math.log(Math.min(MOST_NOISE, Math.max(LEAST_NOISE, noise)) / LEAST_NOISE) / NOISE_STEP);
  built[step] ??= build(LEAST_NOISE * Math.exp(step * NOISE_STEP));
  return built[step];
}

function normal(distance: number, deviation: number): number {
  return Math.exp(-0.5 * (distance / deviation) ** 2) / (deviation * Math.sqrt(2 * Math.PI));
}

function build(noise: number): Likelihoods {
  const [logDensity, trust, level, square, top] = Array.from({ length: 5 }, () => new Float32Array(CELLS));
  const softBits = new Int32Array(CELLS);
  for (let cell = 0; cell < CELLS; cell++) {
    const symbol = cell / CELLS_A_UNIT - SYMBOL_LIMIT;
    const click = CLICK_CHANCE * normal(symbol, CLICK_DEVIATION);
    const given = SYMBOL_OF_DIBIT.map((sent) => (1 - CLICK_CHANCE) * normal(symbol - sent, noise));
    const moment = (power: number): number => given.reduce((sum, p, i) => sum + p * SYMBOL_OF_DIBIT[i] ** power, 0) / 4;
    const ratio = (ones: number, zeros: number): number => Math.log((ones + 2 * click) / (zeros + 2 * click));
    const density = moment(0) + click;
    logDensity[cell] = Math.log(density);
    trust[cell] = moment(0) / density;
    level[cell] = moment(1) / density;
    square[cell] = moment(2) / density;
    top[cell] = Math.log((given[0b01] + click) / density);
    const first = Math.round(SOFT_SCALE * ratio(given[0b10] + given[0b11], given[0b00] + given[0b01]));
    const second = Math.round(SOFT_SCALE * ratio(given[0b01] + given[0b11], given[0b00] + given[0b10]));
    softBits[cell] = [first, -first, second, -second].reduceRight((word, soft) => (word << 8) | (soft & 0xff), 0);
  }
  return { logDensity, trust, level, square, top, softBits };
}
