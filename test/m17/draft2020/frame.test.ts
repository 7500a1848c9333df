import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromHex, toHex } from '../../../src/core/hex.js';
import { isIntact, sequenceAfter } from '../../../src/m17/draft2020/frame.js';
import { decodeFrame, encodeFrame } from '../../../src/m17/draft2020/index.js';
import { failureOf, thrownBy } from '../../support/errors.js';
import { bytesOf, withBitFlipped } from '../../support/m17-values.js';

const frames = fc.record({ sequence: fc.integer({ min: 1, max: 65535 }), payload: bytesOf(84), chunk: bytesOf(4) });

const frame = { sequence: 0x0102, payload: new Uint8Array(84).fill(0xab), chunk: fromHex('c1c2c3c4') };
const crcOf = (sequence: string) => crc32(fromHex(`${sequence}${'ab'.repeat(84)}00000000c1c2c3c4`)).toString(16);
const wireOf = (sequence: string, crc = crcOf(sequence), sync = '3243') =>
  fromHex(`${sync}${sequence}${'ab'.repeat(84)}${crc}c1c2c3c4`);

test("the fields lie as section III.2.1 has them, under zlib's CRC with zeros in its own place", () => {
  expect(toHex(encodeFrame(frame))).toBe(toHex(wireOf('0102')));
});

test('a frame is tried under another sequence number than its own, but never under 0', () => {
  expect(isIntact(wireOf('ffff', crcOf('0102')), 0x0102)).toBe(true);
  expect(isIntact(wireOf('0000'), 0)).toBe(false);
});

test.each([
  [() => wireOf('0102').subarray(1), 'bad-length: a frame is 96 bytes long, but is 95'],
  [() => wireOf('0102', undefined, '0243'), 'bad-format: sync word must be 0x3243, but is 0x0243'],
  [() => wireOf('0000'), 'bad-format: sequence must be from 1 to 65535, but is 0, as in a packet'],
  [() => wireOf('0102', '00000001'), `bad-checksum: CRC is 0x00000001, but the frame gives 0x${crcOf('0102')}`],
])('a wrong field is named: %#', (wire, error) => {
  expect(failureOf(decodeFrame(wire()))).toBe(error);
});

test('round trip, and any wrong bit is refused', () => {
  fc.assert(
    fc.property(frames, fc.nat(767), (frame, bit) => {
      const wire = encodeFrame(frame);
      expect(decodeFrame(wire).value).toEqual(frame);
      expect(decodeFrame(withBitFlipped(wire, bit)).ok).toBe(false);
    }),
  );
});

test('arbitrary bytes give an error', () => {
  fc.assert(fc.property(fc.oneof(fc.uint8Array(), bytesOf(96)), (wire) => !decodeFrame(wire).ok));
});

test('the value does not alias a Buffer', () => {
  const wire = Buffer.from(encodeFrame({ sequence: 1, payload: new Uint8Array(84), chunk: new Uint8Array(4) }));
  const { payload, chunk } = decodeFrame(wire).value;
  wire.fill(0xff);
  expect([...payload, ...chunk].some(Boolean)).toBe(false);
});

test.each([
  [1, 1, 2],
  [65535, 1, 1],
  [65530, 10, 5],
  [2, -1, 1],
  [1, -1, 65535],
  [3, -5, 65533],
  [7, -2 * 65535, 7],
])('from sequence number %i, %i frames on comes %i, since 0 is skipped both ways', (sequence, count, after) => {
  expect(sequenceAfter(sequence, count)).toBe(after);
});

test.each([
  [() => encodeFrame(null), 'frame must be an object'],
  [() => encodeFrame({ ...frame, sequence: 0 }), 'sequence must be a whole number from 1 to 65535'],
  [() => encodeFrame({ ...frame, payload: frame.chunk }), 'payload must be 84 bytes'],
  [() => encodeFrame({ ...frame, chunk: frame.payload }), 'chunk must be 4 bytes'],
  [() => decodeFrame([]), 'wire must be a Uint8Array'],
])('a bad argument is named: %#', (call, message) => {
  expect(thrownBy(call)).toMatch(`bad-value: ${message}`);
});
