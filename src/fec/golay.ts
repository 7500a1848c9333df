import { countOnes, parityOf } from '../core/bits.js';
import { checkInteger, isTypedArray, refuse } from '../core/check.js';
import { hexDigits } from '../core/hex.js';
import { lazy } from '../core/lazy.js';
import { fail, ok, type Result } from '../core/result.js';

/** x¹¹ + x¹⁰ + x⁶ + x⁵ + x⁴ + x² + 1. */
const GENERATOR = 0xc75;
const BITS = 24;
/** Any two words differ in at least this many bits. */
const DISTANCE = 8;
const ALL_ONES = 0xffffff;

const tables = /* @__PURE__ */ lazy(() => {
  const words = Int32Array.from({ length: 4096 }, (_, data) => divide(data));
  // The error of up to three bits that gives each syndrome, or −1 if it takes four.
  const errors = new Int32Array(4096).fill(-1);
  const bit = (at: number): number => (1 << at) & ALL_ONES;
  for (let a = 0; a <= BITS; a++) {
    for (let b = a; b <= BITS; b++) {
      for (let c = b; c <= BITS; c++) {
        const error = bit(a) | bit(b) | bit(c);
        errors[words[error >> 12] ^ error] = error;
      }
    }
  }
  return { words, errors, sums: new Int32Array(3 * 256) };
});

/** The extended Golay (24,12) word of a value from 0 to 4095: its 12 bits, 11 check bits and one of parity. */
export function encodeGolay(value: number): number {
  return tables().words[checkInteger('value', value, 0, 0xfff)];
}

/** Decodes an extended Golay (24,12) word. It corrects three wrong bits and detects four. */
export function decodeGolay(word: number): Result<number> {
  const error = errorIn(checkInteger('word', word, 0, ALL_ONES));
  if (error < 0) return fail('uncorrectable', `Golay word 0x${hexDigits(word, 6)} has more than 3 wrong bits`);
  return ok((word ^ error) >> 12, countOnes(error));
}

/** The most likely value, given 24 soft bits. `corrected` counts those whose sign was overruled. */
export function decodeSoftGolay(soft: Int8Array): Result<number> {
  if (!isTypedArray(soft, Int8Array)) refuse('soft', 'an Int8Array', soft);
  if (soft.length !== BITS) return fail('bad-length', `a Golay word has ${BITS} soft bits, but has ${soft.length}`);
  const word = likeliestGolayWord(soft, 0);
  return ok(word >> 12, overruledBits(word, soft, 0));
}

/** The maximum-likelihood word for the 24 soft bits at `start`. */
export function likeliestGolayWord(soft: Int8Array, start: number): number {
  const hard = hardWord(soft, start);
  const error = errorIn(hard);
  return error === 0 || (error > 0 && isCheapest(error, soft, start)) ? hard ^ error : searchAll(soft, start);
}

/** How many of the 24 soft bits at `start` have a sign that disagrees with a word. */
export function overruledBits(word: number, soft: Int8Array, start: number): number {
  let count = 0;
  for (let rest = word ^ hardWord(soft, start); rest !== 0; rest &= rest - 1) {
    if (soft[start + Math.clz32(rest & -rest) - (32 - BITS)] !== 0) count++;
  }
  return count;
}

/** The word that has a one for each positive soft bit. */
function hardWord(soft: Int8Array, start: number): number {
  let word = 0;
  for (let i = start; i < start + BITS; i += 4) {
    word =
      (word << 4) | (bitOf(soft[i]) << 3) | (bitOf(soft[i + 1]) << 2) | (bitOf(soft[i + 2]) << 1) | bitOf(soft[i + 3]);
  }
  return word;
}

function bitOf(soft: number): number {
  return (0 - soft) >>> 31;
}

function divide(data: number): number {
  let remainder = data << 11;
  for (let shift = 11; shift >= 0; shift--) if (remainder >> (shift + 11)) remainder ^= GENERATOR << shift;
  const word = (data << 11) | remainder;
  return (word << 1) | parityOf(word);
}

function errorIn(word: number): number {
  const { words, errors } = tables();
  return errors[words[word >> 12] ^ word];
}

/**
 * Proves, where it can, that no other word is more likely. Another word must overrule at least 8 − w bits outside an
 * error of w bits. Each of those costs as much as this whole error, less whatever its own size falls short of that.
 */
function isCheapest(error: number, soft: Int8Array, start: number): boolean {
  let cost = 0;
  for (let rest = error; rest !== 0; rest &= ~(1 << (31 - Math.clz32(rest)))) {
    cost += Math.abs(soft[start + Math.clz32(rest) - (32 - BITS)]);
  }
  let shortfall = 0;
  for (let i = 0; i < BITS; i++) {
    const short = cost - Math.abs(soft[start + i]);
    if (short > 0 && !((error >> (BITS - 1 - i)) & 1)) shortfall += short;
  }
  return (DISTANCE - countOnes(error)) * cost - shortfall >= cost;
}

/** Correlates with every word, a byte at a time. The complement of a word is a word too, so half of them will do. */
function searchAll(soft: Int8Array, start: number): number {
  const { words, sums } = tables();
  for (let byte = 0; byte < 3; byte++) {
    const table = 256 * byte;
    const last = start + 8 * byte + 7;
    sums[table] = 0;
    for (let bit = 0; bit < 8; bit++) sums[table] -= soft[last - bit];
    for (let bit = 0; bit < 8; bit++) {
      for (let i = 0; i < 1 << bit; i++) sums[table + (1 << bit) + i] = sums[table + i] + 2 * soft[last - bit];
    }
  }
  let best = 0;
  let bestScore = -1;
  for (let data = 0; data < 2048; data++) {
    const word = words[data];
    const score = sums[word >> 16] + sums[256 + ((word >> 8) & 0xff)] + sums[512 + (word & 0xff)];
    if (Math.abs(score) > bestScore) {
      bestScore = Math.abs(score);
      best = score < 0 ? word ^ ALL_ONES : word;
    }
  }
  return best;
}
