// Generalised minimum-distance decoding (Forney): more and more of the least reliable bytes are erased.
import type { Reading, Soft } from './soft.js';

/** The most tries with erasures for one reading. */
const MAX_TRIES = 4;

/**
 * The lists of erasures to try for a reading: none, and then more and more of its least reliable bytes, up to `most`.
 * Erasing a wrong byte halves its cost. Bytes that are `known` are never erased.
 */
export function erasureTries({ reliability }: Reading, most: number, known: (index: number) => boolean): number[][] {
  if (!reliability) return [[]];
  const order = [...reliability.keys()].filter((i) => !known(i)).sort((a, b) => reliability[a] - reliability[b] || 0);
  const tries = Math.min(MAX_TRIES, most / 2);
  return Array.from({ length: tries + 1 }, (_, i) => order.slice(0, 2 * Math.round((i * most) / (2 * tries))));
}

/** How many bits less likely than the reading itself a corrected word may be. Wrong ones are 60 to 600 behind. */
const MAX_PENALTY = 52;
/** The evidence that a word must have beyond the bits that it takes to name it. */
const MARGIN = 16;

/**
 * Whether a word that was corrected with erasures is close enough to the soft symbols. Erasures use up the parity that
 * would expose a wrong word, but such a word fills them with bytes that the symbols speak against.
 */
export function isClose(soft: Soft, reading: Reading, word: Uint8Array, unknownBits: number): boolean {
  const evidence = soft.evidence(word);
  return evidence >= unknownBits + MARGIN && evidence >= soft.evidence(reading.bytes) - MAX_PENALTY;
}
