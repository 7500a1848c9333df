import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromHex, toHex } from '../../../src/core/hex.js';
import { decodePacket, encodePacket } from '../../../src/m17/draft2020/index.js';
import { failureOf, thrownBy } from '../../support/errors.js';
import { addresses } from '../../support/m17-air.js';
import { callsign, withBitFlipped } from '../../support/m17-values.js';

const packets = fc.record({ destination: callsign, source: callsign, type: fc.nat(255), payload: fc.uint8Array() });

const beacon = { ...addresses, type: 1, payload: fromHex('c0ffee') };
const body = 'ffffffffffff 0000009fdd51 0003 01 c0ffee'.replaceAll(' ', '');
const sent = fromHex(`${'77'.repeat(8)}32430000${body}${crc32(fromHex(body)).toString(16)}`);

test("the fields lie as section III.1.1 has them, under zlib's CRC from the destination on", () => {
  expect(toHex(encodePacket(beacon))).toBe(toHex(sent));
});

test.each([
  [sent.subarray(0, 30), 'bad-length: a packet is at least 31 bytes long, but is 30'],
  [sent.with(7, 0x0a), 'bad-format: preamble must be all 0x77, but has 0x0a'],
  [sent.with(9, 0), 'bad-format: sync word must be 0x3243, but is 0x3200'],
  [sent.with(11, 1), 'bad-format: packet indicator must be 0, but is 1'],
  [sent.with(25, 2), 'bad-length: length is 2, but the payload has 3 bytes'],
  [sent.with(27, 0), 'bad-checksum: '],
])('a wrong field is named: %#', (wire, error) => {
  expect(failureOf(decodePacket(wire))).toMatch(error);
});

test('round trip, and any wrong bit or missing byte is refused', () => {
  fc.assert(
    fc.property(packets, fc.nat(), (packet, at) => {
      const wire = encodePacket(packet);
      expect(decodePacket(wire).value).toEqual(packet);
      expect(decodePacket(withBitFlipped(wire, at)).ok).toBe(false);
      expect(decodePacket(wire.subarray(0, at % wire.length)).error.code).toBe('bad-length');
    }),
  );
});

test('arbitrary bytes give an error', () => {
  fc.assert(fc.property(fc.uint8Array({ size: 'medium' }), (wire) => !decodePacket(wire).ok));
});

test('the payload may have 65,535 bytes and no more', () => {
  const packet = (length: number) => ({ ...addresses, type: 1, payload: new Uint8Array(length) });
  expect(decodePacket(encodePacket(packet(65535))).value.payload).toHaveLength(65535);
  expect(() => encodePacket(packet(65536))).toThrow('payload must be 0 to 65535 bytes');
});

test.each([
  [() => encodePacket(null), 'packet must be an object'],
  [() => encodePacket({ ...beacon, type: 256 }), 'type must be a whole number from 0 to 255'],
  [() => decodePacket([]), 'wire must be a Uint8Array'],
])('a bad argument is named: %#', (call, message) => {
  expect(thrownBy(call)).toMatch(`bad-value: ${message}`);
});
