// Section 2.8.1, Link Information Channel: a sixth of the link setup and a counter, as four Golay words.
import type { Bytes } from '../../core/arrays.js';
import { BitReader } from '../../core/bits.js';
import { concatBytes } from '../../core/bytes.js';
import { encodeGolay, likeliestGolayWord, overruledBits } from '../../fec/golay.js';

export const LICH_BITS = 96;
export const LICH_CHUNK_BYTES = 5;
export const LICH_COUNTER_BITS = 3;
export const SUPERFRAME_FRAMES = 6;
export const WORD_BITS = 24;
export const WORD_STARTS = [0, 24, 48, 72] as const;

/** A decoded LICH. */
export interface Lich {
  readonly chunk: Bytes;
  /** From 0 to 7, of which 6 and 7 are never sent. */
  readonly counter: number;
  /** The four Golay words. */
  readonly words: readonly number[];
  readonly corrected: number;
}

/** The 96 coded bits. */
export function encodeLich(chunk: Uint8Array, counter: number): Bytes {
  const contents = new BitReader(concatBytes([chunk, [counter << (8 - LICH_COUNTER_BITS)]]));
  return bitsOfWords(WORD_STARTS.map(() => encodeGolay(contents.read(12))));
}

export function bitsOfWords(words: readonly number[]): Bytes {
  const bits = new Uint8Array(words.length * WORD_BITS);
  for (let i = 0; i < bits.length; i++) bits[i] = (words[(i / WORD_BITS) | 0] >> (WORD_BITS - 1 - (i % WORD_BITS))) & 1;
  return bits;
}

/** The most likely LICH with a counter from 0 to 5, given a payload's soft bits. */
export function decodeLich(soft: Int8Array): Lich {
  const words = WORD_STARTS.map((start) => likeliestGolayWord(soft, start));
  if (counterIn(words[3]) >= SUPERFRAME_FRAMES) words[3] = likeliestLastWord(soft, [0, 1, 2, 3, 4, 5]);
  return lichOf(words, soft);
}

/** The same where the counter is known, which leaves only four bits of the last word in doubt. */
export function decodeLichAt(soft: Int8Array, counter: number): Lich {
  const words = WORD_STARTS.slice(0, 3).map((start) => likeliestGolayWord(soft, start));
  return lichOf([...words, likeliestLastWord(soft, [counter])], soft);
}

export function counterIn(lastWord: number): number {
  return (lastWord >> 17) & 7;
}

function lichOf(words: readonly number[], soft: Int8Array): Lich {
  const chunk = new Uint8Array(LICH_CHUNK_BYTES);
  chunk[0] = words[0] >> 16;
  chunk[1] = ((words[0] >> 8) & 0xf0) | (words[1] >> 20);
  chunk[2] = words[1] >> 12;
  chunk[3] = words[2] >> 16;
  chunk[4] = ((words[2] >> 8) & 0xf0) | (words[3] >> 20);
  let corrected = 0;
  for (let i = 0; i < words.length; i++) corrected += overruledBits(words[i], soft, WORD_STARTS[i]);
  return { chunk, counter: counterIn(words[3]), words, corrected };
}

/** Tries every last word that has one of these counters, and zeros in its reserved bits. */
function likeliestLastWord(soft: Int8Array, counters: readonly number[]): number {
  let [best, bestScore] = [0, -Infinity];
  for (const counter of counters) {
    for (let nibble = 0; nibble < 16; nibble++) {
      const word = encodeGolay((nibble << 8) | (counter << 5));
      let score = 0;
      for (let bit = 0; bit < WORD_BITS; bit++) score += ((word >> bit) & 1) * soft[LICH_BITS - 1 - bit];
      if (score > bestScore) [best, bestScore] = [word, score];
    }
  }
  return best;
}
