import { expect, test } from 'vitest';
import { createRandom } from '../../../src/core/random.js';
import { simulate } from '../../../src/winmor/arq/simulation.js';
import { steadyThroughput, transfer, WORKSHEET } from './transfer.js';

test.each(WORKSHEET)(
  '%i Hz in %s carries the %i bytes a minute of appendix A, to 3 in 100',
  (bandwidth, speed, printed) => {
    expect(Math.abs(steadyThroughput(bandwidth, speed, 1) / printed - 1)).toBeLessThan(0.03);
  },
);

test('data crosses a fading channel whole, through repeats and shifts', () => {
  const data = createRandom(1).bytes(600);
  const options = { bandwidth: 500, snrDb: 2, fading: 'moderate', offsetHz: -80, seed: 3 };
  const result = transfer(data, options);
  expect(result).toMatchObject({ reason: 'closed', complete: true, acknowledged: 600, received: data });
  expect(result.shifts).toBeGreaterThan(0);
  expect(result.modes.some(({ repeatedBlocks }) => repeatedBlocks > 0)).toBe(true);
});

test('the noise has the stated power, the audio stays within full scale, and the seed decides it', () => {
  const start = (snrDb, seed = 1) => {
    const [first, second] = simulate(new Uint8Array(), { bandwidth: 200, snrDb, seed });
    return { quiet: first.audio.subarray(0, 780), call: second.audio };
  };
  const power = (audio) => audio.reduce((sum, sample) => sum + sample * sample, 0) / audio.length;
  const { quiet, call } = start(6);
  const inBand = (power(quiet) * 3000) / 4000;
  expect(10 * Math.log10((power(call) - power(quiet)) / inBand)).toBeCloseTo(6, 0);
  expect(start(-40).call.every((sample) => Math.abs(sample) < 1)).toBe(true);
  expect(start(6).quiet).toEqual(quiet);
  expect(start(6, 2).quiet).not.toEqual(quiet);
});
