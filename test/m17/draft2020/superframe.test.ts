import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  decodeSuperframe,
  encodePacket,
  encodeStartStream,
  encodeSuperframe,
} from '../../../src/m17/draft2020/index.js';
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
