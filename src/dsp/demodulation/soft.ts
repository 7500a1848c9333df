// Soft decisions: what a demodulator hands to a decoder, whatever the modulation.
import { type Pattern, placesOf } from './ordered-statistics.js';

/** One way to read a carrier. */
export interface Reading {
  readonly bytes: Uint8Array;
  /** How sure each byte is, on no particular scale. A quick reading does not tell. */
  readonly reliability?: Float32Array;
}

/** A reading, and the ways in which it may be wrong, likeliest first. */
export interface Doubts {
  readonly bytes: Uint8Array;
  readonly patterns: Iterable<Pattern>;
}

/** What was heard on one carrier of a frame, before any decision. */
export interface Soft {
  /** The energy of a symbol and the density of the noise, on one scale for all carriers of a frame. */
  readonly signal: number;
  readonly noise: number;
  /** Readings from the cheapest to the most costly. Each is worked out once, and only when it is asked for. */
  readings(): Iterable<Reading>;
  /** Whether the signal is so weak that the costly readings have next to no chance by themselves. */
  readonly isFeeble: boolean;
  /** The most costly reading. */
  bestReading(): Required<Reading>;
  /** Whether interference has made many symbols unknown. */
  readonly isHit?: boolean;
  doubts?(): Doubts;
  /**
   * How much likelier the symbols are if they carried `bytes` than if they carried random ones, in bits, from byte
   * `from` on. `bytes` may be only the first few. Random bytes score n bits or more at most once in 2ⁿ.
   */
  evidence(bytes: Uint8Array, from?: number): number;
  /** The sum of this and an earlier reception of the same bytes (section 4.1.4), unless they plainly differ. */
  add(earlier: this): Soft | undefined;
}

/** No symbol is trusted beyond this chance of being wrong, since interference is not Gaussian. */
export const DOUBT = 1e-3;

/** The noise is never taken to be less than this share of the whole, so that a perfect signal stays finite. */
export const NOISE_FLOOR = 1e-5;

/** A way to read a carrier otherwise: the bits that it changes in each symbol from `first` on. */
export interface Change {
  /** How much less likely it is. */
  readonly margin: number;
  readonly first: number;
  readonly bits: readonly number[];
}

/** The patterns of some changes, likeliest first. Each is made only when it is asked for. */
export function* patternsOf(changes: Change[], symbolBits: number): Iterable<Pattern> {
  for (const { first, bits } of changes.sort((a, b) => a.margin - b.margin)) yield placesOf(bits, symbolBits, first);
}

/** The values of the symbols that nothing hit, or of all if those are too few to measure a level by. */
export function trustedOf(values: Float32Array, trust: Float32Array | undefined): Float32Array {
  if (!trust || !isHit(trust)) return values;
  const width = values.length / trust.length;
  const trusted = values.filter((_, i) => trust[Math.floor(i / width)] === 1);
  return trusted.length < values.length / 8 ? values : trusted;
}

/** With more than this share of its symbols unknown, a carrier may have more bad bytes than its parity can erase. */
export const BADLY = 0.03;

/** Whether more than some share of the symbols were hit. Noise alone makes one or two seem so. */
export function isHit(trust: Float32Array | undefined, share = 0): boolean {
  let lost = 0;
  for (let i = 0; trust && i < trust.length; i++) lost += 1 - trust[i];
  return lost > Math.max(2, share * (trust?.length ?? 0));
}

/** The reliability of each byte is that of its least sure symbol. */
export function byteReliability(margins: Float32Array, symbolBits: number): Float32Array {
  const reliability = new Float32Array((margins.length * symbolBits) / 8).fill(Infinity);
  for (let i = 0; i < margins.length; i++) {
    const first = (i * symbolBits) >> 3;
    const last = ((i + 1) * symbolBits - 1) >> 3;
    reliability[first] = Math.min(reliability[first], margins[i]);
    reliability[last] = Math.min(reliability[last], margins[i]);
  }
  return reliability;
}
