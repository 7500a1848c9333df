import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toHex } from '../../../src/core/hex.js';
import { decodeStartStream, encodeStartStream } from '../../../src/m17/draft2020/index.js';
import { failureOf, thrownBy } from '../../support/errors.js';
import { bytesOf, voiceStart } from '../../support/m17-values.js';

test('the fields are in the order of the draft', () => {
  const start = {
    ...voiceStart,
    encryptionType: 0x21,
    encryptionSubtype: 2,
    keyIndex: 0xdeadbeef,
    paddingType: 1,
    paddingSubtype: 9,
  };
  expect(toHex(encodeStartStream(start))).toBe('00c2003200210002deadbeef00010009');
});

test('any 16 bytes make the round trip, and no other length decodes', () => {
  fc.assert(
    fc.property(bytesOf(16), (wire) => void expect(encodeStartStream(decodeStartStream(wire).value)).toEqual(wire)),
  );
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 20 }), (wire) => decodeStartStream(wire).ok === (wire.length === 16)),
  );
});

test('a wrong length is named', () => {
  expect(failureOf(decodeStartStream(new Uint8Array(15)))).toBe('bad-length: Start Stream is 16 bytes long, but is 15');
});

test.each([
  [() => encodeStartStream(null), 'start must be an object'],
  [() => decodeStartStream([]), 'payload must be a Uint8Array'],
])('a bad argument is named: %#', (call, message) => {
  expect(thrownBy(call)).toMatch(`bad-value: ${message}`);
});
