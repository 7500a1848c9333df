import { expect, test } from 'vitest';
import { createPathGain } from '../../src/dsp/fading.js';

test('a path is Rayleigh, with half the power and a Gaussian spectrum whose deviation is half the spread', () => {
  const gainAt = createPathGain(1, 1);
  const gains = Array.from({ length: 20_000 }, (_, i) => gainAt(i / 10));
  const correlation = (lag: number) =>
    gains.slice(lag).reduce((sum, [re, im], i) => sum + re * gains[i][0] + im * gains[i][1], 0) / gains.length;
  for (const lag of [0, 2, 4, 10]) {
    expect(correlation(lag)).toBeCloseTo(0.5 * Math.exp(-2 * (Math.PI * 0.5 * (lag / 10)) ** 2), 1.3);
  }
  const faded = gains.filter(([re, im]) => re * re + im * im < 0.05).length / gains.length;
  expect(faded).toBeCloseTo(1 - Math.exp(-0.1), 1.6);
});
