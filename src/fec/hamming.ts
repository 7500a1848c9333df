import { countOnes } from '../core/bits.js';
import { checkInteger } from '../core/check.js';
import { hexDigits } from '../core/hex.js';
import { fail, ok, type Result } from '../core/result.js';

/** The word of each value: its four bits, then four of parity. Any two differ in at least four bits. */
const WORDS = [0x00, 0x1e, 0x27, 0x39, 0x4b, 0x55, 0x6c, 0x72, 0x8d, 0x93, 0xaa, 0xb4, 0xc6, 0xd8, 0xe1, 0xff];

/** The extended Hamming (8,4) word of a value from 0 to 15. */
export function encodeHamming(value: number): number {
  return WORDS[checkInteger('value', value, 0, 15)];
}

/** Decodes an extended Hamming (8,4) word. It corrects one wrong bit and detects two. */
export function decodeHamming(word: number): Result<number> {
  checkInteger('word', word, 0, 0xff);
  const value = WORDS.findIndex((candidate) => countOnes(candidate ^ word) <= 1);
  if (value < 0) return fail('uncorrectable', `Hamming word 0x${hexDigits(word, 2)} has more than 1 wrong bit`);
  return ok(value, countOnes(WORDS[value] ^ word));
}
