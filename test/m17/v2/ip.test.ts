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
  [{ kind: 'lstn', source: 'AB1CD', module: 'C' }, '4c53544e0000009fdd5143'],
  [{ kind: 'conn-interlink', source: 'AB1CD', modules: 'ACZ' }, `434f4e4e0000009fdd5141435a${'00'.repeat(24)}`],
  [{ kind: 'ackn-interlink', source: 'AB1CD', modules: 'A'.repeat(26) }, `41434b4e0000009fdd51${'41'.repeat(26)}00`],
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

test.each([
  ['zero', '0000'],
  ['link-setup', 'e932'],
])('a stream frame whose CRC is %s is read only when asked for, and flagged', (wrongCrc, crc) => {
  const payload = '000b16212c37424d58636e79848f9aa5';
  const wire = fromHex(`4d313720 1234 ffffffffffff 0000009fdd51 0005 ${'00'.repeat(14)} 0000 ${payload} ${crc}`);
  expect(decodeDatagram(wire).error).toMatchObject({
    code: 'bad-checksum',
    message: expect.stringContaining('lenientCrc'),
  });
  expect([wire, wire].map(decodeDatagram).map(({ ok }) => ok)).toEqual([false, false]);
  const { value } = decodeDatagram(wire, { lenientCrc: true });
  expect(value).toMatchObject({ ...addresses, streamId: 0x1234, payload: fromHex(payload), wrongCrc });
  expect(encodeDatagram(value)).toEqual(wire);
  expect(decodeDatagram(wire.with(53, 1), { lenientCrc: true }).error.code).toBe('bad-checksum');
  expect(decodeDatagram(encodeDatagram(stream), { lenientCrc: true }).value).toEqual(stream);
});

test('a list of modules ends at its first zero, and must have one', () => {
  const conn = (modules: string) => decodeDatagram(fromHex(`434f4e4e0000009fdd51${modules}`));
  expect(conn(`414200${'ee'.repeat(24)}`).value.modules).toBe('AB');
  for (const bad of ['41'.repeat(27), '00'.repeat(27), `61${'00'.repeat(26)}`, '31'])
    expect(conn(bad).error.code).toBe('bad-format');
  expect(conn('4142').error.message).toBe('"CONN" is 11 or 37 bytes long, but is 12');
  expect(() => encodeDatagram({ kind: 'conn-interlink', source: 'A', modules: '' })).toThrow('modules must be');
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
  const words = fc.constantFrom('', 'M17 ', 'M17P', 'CONN', 'LSTN', 'ACKN', 'PING', 'DISC');
  fc.assert(
    fc.property(words, fc.uint8Array({ maxLength: 60, size: 'max' }), (word, rest) => {
      const result = decodeDatagram(concatBytes([Buffer.from(word), rest]));
      return result.ok ? word === result.value.kind.slice(0, 4).toUpperCase() : result.error.name === 'CodecError';
    }),
  );
});
