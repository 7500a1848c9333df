import { lazy } from '../core/lazy.js';
import type { Code } from './galois.js';
import { Corrector } from './reed-solomon-corrector.js';
import { createDivider } from './reed-solomon-divider.js';

/** The arithmetic of one Reed-Solomon code, on input that has been checked. */
export interface Engine {
  encode(data: Uint8Array, word: Uint8Array): void;
  /** Writes the data of a word, and gives the number of wrong symbols, or −1 if there are too many. */
  decode(word: Uint8Array, erasures: readonly number[], data: Uint8Array): number;
}

/** The engine that needs no WebAssembly. */
export function plainEngine(code: Code): Engine {
  const { parity } = code;
  const divide = createDivider(code);
  const corrector = lazy(() => new Corrector(code));
  const remainder = new Uint8Array(parity);
  return {
    encode(data, word) {
      word.set(data);
      divide(word, data.length, word, data.length);
    },

    decode(word, erasures, data) {
      data.set(word.subarray(0, data.length));
      divide(data, data.length, remainder, 0);
      let damaged = 0;
      for (let i = 0; i < parity; i++) {
        remainder[i] ^= word[data.length + i];
        damaged |= remainder[i];
      }
      return damaged ? corrector().correct(data, word.length, remainder, erasures) : 0;
    },
  };
}
