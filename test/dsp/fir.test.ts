import { expect, test } from 'vitest';
import { createRandom } from '../../src/core/random.js';
import { lowPass } from '../../src/dsp/filter.js';
import { Downconverter, FirFilter, tabulate } from '../../src/dsp/fir.js';
import { cut } from '../support/stage.js';

const through = (filter, chunks) => [...chunks.flatMap((chunk) => [...filter.push(chunk)]), ...filter.finish()];

test('a filter has no delay, and silence or a steady level beyond the ends', () => {
  const response = tabulate((time) => ({ '-1': 1, 0: 10, 1: 100 })[time] ?? 0, 2, 0);
  const input = [Float32Array.of(1, 2, 3)];
  expect(through(new FirFilter(response), input)).toEqual([210, 321, 32]);
  expect(through(new FirFilter(response, 1, 1, true), input)).toEqual([211, 321, 332]);
});

test.each([false, true])('a downconverter equals mixing, filtering and decimating in turn (IQ: %s)', (iq) => {
  const random = createRandom(1);
  const input = new Float32Array(iq ? 1000 : 500).map(() => random.gaussian());
  const options = { taps: Float64Array.from({ length: 31 }, random.float), factor: 5, frequency: -0.123, iq };
  const output = through(new Downconverter(options), [input]);
  expect(output).toHaveLength(200);
  for (let n = 0; n < 100; n++) {
    let [re, im] = [0, 0];
    for (const [k, tap] of options.taps.entries()) {
      const at = 5 * n + 15 - k;
      const [x = 0, y = 0] = iq ? [input[2 * at], input[2 * at + 1]] : [input[at]];
      const angle = 2 * Math.PI * 0.123 * at;
      re += tap * (x * Math.cos(angle) - y * Math.sin(angle));
      im += tap * (x * Math.sin(angle) + y * Math.cos(angle));
    }
    expect(Math.hypot(output[2 * n] - re, output[2 * n + 1] - im)).toBeLessThan(1e-5);
  }
  expect(through(new Downconverter(options), cut(input, 2, 9))).toEqual(output);
});

test('tuning makes no step in phase', () => {
  const converter = new Downconverter({ taps: lowPass(41, 0.05, 8), factor: 4, frequency: 0.2, iq: true });
  const tone = new Float32Array(1600).map((_, i) => Math.cos(0.4 * Math.PI * (i >> 1) - ((i % 2) * Math.PI) / 2));
  converter.push(tone.subarray(0, 800));
  converter.tune(0.201);
  const output = converter.push(tone.subarray(800));
  for (const n of [0, 1, 50]) expect(Math.atan2(output[2 * n + 1], output[2 * n])).toBeCloseTo(-0.008 * Math.PI * n, 4);
});
