// Maximum-likelihood decoding of the LICH's four Golay words from soft bits, helped by what is known of its counter.
import { encodeGolay, likeliestGolayWord, overruledBits } from '../../../fec/golay.js';
import { chunkIn, counterIn, LICH_BITS, type Lich, SUPERFRAME_FRAMES, WORD_BITS, WORD_STARTS } from '../lich.js';

/** The most likely LICH with a counter from 0 to 5, given a payload's soft bits. */
export function decodeLich(soft: Int8Array): Lich {
  const words = [0, 0, 0, 0];
  for (let i = 0; i < words.length; i++) words[i] = likeliestGolayWord(soft, WORD_STARTS[i]);
  if (counterIn(words[3]) >= SUPERFRAME_FRAMES) words[3] = likeliestLastWord(soft, [0, 1, 2, 3, 4, 5]);
  return lichOf(words, soft);
}

/** The same where the counter is known, which leaves only four bits of the last word in doubt. */
export function decodeLichAt(soft: Int8Array, counter: number): Lich {
  const words = WORD_STARTS.slice(0, 3).map((start) => likeliestGolayWord(soft, start));
  return lichOf([...words, likeliestLastWord(soft, [counter])], soft);
}

function lichOf(words: readonly number[], soft: Int8Array): Lich {
  let corrected = 0;
  for (let i = 0; i < words.length; i++) corrected += overruledBits(words[i], soft, WORD_STARTS[i]);
  return { chunk: chunkIn(words), counter: counterIn(words[3]), words, corrected };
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
