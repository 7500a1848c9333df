import { expect, test } from 'vitest';
import { createRandom } from '../../src/core/random.js';
import { fftOfSize } from '../../src/dsp/fft.js';
import { distance } from '../support/tones.js';

test.each([4, 8, 64, 128, 256])('the transform of size %d is the sum that defines it', (size) => {
  const random = createRandom(size);
  const [re, im] = [0, 1].map(() => Float64Array.from({ length: size }, random.gaussian));
  const sum = (k: number, lag: number) =>
    re.reduce((total, _, n) => {
      const angle = (2 * Math.PI * k * n) / size + lag;
      return total + re[n] * Math.cos(angle) + im[n] * Math.sin(angle);
    }, 0);
  const expected = [0, Math.PI / 2].map((lag) => re.map((_, k) => sum(k, lag)));
  fftOfSize(size)(re, im);
  expect(distance(re, expected[0])).toBeLessThan(1e-9);
  expect(distance(im, expected[1])).toBeLessThan(1e-9);
});

test('bad sizes are refused', () => {
  expect(() => fftOfSize(48)).toThrow('size must be a power of two, but is 48');
  expect(() => fftOfSize(8)(new Float64Array(8), new Float64Array(4))).toThrow('must be 8, but is 4');
});
