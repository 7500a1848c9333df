import { expect, test } from 'vitest';
import { decodeHamming, encodeHamming } from '../../src/fec/index.js';

test('every word is systematic, corrects each single error and detects each double one', () => {
  for (let value = 0; value < 16; value++) {
    const word = encodeHamming(value);
    expect(word >> 4).toBe(value);
    expect(decodeHamming(word)).toEqual({ ok: true, value, corrected: 0 });
    for (let a = 0; a < 8; a++) {
      expect(decodeHamming(word ^ (1 << a))).toEqual({ ok: true, value, corrected: 1 });
      for (let b = 0; b < a; b++) expect(decodeHamming(word ^ (1 << a) ^ (1 << b)).error.code).toBe('uncorrectable');
    }
  }
});

test('the code is linear, with the rows 1e, 27, 4b and 8d', () => {
  for (let value = 0; value < 16; value++) {
    const sum = [0x1e, 0x27, 0x4b, 0x8d].reduce((word, row, bit) => word ^ ((value >> bit) & 1 ? row : 0), 0);
    expect(encodeHamming(value)).toBe(sum);
  }
});

test.each([-1, 16, 1.5, Number.NaN])('%d is refused', (value) => {
  expect(() => encodeHamming(value)).toThrow('value must be a whole number from 0 to 15');
});
