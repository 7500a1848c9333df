import fc from 'fast-check';
import { expect, test } from 'vitest';
import { concatBytes } from '../../../src/core/bytes.js';
import { fromHex, toHex } from '../../../src/core/hex.js';
import { crc16M17 } from '../../../src/fec/index.js';
import { decodeDatagram, encodeDatagram } from '../../../src/m17/v2/index.js';
import { addresses } from '../../support/m17-air.js';
import { withBitFlipped } from '../../support/m17-values.js';

const setup = { ...addresses, type: 5, meta: new Uint8Array(14).fill(0xee) };
const lsd = `ffffffffffff 0000009fdd51 0005 ${'ee'.repeat(14)}`;
const withCrc = (hex: string) => toHex(crc16M17.encode(fromHex(hex)));
const stream = {
  kind: 'stream',
  streamId: 0xcafe,
  ...setup,
  frameNumber: 0x1234,
  last: true,
  payload: new Uint8Array(16).fill(0x11),
};
const packet = { kind: 'packet', ...setup, protocol: 5, payload: Uint8Array.of(0x41, 0) };

test.each([
  [stream, withCrc(`4d313720 cafe ${lsd} 9234 ${'11'.repeat(16)}`)],
  [packet, `4d313750${withCrc(lsd)}${withCrc('05 4100')}`],
  [{ kind: 'conn', source: 'AB1CD', module: 'C' }, '434f4e4e0000009fdd5143'],
  [{ kind: 'ackn' }, '41434b4e'],
  [{ kind: 'nack' }, '4e41434b'],
  [{ kind: 'ping', source: 'AB1CD' }, '50494e470000009fdd51'],
  [{ kind: 'pong', source: 'AB1CD' }, '504f4e470000009fdd51'],
  [{ kind: 'disc', source: 'AB1CD' }, '444953430000009fdd51'],
  [{ kind: 'disc' }, '44495343'],
])('has the layout of the specification: %#', (value, hex) => {
  expect(toHex(encodeDatagram(value))).toBe(hex);
  expect(decodeDatagram(fromHex(hex)).value).toEqual(value);
});

test('any wrong bit in a stream frame or a packet is refused', () => {
  fc.assert(
    fc.property(
      fc.constantFrom(stream, packet),
      fc.nat(),
      (value, bit) => !decodeDatagram(withBitFlipped(encodeDatagram(value), bit)).ok,
    ),
  );
});

test('arbitrary bytes after any magic word never throw', () => {
  const words = fc.constantFrom('', 'M17 ', 'M17P', 'CONN', 'ACKN', 'PING', 'DISC');
  fc.assert(
    fc.property(words, fc.uint8Array({ maxLength: 60, size: 'max' }), (word, rest) => {
      const result = decodeDatagram(concatBytes([Buffer.from(word), rest]));
      return result.ok ? word === result.value.kind.toUpperCase() : result.error.name === 'CodecError';
    }),
  );
});
