import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodePacket, encodePacket } from '../../../src/m17/draft2020/index.js';
import { addresses } from '../../support/m17-air.js';
import { callsign, withBitFlipped } from '../../support/m17-values.js';

const packets = fc.record({ destination: callsign, source: callsign, type: fc.nat(255), payload: fc.uint8Array() });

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
