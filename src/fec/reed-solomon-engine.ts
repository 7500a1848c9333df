import type { Bytes } from '../core/arrays.js';
import { copyBytes } from '../core/bytes.js';
import { lazy } from '../core/lazy.js';
import { ok, type Success } from '../core/result.js';
import type { Code } from './galois.js';
import { Corrector } from './reed-solomon-corrector.js';
import { createDivider } from './reed-solomon-divider.js';

/** The arithmetic of one Reed-Solomon code, on input that has been checked. */
export interface Engine {
  encode(data: Uint8Array): Bytes;
  /** The data of a word, unless it has too many wrong symbols. */
  decode(word: Uint8Array, erasures: readonly number[]): Success<Bytes> | undefined;
}

/** The engine that needs no WebAssembly. */
export function plainEngine(code: Code): Engine {
  const { parity } = code;
  const divide = createDivider(code);
  const corrector = lazy(() => new Corrector(code));
  const remainder = new Uint8Array(parity);
  return {
    encode(data) {
      const word = new Uint8Array(data.length + parity);
      word.set(data);
      divide(word, data.length, word, data.length);
      return word;
    },

    decode(word, erasures) {
      const data = copyBytes(word, 0, word.length - parity);
      divide(data, data.length, remainder, 0);
      let damaged = 0;
      for (let i = 0; i < parity; i++) {
        remainder[i] ^= word[data.length + i];
        damaged |= remainder[i];
      }
      const corrected = damaged ? corrector().correct(data, word.length, remainder, erasures) : 0;
      return corrected < 0 ? undefined : ok(data, corrected);
    },
  };
}
