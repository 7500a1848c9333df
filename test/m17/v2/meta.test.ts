import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromHex, toHex } from '../../../src/core/hex.js';
import { decodeMeta, encodeMeta, textBlocks } from '../../../src/m17/v2/index.js';
import { TextCollector } from '../../../src/m17/v2/meta.js';
import { bytesOf } from '../../support/m17-values.js';

const station = { kind: 'gnss', dataSource: 1, stationType: 2 };

test('a position and callsigns are what libm17 1.1.9 writes', () => {
  const position = { ...station, latitude: -90, longitude: 180, altitude: 110.5, speed: 88.5, bearing: 300, radius: 3 };
  const callsigns = { kind: 'callsigns', originator: 'AB1CD', reflector: 'M17-M17 C' };
  expect(toHex(encodeMeta(position))).toBe('12f72c8000017fffff04c50b1000');
  expect(decodeMeta(fromHex('12f72c8000017fffff04c50b1000'), { subtype: 1 }).value).toEqual(position);
  expect(toHex(encodeMeta(callsigns))).toBe('0000009fdd511202bccecaed0000');
});

test('a bearing goes up to 359 degrees, in both directions', () => {
  // Byte 1 has the velocity flag and the bearing's top bit, and byte 2 its other eight: 359 is 0x167.
  const wireWith = (low) => `1221${low}${'00'.repeat(11)}`;
  expect(toHex(encodeMeta({ ...station, speed: 0, bearing: 359 }))).toBe(wireWith('67'));
  expect(decodeMeta(fromHex(wireWith('67')), { subtype: 1 }).value.bearing).toBe(359);
  expect(() => encodeMeta({ ...station, speed: 0, bearing: 360 })).toThrow(
    'bearing must be a whole number from 0 to 359',
  );
  expect(decodeMeta(fromHex(wireWith('68')), { subtype: 1 }).error.message).toBe(
    'bearing must be 0 to 359, but is 360',
  );
});

test('a position comes back within half a step', () => {
  const degrees = (range: number) => fc.integer({ min: -range * 1e6, max: range * 1e6 }).map((micro) => micro / 1e6);
  fc.assert(
    fc.property(degrees(90), degrees(180), (latitude, longitude) => {
      const back = decodeMeta(encodeMeta({ ...station, latitude, longitude }), { subtype: 1 }).value;
      expect(Math.abs(back.latitude - latitude)).toBeLessThanOrEqual(45.001 / 0x7fffff);
      expect(Math.abs(back.longitude - longitude)).toBeLessThanOrEqual(90.001 / 0x7fffff);
      expect(back).not.toHaveProperty('altitude');
    }),
  );
});

test('text blocks have the control bytes of section 3.2.2, and spaces fill the last', () => {
  const wires = textBlocks('x'.repeat(27)).map((block) => toHex(encodeMeta(block)));
  expect(wires.map((wire) => wire.slice(0, 2))).toEqual(['71', '72', '74']);
  expect(wires[2]).toBe(`7478${'20'.repeat(12)}`);
  expect(() => textBlocks('é'.repeat(27))).toThrow('1 to 52 bytes');
  expect(() => textBlocks('\ud83d')).toThrow('well-formed');
});

test('blocks are joined in any order, across a split character, and a new text starts afresh', () => {
  const collector = new TextCollector();
  const [a, b] = textBlocks('twelve bytesé and more');
  const [c, d] = textBlocks('another text, just as long');
  expect([b, b, a, b, c, d].map((block) => collector.add(block))).toEqual([
    undefined,
    undefined,
    'twelve bytesé and more',
    undefined,
    undefined,
    'another text, just as long',
  ]);
});

test('arbitrary bytes give an error or a value that can be sent again', () => {
  fc.assert(
    fc.property(fc.oneof(fc.uint8Array(), bytesOf(14)), fc.constantFrom(0, 1, 3), (wire, subtype) => {
      const result = decodeMeta(wire, { subtype });
      if (result.ok) expect(decodeMeta(encodeMeta(result.value), { subtype })).toEqual(result);
      else expect(result.error.code).toMatch(/bad-length|bad-format|unsupported/);
    }),
  );
});
