import { expect, test } from 'vitest';
import { createRandom } from '../../src/core/random.js';

test('a seed fixes the numbers, and the next seed gives others', () => {
  expect(createRandom(5).bytes(32)).toEqual(createRandom(5).bytes(32));
  expect(createRandom(5).bytes(32)).not.toEqual(createRandom(6).bytes(32));
});

test('gaussian has the mean, variance and tails that every sensitivity figure rests on', () => {
  const random = createRandom(1);
  const values = Float64Array.from({ length: 400_000 }, random.gaussian);
  const mean = (of) => values.reduce((sum, x, i) => sum + of(x, i), 0) / values.length;
  expect(mean((x) => x)).toBeCloseTo(0, 2);
  expect(mean((x) => x * x)).toBeCloseTo(1, 2);
  expect(mean((x, i) => x * values.at(i - 1))).toBeCloseTo(0, 2);
  expect(mean((x) => Math.abs(x) > 2.5758)).toBeCloseTo(0.01, 3);
});

test('integer reaches both ends, and distinct never repeats', () => {
  const random = createRandom(2);
  expect(new Set(Array.from({ length: 200 }, () => random.integer(-1, 2)))).toEqual(new Set([-1, 0, 1, 2]));
  expect(random.distinct(6, 6).sort()).toEqual([0, 1, 2, 3, 4, 5]);
});
