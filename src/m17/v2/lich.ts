// Section 2.8.1, Link Information Channel: a sixth of the link setup and a counter, as four Golay words.
import type { Bytes } from '../../core/arrays.js';
import { BitReader } from '../../core/bits.js';
import { concatBytes } from '../../core/bytes.js';
import { encodeGolay } from '../../fec/golay.js';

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

function bitsOfWords(words: readonly number[]): Bytes {
  const bits = new Uint8Array(words.length * WORD_BITS);
  for (let i = 0; i < bits.length; i++) bits[i] = (words[(i / WORD_BITS) | 0] >> (WORD_BITS - 1 - (i % WORD_BITS))) & 1;
  return bits;
}

export function counterIn(lastWord: number): number {
  return (lastWord >> 17) & 7;
}

/** The 40 bits of the link setup in four Golay words. */
export function chunkIn(words: readonly number[]): Bytes {
  const chunk = new Uint8Array(LICH_CHUNK_BYTES);
  chunk[0] = words[0] >> 16;
  chunk[1] = ((words[0] >> 8) & 0xf0) | (words[1] >> 20);
  chunk[2] = words[1] >> 12;
  chunk[3] = words[2] >> 16;
  chunk[4] = ((words[2] >> 8) & 0xf0) | (words[3] >> 20);
  return chunk;
}
