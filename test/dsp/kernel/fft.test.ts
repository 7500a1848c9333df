import { expect, test } from 'vitest';
import { createRandom } from '../../../src/core/random.js';
import { fftInScript, fftInSimd } from '../../../src/dsp/kernel/fft.js';

test.each([4, 8, 16, 512, 1024, 2048])('the SIMD kernel and its twin give the same bits at size %d', (size) => {
  const random = createRandom(size);
  // What lies beyond the size is left alone.
  const input = [0, 3].map((more) => Float64Array.from({ length: size + more }, random.gaussian));
  const [simd, script] = [fftInSimd, fftInScript].map((build) => {
    const [re, im] = input.map((values) => values.slice());
    build(size)(re, im);
    return [re, im];
  });
  expect(simd).toEqual(script);
});
