import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromHex, toHex } from '../../src/core/hex.js';
import { canonicalCallsign, decodeCallsign, encodeCallsign, sessionIdOf } from '../../src/winmor/callsign.js';
import { failureOf, thrownBy } from '../support/errors.js';
import { callsigns } from './arbitraries.js';

test('each character is its ASCII code less 32, in 6 bits, and the SSID comes last', () => {
  // A 100001, B 100010, 1 010001, C 100011, D 100100, two spaces, ? 011111
  expect(toHex(encodeCallsign('AB1CD-15'))).toBe('86246390001f');
  expect(toHex(encodeCallsign('K8UGN5L'))).toBe('ad8d67b95b10');
});

test('the session ID is the CRC of both callsigns, caller first', () => {
  expect(sessionIdOf('N0CALL', 'AB1CD-15')).toBe(0x3dfa);
  expect(sessionIdOf('n0call-0', 'ab1cd-15')).toBe(0x3dfa);
  expect(sessionIdOf('AB1CD-15', 'N0CALL')).not.toBe(0x3dfa);
});

test('a callsign has one spelling', () => {
  expect(['ab1cd-0', 'ab1cd-07'].map((each) => canonicalCallsign('own', each))).toEqual(['AB1CD', 'AB1CD-7']);
});

test('round trip', () => {
  fc.assert(fc.property(callsigns, (callsign) => decodeCallsign(encodeCallsign(callsign)).value === callsign));
});

test.each(['', '-1', 'ABCDEFGH', 'AB1CD-16', 'AB1CD-', 'AB1CD/P', 'AB CD', 'AB1CD\n', 'ſ1A', '\u212a1A', 7, undefined])(
  'the encoder refuses %j',
  (callsign) => {
    expect(() => encodeCallsign(callsign)).toThrow(/^callsign must be 1 to 7 letters and digits/);
  },
);

test.each([
  ['000000000010', /^bad-format: .* letters and digits followed by spaces/],
  ['840463900010', /but is "A 1CD {2}"/],
  ['862463900000', 'bad-format: an SSID must be from 0 to 15, but is -16'],
  ['862463900020', 'bad-format: an SSID must be from 0 to 15, but is 16'],
  ['8624639000', 'bad-length: a callsign must be 6 bytes long, but is 5'],
])('the decoder refuses %s', (wire, message) => {
  expect(failureOf(decodeCallsign(fromHex(wire)))).toMatch(message);
});

test('arbitrary bytes are refused, or are the only spelling of their callsign', () => {
  fc.assert(
    fc.property(callsigns, fc.nat(5), fc.nat(255), (callsign, at, byte) => {
      const wire = encodeCallsign(callsign).fill(byte, at, at + 1);
      const result = decodeCallsign(wire);
      if (result.ok) expect(encodeCallsign(result.value)).toEqual(wire);
      else expect(result.error.code).toBe('bad-format');
    }),
  );
});

test.each([
  [() => sessionIdOf('', 'A'), 'caller must be'],
  [() => sessionIdOf('A', ''), 'target must be'],
  [() => decodeCallsign([]), 'wire must be a Uint8Array'],
])('a bad argument is named: %#', (call, message) => {
  expect(thrownBy(call)).toMatch(`bad-value: ${message}`);
});
