import { expect, test } from 'vitest';
import { createRandom } from '../../src/core/random.js';
import { bandPass, wholeSignalFilter } from '../../src/dsp/filter.js';
import { component, distance, tone } from '../support/tones.js';

test('a band-pass filter passes its band, halves its edges and stops the rest', () => {
  const filter = wholeSignalFilter(bandPass(255, 1000 / 8000, 2000 / 8000, 5));
  const gainAt = (hz: number) => component(filter(tone(hz, 4000)), hz).amplitude;
  for (const hz of [1100, 1500, 1900]) expect(gainAt(hz)).toBeCloseTo(1, 2);
  for (const hz of [1000, 2000]) expect(gainAt(hz)).toBeCloseTo(0.5, 2);
  for (const hz of [100, 900, 2100, 3500]) expect(gainAt(hz)).toBeLessThan(0.003);
});

test.each([0, 1, 49, 50, 101, 500])('filtering %d samples is convolution without the delay', (length) => {
  const random = createRandom(length);
  const taps = Float64Array.from({ length: 15 }, random.gaussian);
  const signal = Float32Array.from({ length }, random.gaussian);
  const expected = signal.map((_, i) => taps.reduce((sum, tap, k) => sum + tap * (signal[i + 7 - k] ?? 0), 0));
  const filtered = wholeSignalFilter(taps)(signal);
  expect(filtered).toHaveLength(length);
  expect(distance(filtered, expected)).toBeLessThan(1e-5);
});
