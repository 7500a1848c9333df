import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  decodeSuperframe,
  encodePacket,
  encodeStartStream,
  encodeSuperframe,
} from '../../../src/m17/draft2020/index.js';
import { chunkOf, hasGoodCrc } from '../../../src/m17/draft2020/superframe.js';
import { failureOf, thrownBy } from '../../support/errors.js';
import { addresses } from '../../support/m17-air.js';
import { bytesOf, callsign, voiceStart, withBitFlipped } from '../../support/m17-values.js';

test('it is the Start Stream packet from its destination on, a zero, and preamble', () => {
  const packet = encodePacket({ ...addresses, type: 0, payload: encodeStartStream(voiceStart) });
  expect([...encodeSuperframe({ ...addresses, start: voiceStart })]).toEqual([
    ...packet.subarray(12),
    0,
    0x77,
    0x77,
    0x77,
    0x77,
  ]);
});

test('round trip, and any wrong bit is refused', () => {
  fc.assert(
    fc.property(callsign, callsign, fc.nat(319), (destination, source, bit) => {
      const wire = encodeSuperframe({ destination, source, start: voiceStart });
      expect(decodeSuperframe(wire).value).toEqual({ destination, source, start: voiceStart });
      expect(decodeSuperframe(withBitFlipped(wire, bit)).ok).toBe(false);
    }),
  );
});

test('arbitrary bytes give an error', () => {
  fc.assert(fc.property(fc.oneof(fc.uint8Array(), bytesOf(40)), (wire) => !decodeSuperframe(wire).ok));
});

/** A superframe that repeats a packet of this type. */
const around = (type: number) =>
  Uint8Array.of(
    ...encodePacket({ ...addresses, type, payload: new Uint8Array(16) }).subarray(12),
    0,
    0x77,
    0x77,
    0x77,
    0x77,
  );

test.each([
  [() => around(0).subarray(1), 'bad-length: a superframe is 40 bytes long, but is 39'],
  [() => around(0).with(35, 1), 'bad-format: a superframe must end in a zero and four bytes of 0x77'],
  [() => around(1), 'bad-format: a stream starts with packet type 0, but this is 1'],
])('a wrong field is named: %#', (wire, error) => {
  expect(failureOf(decodeSuperframe(wire()))).toMatch(error);
});

test('the quick check covers the 35 bytes of the packet', () => {
  const wire = around(0);
  expect([0, 34, 35].map((at) => hasGoodCrc(withBitFlipped(wire, 8 * at)))).toEqual([false, false, true]);
});

test.each([
  [1, 0],
  [2, 4],
  [10, 36],
  [11, 0],
  [65_535, 16],
])('frame %i has the four bytes from %i', (sequence, at) => {
  const places = Uint8Array.from({ length: 40 }, (_, i) => i);
  expect([...chunkOf(places, sequence)]).toEqual([at, at + 1, at + 2, at + 3]);
});

test.each([
  [() => encodeSuperframe(null), 'setup must be an object'],
  [() => decodeSuperframe([]), 'wire must be a Uint8Array'],
])('a bad argument is named: %#', (call, message) => {
  expect(thrownBy(call)).toMatch(`bad-value: ${message}`);
});
