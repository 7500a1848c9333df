// Fits four evenly spaced levels to raw symbols, by expectation and maximisation.
import { cellOf, LEAST_NOISE, likelihoodsFor, MOST_NOISE, SYMBOL_LIMIT } from '../../receiver/likelihood.js';

/** With less noise than this the levels stand apart, and a fit can tell by itself whether it still holds. */
export const CLEAR_NOISE = 0.55;
/** Noise has more kurtosis than this, and a signal less. */
export const SIGNAL_KURTOSIS = 2.1;

/** A raw symbol is `offset + gain × (level + noise)`. */
export class Fit {
  offset = 0;
  gain = 1;
  /** The deviation of the noise, where the levels are ±1 and ±3. */
  noise = 0;
  /** Sums over the symbols seen, as measured by this fit (x), and their expected levels (s). */
  private count = 0;
  private x = 0;
  private xx = 0;
  private s = 0;
  private ss = 0;
  private sx = 0;

  constructor(offset: number, gain: number, noise: number) {
    this.offset = offset;
    this.gain = gain;
    this.noise = noise;
  }

  /** The mean log-likelihood of raw symbols, which compares between fits. */
  score(raw: Float32Array): number {
    const { logDensity } = likelihoodsFor(this.noise);
    const { offset } = this;
    const scale = 1 / this.gain;
    let sum = 0;
    for (let i = 0; i < raw.length; i++) {
      const symbol = (raw[i] - offset) * scale;
      sum += logDensity[cellOf(symbol)];
      if (Math.abs(symbol) > SYMBOL_LIMIT) sum -= 2 * Math.log(Math.abs(symbol) / SYMBOL_LIMIT);
    }
    return sum / raw.length + Math.log(scale);
  }

  /** Writes raw symbols as ones around ±1 and ±3. */
  scale(raw: Float32Array, symbols: Float32Array): void {
    const { offset, gain } = this;
    for (let i = 0; i < raw.length; i++) {
      const symbol = (raw[i] - offset) / gain;
      symbols[i] = Math.abs(symbol) < SYMBOL_LIMIT ? symbol : Math.sign(symbol) * SYMBOL_LIMIT;
    }
  }

  /** How much better raw symbols score than is usual for this fit. It holds while the levels are well apart. */
  surprise(raw: Float32Array): number {
    return this.score(raw) + Math.log(4 * this.gain * this.noise * Math.sqrt(2 * Math.PI * Math.E));
  }

  /** Learns from raw symbols, and keeps the share `memory` of what it had learnt before. */
  learn(raw: Float32Array, memory: number): void {
    const { trust, level, square } = likelihoodsFor(this.noise);
    const { offset } = this;
    const scale = 1 / this.gain;
    let count = 0;
    let x = 0;
    let xx = 0;
    let s = 0;
    let ss = 0;
    let sx = 0;
    for (let i = 0; i < raw.length; i++) {
      const symbol = (raw[i] - offset) * scale;
      if (Math.abs(symbol) >= SYMBOL_LIMIT) continue;
      const cell = cellOf(symbol);
      count += trust[cell];
      x += trust[cell] * symbol;
      xx += trust[cell] * symbol * symbol;
      s += level[cell];
      ss += square[cell];
      sx += level[cell] * symbol;
    }
    this.count = memory * this.count + count;
    this.x = memory * this.x + x;
    this.xx = memory * this.xx + xx;
    this.s = memory * this.s + s;
    this.ss = memory * this.ss + ss;
    this.sx = memory * this.sx + sx;
    if (this.count > 1) this.solve();
  }

  /** Regresses the symbols on their levels, and restates the sums in terms of the fit that results. */
  private solve(): void {
    const { count, x, xx, s, ss, sx } = this;
    const spread = ss - (s * s) / count;
    // A run of one level says nothing about the gain.
    const gain = spread > count / 2 ? Math.max(0.5, (sx - (s * x) / count) / spread) : 1;
    const offset = (x - gain * s) / count;
    this.offset += this.gain * offset;
    this.gain *= gain;
    this.x = s;
    this.xx = (xx - 2 * offset * x + count * offset * offset) / (gain * gain);
    this.sx = (sx - offset * s) / gain;
    const variance = (this.xx - 2 * this.sx + ss) / count;
    this.noise = Math.sqrt(Math.min(MOST_NOISE ** 2, Math.max(LEAST_NOISE ** 2, variance)));
  }
}

const ROUNDS = 4;
const LEAST_GAIN_BIAS = 0.1;

/**
 * The best fit to raw symbols with nothing known before, or none if they are all alike. The climb starts from their
 * extremes, which suits a clean signal with any mix of levels, and from their variance, which suits a noisy one.
 */
export function freshFit(raw: Float32Array): Fit | undefined {
  let best: Fit | undefined;
  let bestScore = -Infinity;
  for (const fit of [fromExtremes(raw), fromExtremes(raw.subarray(0, raw.length >> 1)), fromVariance(raw)]) {
    // Below this, the differences are rounding errors of the offset.
    if (!(fit.gain > 1e-6 * Math.abs(fit.offset) + 1e-20)) continue;
    for (let round = 0; round < ROUNDS; round++) fit.learn(raw, 0);
    // A preamble fits any two of the levels equally well. The outer ones, which need the least gain, are right.
    const score = fit.score(raw) - LEAST_GAIN_BIAS * Math.log(fit.gain);
    if (score > bestScore) [best, bestScore] = [fit, score];
  }
  return best;
}

function fromExtremes(raw: Float32Array): Fit {
  let low = Infinity;
  let high = -Infinity;
  for (let i = 0; i < raw.length; i++) {
    if (raw[i] < low) low = raw[i];
    if (raw[i] > high) high = raw[i];
  }
  return new Fit((high + low) / 2, (high - low) / 6.6, 0.4);
}

function fromVariance(raw: Float32Array): Fit {
  const noise = 0.8;
  const { mean, variance } = momentsOf(raw);
  // The four levels have a variance of 5.
  return new Fit(mean, Math.sqrt(variance / (5 + noise ** 2)), noise);
}

export interface Moments {
  readonly mean: number;
  readonly variance: number;
  /** 1 for a preamble, 1.64 for clean data, and 3 for Gaussian noise. */
  readonly kurtosis: number;
}

export function momentsOf(raw: Float32Array): Moments {
  let sum = 0;
  let second = 0;
  let fourth = 0;
  for (let i = 0; i < raw.length; i++) sum += raw[i];
  const mean = sum / raw.length;
  for (let i = 0; i < raw.length; i++) {
    const square = (raw[i] - mean) * (raw[i] - mean);
    second += square;
    fourth += square * square;
  }
  return { mean, variance: second / raw.length, kurtosis: (raw.length * fourth) / (second * second) };
}
