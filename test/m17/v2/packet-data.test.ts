import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromHex } from '../../../src/core/hex.js';
import { crc16M17 } from '../../../src/fec/index.js';
import { decodePacketData, encodePacketData, smsData } from '../../../src/m17/v2/index.js';

const payload = Uint8Array.of(1, 2);

test.each([0, 0x7f, 0x80, 0x7ff, 0x800, 0xffff, 0x10000, 0x10ffff])('specifier %i is its UTF-8', (protocol) => {
  const specifier = new TextEncoder().encode(String.fromCodePoint(protocol));
  expect(encodePacketData({ protocol, payload }).subarray(0, -4)).toEqual(specifier);
});

test('round trip', () => {
  fc.assert(
    fc.property(fc.nat(2 ** 21 - 1), fc.nat(21), fc.uint8Array(), (value, shift, payload) => {
      const data = { protocol: value >> shift, payload };
      expect(decodePacketData(encodePacketData(data)).value).toEqual(data);
    }),
  );
});

test.each(['80', 'c080', 'c2', 'c241', 'f888808080', 'ff'])('refuses the specifier %s', (hex) => {
  expect(decodePacketData(crc16M17.encode(fromHex(hex))).error.code).toBe('bad-format');
});

test('arbitrary bytes under a good CRC give an error or those same bytes', () => {
  fc.assert(
    fc.property(fc.uint8Array(), (bytes) => {
      const wire = crc16M17.encode(bytes);
      const result = decodePacketData(wire);
      if (result.ok) expect(encodePacketData(result.value)).toEqual(wire);
      else expect(result.error.code).toMatch(/bad-length|bad-format/);
    }),
  );
});

test('an SMS ends in a zero, and so cannot hold one', () => {
  expect(smsData('é')).toEqual({ protocol: 5, payload: Uint8Array.of(0xc3, 0xa9, 0) });
  expect(encodePacketData(smsData('x'.repeat(821)))).toHaveLength(825);
  expect(() => smsData('x'.repeat(822))).toThrow('0 to 821 bytes');
  expect(() => smsData('a\0b')).toThrow('U+0000');
});
