import type { Bytes } from '../core/arrays.js';
import type { Code } from './galois.js';

/** Writes to `parity` the remainder of (the first `length` symbols) × x^parity, highest degree first. */
export type Divider = (symbols: Uint8Array, length: number, parity: Uint8Array, offset: number) => void;

/** The product of (x − root) over the roots, highest degree first, without its leading 1. */
function generatorOf({ field: { exp, log, order }, parity: degree, firstRoot }: Code): Bytes {
  const product = new Uint8Array(degree + 1);
  product[0] = 1;
  for (let root = 1; root <= degree; root++) {
    for (let i = root; i > 0; i--) product[i] ^= exp[log[product[i - 1]] + ((firstRoot + root - 1) % order)];
  }
  return product.slice(1);
}

/** Row 256k + s is the remainder of s × x^(degree + k), packed four symbols to a word, for each k below `slices`. */
export function buildRows(code: Code, words: number, slices: number): Int32Array {
  const { exp, log, order } = code.field;
  const generator = generatorOf(code);
  const degree = code.parity;
  const rows = new Int32Array(slices * 256 * words);
  let power = generator;
  for (let k = 0; k < slices; k++) {
    for (let symbol = 1; symbol <= order; symbol++) {
      const row = (256 * k + symbol) * words;
      // Division is linear, so only a symbol of one bit needs any multiplying.
      const bit = symbol & -symbol;
      if (bit < symbol) {
        for (let i = 0; i < words; i++) rows[row + i] = rows[row - bit * words + i] ^ rows[(256 * k + bit) * words + i];
      } else {
        for (let i = 0; i < degree; i++) rows[row + (i >> 2)] |= exp[log[bit] + log[power[i]]] << (24 - 8 * (i & 3));
      }
    }
    const previous = power;
    power = generator.map((term, i) => (previous[i + 1] ?? 0) ^ exp[log[previous[0]] + log[term]]);
  }
  return rows;
}

/**
 * Division by the generator polynomial, which is all of encoding and all of decoding a clean word. It works like a
 * sliced CRC: four symbols go in at a time, and the remainder moves up by one 32-bit word.
 */
export function createDivider(code: Code): Divider {
  const degree = code.parity;
  const words = (degree + 3) >> 2;
  const rows = buildRows(code, words, 4);
  const register = new Int32Array(words + 1);

  return (symbols, length, parity, offset) => {
    register.fill(0);
    // Leading zeros change nothing, so a short first group makes the rest whole.
    let group = 0;
    let at = 0;
    while (at < (length & 3)) group = (group << 8) | symbols[at++];
    for (;;) {
      const top = register[0] ^ group;
      const a = (768 + (top >>> 24)) * words;
      const b = (512 + ((top >>> 16) & 0xff)) * words;
      const c = (256 + ((top >>> 8) & 0xff)) * words;
      const d = (top & 0xff) * words;
      for (let i = 0; i < words; i++) {
        register[i] = register[i + 1] ^ rows[a + i] ^ rows[b + i] ^ rows[c + i] ^ rows[d + i];
      }
      if (at === length) break;
      group = (symbols[at] << 24) | (symbols[at + 1] << 16) | (symbols[at + 2] << 8) | symbols[at + 3];
      at += 4;
    }
    for (let i = 0; i < degree; i++) parity[offset + i] = register[i >> 2] >>> (24 - 8 * (i & 3));
  };
}
