import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createRandom } from '../../src/core/random.js';
import { reedSolomon } from '../../src/fec/index.js';

/** A word of any code and length. */
const words = fc.tuple(fc.constantFrom(4, 8), fc.nat()).map(([symbolBits, seed]) => {
  const random = createRandom(seed);
  const longest = 2 ** symbolBits - 1;
  const parity = random.integer(1, random.pick([6, longest - 1]));
  const data = random.bytes(random.integer(1, longest - parity)).map((byte) => byte & longest);
  const firstRoot = random.pick([undefined, random.integer(0, longest - 1)]);
  const code = reedSolomon({ symbolBits, parity, firstRoot });
  return { firstRoot, random, symbolBits, longest, parity, data, code, word: code.encode(data) };
});

const distance = (a, b) => a.filter((symbol, i) => symbol !== b[i]).length;

/** Shift-and-add multiplication, which shares nothing with the library's tables. */
function multiply(a, b, bits) {
  let product = 0;
  for (let i = bits - 1; i >= 0; i--) {
    product = (product << 1) ^ (product >> (bits - 1) ? { 4: 0x13, 8: 0x11d }[bits] : 0) ^ ((b >> i) & 1 ? a : 0);
  }
  return product;
}

test('a word is its data and then parity, with roots from α¹ or from the power given', () => {
  fc.assert(
    fc.property(words, ({ symbolBits, parity, firstRoot = 1, data, word }) => {
      expect(word.subarray(0, -parity)).toEqual(data);
      const values = new Set();
      const first = Array(firstRoot)
        .fill(2)
        .reduce((power) => multiply(power, 2, symbolBits), 1);
      for (let i = 0, root = first; i < parity; i++, root = multiply(root, 2, symbolBits)) {
        values.add(word.reduce((sum, symbol) => multiply(sum, root, symbolBits) ^ symbol, 0));
      }
      expect(values).toEqual(new Set([0]));
    }),
  );
});

test('corrects errors and erasures up to the limit, and counts the symbols that were wrong', () => {
  fc.assert(
    fc.property(words, fc.boolean(), ({ random, longest, parity, data, code, word }, atLimit) => {
      const erased = random.pick([0, parity, random.integer(0, parity)]);
      const errors = atLimit ? (parity - erased) >> 1 : random.integer(0, (parity - erased) >> 1);
      const places = random.distinct(erased + errors, word.length);
      const damaged = Buffer.from(word);
      for (const [i, at] of places.entries()) damaged[at] ^= random.integer(i < erased ? 0 : 1, longest);
      const before = Buffer.from(damaged);
      const result = code.decode(damaged, places.slice(0, erased));
      expect(result).toEqual({ ok: true, value: data, corrected: distance(word, damaged) });
      expect(damaged).toEqual(before);
    }),
    { numRuns: 2000 },
  );
});

test('whatever it accepts of arbitrary symbols is a code word within the limit', () => {
  const outcomes = new Set();
  fc.assert(
    fc.property(words, ({ random, longest, parity, code, word }) => {
      const noise = random.bytes(word.length).map((byte) => byte & longest);
      const erasures = random.distinct(random.integer(0, parity), word.length);
      const result = code.decode(noise, erasures);
      outcomes.add(result.error?.code);
      if (!result.ok) return;
      const nearest = code.encode(result.value);
      const errors = nearest.filter((symbol, i) => symbol !== noise[i] && !erasures.includes(i)).length;
      expect(2 * errors + erasures.length).toBeLessThanOrEqual(parity);
      expect(result.corrected).toBe(distance(nearest, noise));
    }),
    { numRuns: 3000 },
  );
  expect(outcomes).toEqual(new Set([undefined, 'uncorrectable']));
});

test('a word that cannot be one is a failure, and a bad argument throws', () => {
  const code = reedSolomon({ symbolBits: 4, parity: 4 });
  expect(code.decode(new Uint8Array(4)).error.code).toBe('bad-length');
  expect(code.decode(new Uint8Array(16)).error.code).toBe('bad-length');
  expect(code.decode(Uint8Array.of(0, 16, 0, 0, 0)).error.message).toBe('symbol 1 must be at most 15, but is 16');
  expect(code.decode(new Uint8Array(9), [0, 1, 2, 3, 4]).error.code).toBe('uncorrectable');
  expect(() => code.decode(new Uint8Array(9), [9])).toThrow('erasure must be a whole number from 0 to 8');
  expect(() => code.decode(new Uint8Array(9), [2, 2])).toThrow('listed once');
  expect(() => code.encode(Uint8Array.of(16))).toThrow('data[0]');
  expect(() => code.encode(new Uint8Array(12))).toThrow('data must be 1 to 11 bytes long, but is 12');
  expect(() => reedSolomon({ symbolBits: 4, parity: 15 })).toThrow('parity');
  expect(() => reedSolomon({ symbolBits: 4, parity: 2, firstRoot: 15 })).toThrow('firstRoot');
});

test("coding into the caller's array gives ardopcf's parity, in place too, and refuses another length", () => {
  const code = reedSolomon({ symbolBits: 8, parity: 4, firstRoot: 251 });
  const word = Buffer.from('b908e1b2c01086246390001f00000000', 'hex');
  const data = word.subarray(0, 12);
  code.encodeInto(data, word);
  expect(word.toString('hex', 12)).toBe('6383e904');
  word[1] = 0xff;
  expect(code.decodeInto(word, data)).toMatchObject({ ok: true, corrected: 1 });
  expect(word.toString('hex')).toBe('b908e1b2c01086246390001f6383e904');
  expect(() => code.encodeInto(data, new Uint8Array(17))).toThrow('word must be 16 bytes long');
  expect(() => code.decodeInto(word, new Uint8Array(11))).toThrow('data must be 12 bytes long');
});
