// Strings of bits, one in each byte, as they pass from stage to stage.
import { packBits, unpackBits } from '../../core/bits.js';
import { concatBytes } from '../../core/bytes.js';
import { hexDigits, toHex } from '../../core/hex.js';

/** Each is 0, 1 or {@link UNKNOWN}. */
export type Bits = Uint8Array;

/** A bit that was punctured or never arrived. It agrees with any other. */
export const UNKNOWN = 2;

export function filled(length: number, bit = 0): Bits {
  return new Uint8Array(Math.max(0, length)).fill(bit);
}

/** Cut or filled to a length. */
export function fit(bits: Bits, length: number, fill = 0): Bits {
  return bits.length >= length ? bits.subarray(0, length) : concatBytes([bits, filled(length - bits.length, fill)]);
}

/** Filled with zeros to whole bytes. */
export function aligned(bits: Bits): Bits {
  return fit(bits, (bits.length + 7) & ~7);
}

export function bitsOf(value: number, width: number): Bits {
  const bits = new Uint8Array(width);
  for (let i = width - 1, rest = value; i >= 0; i--, rest = Math.floor(rest / 2)) bits[i] = rest & 1;
  return bits;
}

export function numberOf(bits: Bits): number {
  let value = 0;
  for (let i = 0; i < bits.length; i++) value = 2 * value + (bits[i] & 1);
  return value;
}

/** A number of this many bits, for a message. */
export function hexNumber(value: number, width: number): string {
  return `0x${hexDigits(value, Math.ceil(width / 4))}`;
}

export function hexOf(bits: Bits): string {
  return toHex(packBits(bits));
}

/** Pieces of `size` bits. The last may be shorter. */
export function chunksOf(bits: Bits, size: number): Bits[] {
  const chunks: Bits[] = [];
  for (let at = 0; at < bits.length; at += size) chunks.push(bits.subarray(at, at + size));
  return chunks;
}

/** The places, up to the end of the shorter, at which both bits are known and differ. */
export function differences(a: Bits, b: Bits): number[] {
  const places: number[] = [];
  for (let i = 0, end = Math.min(a.length, b.length); i < end; i++) if ((a[i] ^ b[i]) === 1) places.push(i);
  return places;
}

/** How many those are, or infinity for strings of different lengths. */
export function distance(a: Bits, b: Bits): number {
  if (a.length !== b.length) return Infinity;
  let count = 0;
  for (let i = 0; i < a.length; i++) count += Number((a[i] ^ b[i]) === 1);
  return count;
}

/** How many ones there are. */
export function weight(bits: Bits): number {
  return bits.reduce((sum, bit) => sum + bit, 0);
}

export function inverted(bits: Bits): Bits {
  return bits.map((bit) => bit ^ 1);
}

/** The groups of `unit` bits in the opposite order: bits by default, and bytes with 8. */
export function reversed(bits: Bits, unit = 1): Bits {
  return reversedIn(bits, bits.length, unit);
}

/** The same within each stretch of `size` bits. */
export function reversedIn(bits: Bits, size: number, unit = 1): Bits {
  const turned = new Uint8Array(bits.length);
  for (let start = 0, at = 0; start < bits.length; start += size) {
    const end = Math.min(start + size, bits.length);
    for (let group = end - 1 - ((end - 1 - start) % unit); group >= start; group -= unit) {
      for (let i = group; i < Math.min(group + unit, end); i++) turned[at++] = bits[i];
    }
  }
  return turned;
}

/** The bits as they come out of their bytes when each is read from its least significant end. */
export function lsbFirst(bits: Bits): Bits {
  const turned = new Uint8Array(bits.length);
  for (let i = 0; i < bits.length; i++) turned[i] = (i ^ 7) < bits.length ? bits[i ^ 7] : 0;
  return turned;
}

/** A function of bytes, as one of bits. */
export function onBytes(change: (bytes: Uint8Array) => Uint8Array): (bits: Bits) => Bits {
  return (bits) => unpackBits(change(packBits(bits)));
}

/** A function that changes only the bits from `start` up to `end`. */
export function onRange(change: (bits: Bits) => Bits, start: number, end = Infinity): (bits: Bits) => Bits {
  if (start === 0 && end === Infinity) return change;
  return (bits) => concatBytes([bits.subarray(0, start), change(bits.subarray(start, end)), bits.subarray(end)]);
}
