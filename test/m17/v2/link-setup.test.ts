import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeSetup, encodeSetup } from '../../../src/m17/v2/index.js';
import { bytesOf, callsign, withBitFlipped } from '../../support/m17-values.js';

test('round trip, and any wrong bit is refused', () => {
  const setups = fc.record({ destination: callsign, source: callsign, type: fc.nat(0xffff), meta: bytesOf(14) });
  fc.assert(
    fc.property(setups, fc.nat(239), (setup, bit) => {
      expect(decodeSetup(encodeSetup(setup)).value).toEqual(setup);
      expect(decodeSetup(withBitFlipped(encodeSetup(setup), bit)).error.code).toBe('bad-checksum');
    }),
  );
});

test('arbitrary bytes give an error', () => {
  fc.assert(fc.property(fc.oneof(fc.uint8Array(), bytesOf(30)), (wire) => !decodeSetup(wire).ok));
});
