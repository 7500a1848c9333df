import fc from 'fast-check';
import { expect, test } from 'vitest';
import { countOnes } from '../../src/core/bits.js';
import { createRandom } from '../../src/core/random.js';
import { decodeGolay, decodeSoftGolay, encodeGolay } from '../../src/fec/index.js';

const words = Array.from({ length: 4096 }, (_, value) => encodeGolay(value));
const withErrors = (min: number, max: number) =>
  fc.tuple(fc.nat(4095), fc.uniqueArray(fc.nat(23), { minLength: min, maxLength: max }));
const flip = (value: number, bits: number[]) => bits.reduce((word, bit) => word ^ (1 << bit), words[value]);

test('has the weights of the extended Golay code', () => {
  const counts = {};
  for (const word of words) counts[countOnes(word)] = (counts[countOnes(word)] ?? 0) + 1;
  expect(counts).toEqual({ 0: 1, 8: 759, 12: 2576, 16: 759, 24: 1 });
});

test('corrects three wrong bits and detects four', () => {
  fc.assert(
    fc.property(withErrors(0, 3), ([value, bits]) => {
      expect(decodeGolay(flip(value, bits))).toEqual({ ok: true, value, corrected: bits.length });
    }),
  );
  fc.assert(
    fc.property(withErrors(4, 4), ([value, bits]) => {
      expect(decodeGolay(flip(value, bits)).error.code).toBe('uncorrectable');
    }),
  );
});

test.each([10, 25, 40, 300])('soft decoding is maximum likelihood, with noise of %i on ±30', (deviation) => {
  const random = createRandom(deviation);
  for (let round = 0; round < 150; round++) {
    const sent = random.pick(words);
    const soft = Int8Array.from({ length: 24 }, (_, i) =>
      Math.max(-128, Math.min(127, ((sent >> (23 - i)) & 1 ? 30 : -30) + deviation * random.gaussian())),
    );
    const score = (word: number) => {
      let sum = 0;
      for (let i = 0; i < 24; i++) sum += ((word >> (23 - i)) & 1) * soft[i];
      return sum;
    };
    expect(score(words[decodeSoftGolay(soft).value])).toBe(Math.max(...words.map(score)));
  }
});

test('soft decoding restores seven erasures, and counts only overruled bits', () => {
  const soft = Int8Array.from({ length: 24 }, (_, i) => (i < 7 ? 0 : (words[0xabc] >> (23 - i)) & 1 ? 50 : -50));
  expect(decodeSoftGolay(soft)).toEqual({ ok: true, value: 0xabc, corrected: 0 });
});

test('refuses what does not fit', () => {
  expect(() => encodeGolay(4096)).toThrow('0 to 4095');
  expect(() => decodeGolay(2 ** 24)).toThrow('word must be');
  expect(decodeSoftGolay(new Int8Array(23)).error.code).toBe('bad-length');
});
