import { concatBytes } from '../core/bytes.js';
import type { Random } from '../core/random.js';

type Damage = (wire: Uint8Array) => Uint8Array;

/** The bytes from `start` up to `end` (default: all), and how many low bits of each hold a symbol (default 8). */
interface Region {
  readonly start?: number;
  readonly end?: number;
  readonly symbolBits?: number;
}

/** Changes `count` different bytes. */
export function changeBytes(random: Random, count: number, { start = 0, end, symbolBits = 8 }: Region = {}): Damage {
  return (wire) => {
    for (const at of random.distinct(count, (end ?? wire.length) - start)) {
      wire[start + at] ^= random.integer(1, (1 << symbolBits) - 1);
    }
    return wire;
  };
}

/** Flips `count` different bits. */
export function flipBits(random: Random, count: number, { start = 0, end }: Omit<Region, 'symbolBits'> = {}): Damage {
  return (wire) => {
    for (const at of random.distinct(count, 8 * ((end ?? wire.length) - start))) {
      wire[start + (at >> 3)] ^= 0x80 >> (at & 7);
    }
    return wire;
  };
}

/** Drops the last byte. */
export const cutShort: Damage = (wire) => wire.slice(0, -1);

/** Adds a zero byte. */
export const addByte: Damage = (wire) => concatBytes([wire, [0]]);
