// Soft decisions as a table with the chance of each value of each symbol, for symbols of any number of bits.
import { joinSymbols } from '../../core/symbols.js';
import { type Change, DOUBT, type Doubts, patternsOf, type Reading, type Soft } from './soft.js';

/** Symbols that are taken to be independent, and whose bits run across bytes, most significant first. */
export class SoftSymbols implements Soft {
  readonly signal: number;
  readonly noise: number;
  readonly isFeeble = false;
  readonly isHit: boolean;
  private readonly chances: Float64Array;
  private readonly bits: number;
  private reading: Required<Reading> | undefined;

  constructor(chances: Float64Array, bits: number, signal: number, noise: number, isHit = false) {
    this.isHit = isHit;
    this.chances = chances;
    this.bits = bits;
    this.signal = signal;
    this.noise = noise;
  }

  readings(): Reading[] {
    return [this.bestReading()];
  }

  bestReading(): Required<Reading> {
    if (this.reading) return this.reading;
    const { chances, bits } = this;
    const values = new Uint8Array(chances.length >> bits);
    const reliability = new Float32Array((values.length * bits) / 8);
    for (let i = 0; i < values.length; i++) {
      const row = i << bits;
      for (let value = 1; value < 1 << bits; value++) {
        if (chances[row + value] > chances[row + values[i]]) values[i] = value;
      }
      const sureness = Math.log(chances[row + values[i]]);
      for (let byte = (i * bits) >> 3; byte <= ((i + 1) * bits - 1) >> 3; byte++) reliability[byte] += sureness;
    }
    this.reading = { bytes: joinSymbols(values, bits), reliability };
    return this.reading;
  }

  doubts(): Doubts {
    const { chances, bits } = this;
    const changes: Change[] = [];
    for (let row = 0; row < chances.length; row += 1 << bits) {
      const symbol = chances.subarray(row, row + (1 << bits));
      const best = symbol.indexOf(Math.max(...symbol));
      symbol.forEach((chance, value) => {
        if (value !== best) changes.push({ margin: symbol[best] / chance, first: row >> bits, bits: [value ^ best] });
      });
    }
    return { bytes: this.bestReading().bytes, patterns: patternsOf(changes, bits) };
  }

  evidence(bytes: Uint8Array, from = 0): number {
    const { bits } = this;
    let sum = 0;
    for (let i = Math.ceil((8 * from) / bits); (i + 1) * bits <= 8 * bytes.length; i++) {
      const at = (i * bits) >> 3;
      const pair = (bytes[at] << 8) | (at + 1 < bytes.length ? bytes[at + 1] : 0);
      sum += this.bitsFor(i, (pair >> (16 - bits - ((i * bits) & 7))) & ((1 << bits) - 1));
    }
    return sum;
  }

  /** The evidence for one value of one symbol. */
  bitsFor(symbol: number, value: number): number {
    return Math.log2(DOUBT + (1 - DOUBT) * (1 << this.bits) * this.chances[(symbol << this.bits) + value]);
  }

  add(earlier: SoftSymbols): SoftSymbols | undefined {
    const size = 1 << this.bits;
    const chances = this.chances.map((chance, i) => (chance + DOUBT / size) * (earlier.chances[i] + DOUBT / size));
    let sameness = 0;
    for (let i = 0; i < chances.length; i += size) sameness += Math.log2(size * normalize(chances, i, size));
    const isSame = sameness >= -chances.length / size / 4;
    return isSame
      ? new SoftSymbols(chances, this.bits, this.signal, this.noise, this.isHit || earlier.isHit)
      : undefined;
  }
}

/** Turns one symbol's log-likelihoods into chances. */
export function exponentiate(values: Float64Array, at: number, size: number): void {
  let top = values[at];
  for (let i = at + 1; i < at + size; i++) if (values[i] > top) top = values[i];
  for (let i = at; i < at + size; i++) values[i] = values[i] - top < -30 ? 1e-13 : Math.exp(values[i] - top);
  normalize(values, at, size);
}

/** Scales one symbol's values to add up to 1, and gives what they added up to. */
function normalize(values: Float64Array, at: number, size: number): number {
  let sum = 0;
  for (let i = at; i < at + size; i++) sum += values[i];
  for (let i = at; i < at + size; i++) values[i] /= sum;
  return sum;
}
