import { expect, test } from 'vitest';
import { createResampler, meanPower } from '../../src/dsp/index.js';
import { cut, drain } from '../support/stage.js';
import { decibels, distance, tone } from '../support/tones.js';

const resample = (from: number, to: number, audio: Float32Array) =>
  Float32Array.from(drain(createResampler({ from, to }), [audio]));

const RATES = [
  [48_000, 8000],
  [44_100, 8000],
  [11_025, 8000],
  [6000, 8000],
  [8000, 48_000],
  [8000, 8008],
];

test.each(RATES)('from %d to %d Hz, tones keep their level and phase to within 55 dB', (from, to) => {
  for (const hz of [300, 1500, 0.39 * Math.min(from, to)]) {
    const output = resample(from, to, tone(hz, from / 5, from));
    expect(output).toHaveLength(Math.ceil(to / 5));
    expect(distance(output.subarray(100, -100), tone(hz, to, to).subarray(100))).toBeLessThan(10 ** (-55 / 20));
  }
});

test.each([5000, 6500, 9500, 20_000])('%d Hz does not fold into 8000 Hz audio', (hz) => {
  expect(decibels(meanPower(resample(48_000, 8000, tone(hz, 9600, 48_000)).subarray(50, -50)) / 0.5)).toBeLessThan(-60);
});

test.each([...RATES, [8000, 8000]])(
  'from %d to %d Hz, chunks make no difference, and a flush starts anew',
  (from, to) => {
    const audio = tone(700, 2000, from);
    const resampler = createResampler({ from, to });
    const whole = drain(resampler, [audio]);
    for (const longest of [3, 200]) expect(drain(resampler, cut(audio, longest, longest))).toEqual(whole);
  },
);

test('samples that are not finite become silence', () => {
  const audio = Float32Array.of(Number.NaN, Infinity, -Infinity, 1e30);
  for (const to of [8000, 16_000]) expect(resample(8000, to, audio).every((sample) => sample === 0)).toBe(true);
});

test('bad rates and samples are refused', () => {
  expect(() => createResampler({ from: 0, to: 8000 })).toThrow('from must be a number from 1000 to 768000, but is 0');
  expect(() => createResampler({ from: 8000, to: 9000 }).push([1])).toThrow('samples must be a Float32Array');
});
