import type { Bytes } from '../core/arrays.js';
import { checkBytes, checkChoice, checkInteger, checkList, checkObject, checkSymbols, refuse } from '../core/check.js';
import { lazy } from '../core/lazy.js';
import { fail, ok, type Result } from '../core/result.js';
import { gf16, gf256 } from './galois.js';
import { simdEngine } from './kernel/reed-solomon-kernel.js';
import { plainEngine } from './reed-solomon-engine.js';

/** A Reed-Solomon code. */
export interface ReedSolomonOptions {
  /** 8 for GF(256) from the polynomial 0x11d, or 4 for GF(16) from 0x13. Either way a byte holds one symbol. */
  readonly symbolBits: 4 | 8;
  /** The number of parity symbols. */
  readonly parity: number;
  /** The generator's roots are `parity` successive powers of α, from this one on. Default 1. */
  readonly firstRoot?: number;
}

/** A systematic Reed-Solomon codec. A word shorter than 255 symbols (or 15) is a shortened one. */
export interface ReedSolomon {
  /** The data followed by its parity. */
  encode(data: Uint8Array): Bytes;
  /**
   * Gives the data of a word, provided that 2 × errors + erasures ≤ parity. `erasures` lists the indices of symbols
   * known to be unreliable. Past that limit the result is a failure or, rarely, other data: check it with a CRC.
   */
  decode(word: Uint8Array, erasures?: readonly number[]): Result<Bytes>;
}

/** The same work into an array of the caller's, as in C. Making an array can take longer than coding it. */
export interface ReedSolomonInto {
  /** Writes the data and its parity to `word`, which must be just that long. */
  encodeInto(data: Uint8Array, word: Uint8Array): void;
  /** Writes the data of a word to `data`, which must be just that long. After a failure it holds nothing of use. */
  decodeInto<Data extends Uint8Array>(word: Uint8Array, data: Data, erasures?: readonly number[]): Result<Data>;
}

/** Makes a Reed-Solomon codec. Its tables are built on first use. */
export function reedSolomon(options: ReedSolomonOptions): ReedSolomon & ReedSolomonInto {
  const { symbolBits, parity, firstRoot = 1 } = checkObject('options', options);
  const longest = (1 << checkChoice('symbolBits', symbolBits, [4, 8])) - 1;
  checkInteger('parity', parity, 1, longest - 1);
  checkInteger('firstRoot', firstRoot, 0, longest - 1);
  const field = symbolBits === 8 ? gf256 : gf16;
  const engine = lazy(() => {
    const code = { field: field(), parity, firstRoot };
    return simdEngine(code) ?? plainEngine(code);
  });

  function encodeInto(data: Uint8Array, word: Uint8Array): void {
    checkSymbols('data', checkBytes('data', data, 1, longest - parity), symbolBits);
    engine().encode(data, checkBytes('word', word, data.length + parity));
  }

  function decodeInto<Data extends Uint8Array>(
    word: Uint8Array,
    data: Data,
    erasures: readonly number[] = [],
  ): Result<Data> {
    const { length } = checkBytes('word', word);
    if (length <= parity || length > longest) {
      return fail('bad-length', `word must have ${parity + 1} to ${longest} symbols, but has ${length}`);
    }
    const wide = symbolBits === 8 ? -1 : word.findIndex((symbol) => symbol > longest);
    if (wide >= 0) return fail('bad-format', `symbol ${wide} must be at most ${longest}, but is ${word[wide]}`);
    checkErasures(erasures, length);
    if (erasures.length > parity) {
      return fail('uncorrectable', `${parity} parity symbols cannot restore ${erasures.length} erasures`);
    }

    const corrected = engine().decode(word, erasures, checkBytes('data', data, length - parity));
    if (corrected >= 0) return ok(data, corrected);
    const besides = erasures.length > 0 ? ` besides its ${erasures.length} erasures` : '';
    const limit = (parity - erasures.length) >> 1;
    return fail('uncorrectable', `Reed-Solomon word has more than ${limit} wrong symbols${besides}`);
  }

  const roomFor = (field: string, input: Uint8Array, more: number): Bytes =>
    new Uint8Array(Math.max(0, Math.min(longest, checkBytes(field, input).length + more)));
  return {
    encode(data) {
      const word = roomFor('data', data, parity);
      encodeInto(data, word);
      return word;
    },
    decode: (word, erasures) => decodeInto(word, roomFor('word', word, -parity), erasures),
    encodeInto,
    decodeInto,
  };
}

function checkErasures(erasures: readonly number[], length: number): void {
  checkList('erasures', erasures);
  for (let i = 0; i < erasures.length; i++) {
    checkInteger('erasure', erasures[i], 0, length - 1);
    if (erasures.indexOf(erasures[i]) < i) refuse('erasure', 'listed once', erasures[i]);
  }
}
