import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sequenceAfter } from '../../../src/m17/draft2020/frame.js';
import { decodeFrame, encodeFrame } from '../../../src/m17/draft2020/index.js';
import { bytesOf, withBitFlipped } from '../../support/m17-values.js';

const frames = fc.record({ sequence: fc.integer({ min: 1, max: 65535 }), payload: bytesOf(84), chunk: bytesOf(4) });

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
