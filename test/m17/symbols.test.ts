import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bytesToSymbols, symbolsToBytes } from '../../src/m17/index.js';
import { sliceBytes } from '../../src/m17/symbols.js';
import { failureOf, thrownBy } from '../support/errors.js';

test('bytes come back from symbols that are off by less than 1', () => {
  fc.assert(
    fc.property(fc.uint8Array(), fc.integer({ min: -99, max: 99 }), (bytes, shift) => {
      expect(symbolsToBytes(bytesToSymbols(bytes).map((symbol) => symbol + shift / 100)).value).toEqual(bytes);
    }),
  );
});

test('takes any numbers, but only whole bytes', () => {
  expect([...symbolsToBytes(Float32Array.of(Infinity, -Infinity, 0, -0.1)).value]).toEqual([0b01_11_00_10]);
  expect(failureOf(symbolsToBytes(Float32Array.of(Number.NaN, 1, 1, 1)))).toBe(
    'bad-format: symbol 0 must be a number, but is NaN',
  );
  expect(failureOf(symbolsToBytes(new Float32Array(5)))).toMatch(/^bad-length: .* in fours .* there are 5/);
});

test('the dibits 01, 00, 10 and 11 are +3, +1, −1 and −3, as in table 1', () => {
  expect([...bytesToSymbols(Uint8Array.of(0b01_00_10_11))]).toEqual([3, 1, -1, -3]);
});

test('a byte can be cut from anywhere and either way up, and a tie goes to the inner level', () => {
  expect([...sliceBytes(Float32Array.of(9, -3, -2, 2, 3, 9), 1, 1, -1)]).toEqual([0b01_00_10_11]);
});

test.each([
  [() => symbolsToBytes([1, 1, 1, 1]), 'symbols must be a Float32Array'],
  [() => bytesToSymbols([1]), 'bytes must be a Uint8Array'],
])('a bad argument is named: %#', (call, message) => {
  expect(thrownBy(call)).toMatch(`bad-value: ${message}`);
});
