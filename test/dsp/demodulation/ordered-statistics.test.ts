import { expect, test } from 'vitest';
import { createRandom } from '../../../src/core/random.js';
import { createErrorSolver } from '../../../src/dsp/demodulation/ordered-statistics.js';
import { reedSolomon } from '../../../src/fec/index.js';

const code = reedSolomon({ symbolBits: 8, parity: 6 });
const bit = (index: number, length = 30) =>
  new Uint8Array(length).fill(0x80 >> (index & 7), index >> 3, (index >> 3) + 1);
const xor = (a, b) => a.map((byte, i) => byte ^ b[i]);
const solve = createErrorSolver(
  new Uint8Array(30),
  Array.from({ length: 8 * 24 }, (_, i) => code.encode(bit(i, 24))),
);
const random = createRandom(1);

test('it mends one unknown bit in each of 24 bytes, where 6 parity bytes could erase only 6', () => {
  const word = code.encode(random.bytes(24));
  const patterns = Array.from({ length: 24 }, (_, i) => [8 * i + (i % 7)]);
  const heard = patterns
    .filter((_, i) => i % 2)
    .map(([index]) => bit(index))
    .reduce(xor, word);
  expect(solve(heard, [patterns[0], ...patterns]).word).toEqual(word);
  expect(solve(xor(heard, bit(239)), patterns)).toBeUndefined();
});

test('a random word has a solution too, but one of 48 − s bits at most once in 2ˢ', () => {
  const patterns = random.distinct(100, 240).map((index) => [index]);
  const lengths = Array.from({ length: 400 }, () => solve(random.bytes(30), patterns).bits);
  expect(lengths.filter((bits) => bits <= 48 - 4).length).toBeLessThan(400 / 2 ** 4);
  expect(Math.min(...lengths)).toBeGreaterThan(36);
});
