import { expect, test } from 'vitest';
import { createRandom } from '../../../src/core/random.js';
import { convolveInScript, convolveInSimd } from '../../../src/dsp/kernel/convolve.js';

test('the SIMD kernel and its twin give the same bits', () => {
  const random = createRandom(1);
  const noise = (length) => new Float32Array(length).map(() => random.gaussian() * 10 ** random.integer(-3, 3));
  for (let round = 0; round < 60; round++) {
    const [width, phases] = [8 * random.integer(1, 12), random.pick([0, 1, 7, 100])];
    const [inputs, outputs] = [random.integer(1, 2), random.integer(1, 2)];
    const taps = { values: noise((phases + 1) * outputs * width), width, phases, inputs, outputs };
    const span = { first: random.pick([0, 5, 2 ** 36]), count: 50, from: random.integer(1, 441), to: 19.2 };
    const input = noise(width + inputs * Math.ceil((span.count * span.from) / span.to));
    expect(convolveInSimd()(taps, input, span)).toEqual(convolveInScript(taps, input, span));
  }
});

test('each output takes the row nearest to its time', () => {
  const values = new Float32Array(24);
  [values[0], values[8], values[9], values[17]] = [1, 0.5, 0.5, 1];
  const taps = { values, width: 8, phases: 2, inputs: 1, outputs: 1 };
  const input = Float32Array.of(10, 20, 40, 0, 0, 0, 0, 0, 0, 0);
  const output = convolveInSimd()(taps, input, { first: 5, count: 7, from: 1, to: 5 });
  expect([...output]).toEqual([10, 10, 15, 15, 20, 20, 20]);
});
