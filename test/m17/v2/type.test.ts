import { expect, test } from 'vitest';
import { packType, unpackType } from '../../../src/m17/v2/index.js';

test.each([
  [{ mode: 'stream', dataType: 'voice' }, 0x0005],
  [{ mode: 'stream', dataType: 'data', encryption: 'scrambler', subtype: 1 }, 0x002b],
  [{ mode: 'stream', dataType: 'voice+data', encryption: 'aes', subtype: 2, signed: true }, 0x0857],
  [{ mode: 'packet', can: 15 }, 0x0780],
])('%j', (fields, type) => {
  expect(packType(fields)).toBe(type);
  expect(unpackType(type)).toMatchObject(fields);
});

test('every value of the twelve defined bits makes the round trip', () => {
  const all = Array.from({ length: 0x1000 }, (_, type) => type);
  expect(all.map((type) => packType(unpackType(type | 0xf000)))).toEqual(all);
});

test.each([{ can: 16 }, { subtype: 4 }, { mode: 'bert' }, { signed: 1 }])('refuses %j', (fields) => {
  expect(() => packType(fields)).toThrow(`${Object.keys(fields)} must be`);
});
