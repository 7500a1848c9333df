import { expect, test } from 'vitest';
import { createIqModulator } from '../../../src/m17/index.js';

test.each([
  [0x55, 2400],
  [0x00, 800],
  [0xaa, -800],
  [0xff, -2400],
])('a run of byte %i moves the carrier by %i Hz', (byte, hz) => {
  const iq = createIqModulator({ sampleRate: 1_024_000, offsetHz: -300_000 }).push(new Uint8Array(8).fill(byte));
  const [a, b, c, d] = iq.subarray(6000);
  expect(Math.hypot(a, b)).toBeCloseTo(0.7, 5);
  expect((Math.atan2(d * a - c * b, c * a + d * b) * 1_024_000) / (2 * Math.PI)).toBeCloseTo(hz - 300_000, 0);
});

test('a rate or an offset that leaves no room for the signal is refused', () => {
  expect(() => createIqModulator({ sampleRate: 8000 })).toThrow('sampleRate must be a number from 24000 to 10000000');
  expect(() => createIqModulator({ sampleRate: 48_000, offsetHz: 20_000 })).toThrow('from -19500 to 19500');
});
