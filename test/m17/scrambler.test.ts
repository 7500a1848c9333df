import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scramble } from '../../src/m17/index.js';

const options = fc
  .constantFrom(8, 16, 24)
  .chain((bits) => fc.record({ bits: fc.constant(bits), seed: fc.integer({ min: 1, max: 2 ** bits - 1 }) }));

test('undoes itself, and an offset skips that many bytes', () => {
  fc.assert(
    fc.property(options, fc.uint8Array({ maxLength: 300, size: 'max' }), fc.nat(300), (key, data, offset) => {
      const scrambled = scramble(data, key);
      expect(scramble(scrambled.subarray(offset), { ...key, offset })).toEqual(data.subarray(offset));
    }),
  );
});

// A period of 2ⁿ − 1 bits divides as many bytes, and a shorter period would divide one of these parts of it.
test.each([
  [8, [3, 5, 17]],
  [16, [3, 5, 17, 257]],
  [24, [3, 5, 7, 13, 17, 241]],
])('the register of %i bits has the full period', (bits, primes) => {
  const period = 2 ** bits - 1;
  const keystream = (offset: number, length = 4) => scramble(new Uint8Array(length), { bits, seed: 1, offset });
  expect(keystream(period - 1, 5).subarray(1)).toEqual(keystream(0));
  for (const prime of primes) expect(keystream(period / prime)).not.toEqual(keystream(0));
});

test.each([{ bits: 12 }, { seed: 0 }, { seed: 256 }, { seed: 1.5 }, { offset: -1 }])('refuses %j', (change) => {
  expect(() => scramble(new Uint8Array(1), { bits: 8, seed: 1, ...change })).toThrow(`${Object.keys(change)} must be`);
});

// Table 2 and figures 2 to 4 of the draft: the XOR of the tapped bits is both the output and the new lowest bit.
test.each([
  [8, [8, 6, 5, 4]],
  [16, [16, 15, 13, 4]],
  [24, [24, 23, 22, 17]],
])('the register of %i bits has the taps %j', (bits, taps) => {
  let register = 0xa5;
  const expected = new Uint8Array(8);
  for (let i = 0; i < 64; i++) {
    const bit = taps.reduce((sum, tap) => sum ^ ((register >> (tap - 1)) & 1), 0);
    register = (register << 1) | bit;
    expected[i >> 3] |= bit << (7 - (i & 7));
  }
  expect(scramble(new Uint8Array(8), { bits, seed: 0xa5 })).toEqual(expected);
});

test('the data and the options are checked', () => {
  expect(() => scramble([1], { bits: 8, seed: 1 })).toThrow('data must be a Uint8Array');
  expect(() => scramble(new Uint8Array(1))).toThrow('options must be an object');
});
