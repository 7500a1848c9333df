import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bytesToSymbols, symbolsToBytes } from '../../src/m17/index.js';

test('bytes come back from symbols that are off by less than 1', () => {
  fc.assert(
    fc.property(fc.uint8Array(), fc.integer({ min: -99, max: 99 }), (bytes, shift) => {
      expect(symbolsToBytes(bytesToSymbols(bytes).map((symbol) => symbol + shift / 100)).value).toEqual(bytes);
    }),
  );
});

test('takes any numbers, but only whole bytes', () => {
  expect([...symbolsToBytes(Float32Array.of(Infinity, -Infinity, 0, -0.1)).value]).toEqual([0b01_11_00_10]);
  expect(symbolsToBytes(Float32Array.of(1, 1, Number.NaN, 1)).error.message).toContain('symbol 2');
  expect(symbolsToBytes(new Float32Array(5)).error.code).toBe('bad-length');
  expect(() => symbolsToBytes([1, 1, 1, 1])).toThrow('Float32Array');
});
