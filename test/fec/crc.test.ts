import CRC32 from 'crc-32';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { crc, crc8Winmor, crc16M17, crc16Winmor, crc32 } from '../../src/fec/index.js';

const DIGITS = new TextEncoder().encode('123456789');
const anyData = fc.uint8Array({ maxLength: 200, size: 'max' });

test.each([
  ['crc32', crc32, 0xcbf43926],
  ['crc16-m17', crc16M17, 0x772b],
  ['crc16-winmor', crc16Winmor, 0x29b1],
  ['crc8-winmor', crc8Winmor, 0xfd],
  ['CRC-8/MAXIM-DOW', crc({ width: 8, polynomial: 0x31, reflected: true }), 0xa1],
  ['CRC-16/RIELLO', crc({ width: 16, polynomial: 0x1021, initial: 0xb2aa, reflected: true }), 0x63d0],
  ['CRC-24/OPENPGP', crc({ width: 24, polynomial: 0x864cfb, initial: 0xb704ce }), 0x21cf02],
  ['CRC-32/BZIP2', crc({ width: 32, polynomial: 0x04c11db7, initial: 0xffffffff, finalXor: 0xffffffff }), 0xfc891918],
])('%s has its catalogued check value', (_, code, check) => {
  expect(code.compute(DIGITS)).toBe(check);
});

test('crc32 agrees with the crc-32 package at every length', () => {
  fc.assert(fc.property(anyData, (data) => crc32.compute(data) === CRC32.buf(data) >>> 0));
});

test('a CRC that is not reflected agrees with long division', () => {
  fc.assert(
    fc.property(anyData, (data) => {
      let register = 0xffff;
      for (const byte of data) {
        register ^= byte << 8;
        for (let bit = 0; bit < 8; bit++) register = (register << 1) ^ (register & 0x8000 ? 0x15935 : 0);
      }
      expect(crc16M17.compute(data)).toBe(register);
    }),
  );
});

test('decode gives a copy of the data, and notices any changed byte', () => {
  const codes = fc.constantFrom(crc32, crc16M17, crc16Winmor, crc8Winmor);
  fc.assert(
    fc.property(codes, anyData, fc.nat(), fc.integer({ min: 1, max: 255 }), (code, data, at, change) => {
      const word = Buffer.from(code.encode(data));
      const result = code.decode(word);
      word[at % word.length] ^= change;
      expect(result).toEqual({ ok: true, value: data, corrected: 0 });
      expect(code.decode(word).error.code).toBe('bad-checksum');
    }),
  );
});

test('bad options and short words are refused', () => {
  expect(() => crc({ width: 12, polynomial: 1 })).toThrow('width must be one of 8, 16, 24, 32, but is 12');
  expect(() => crc({ width: 8, polynomial: 0x107 })).toThrow('polynomial');
  expect(() => crc32.compute('123')).toThrow('data must be a Uint8Array, but is "123"');
  expect(crc32.decode(new Uint8Array(3)).error.code).toBe('bad-length');
});
