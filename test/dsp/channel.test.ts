import { expect, test } from 'vitest';
import { createChannel, meanPower } from '../../src/dsp/index.js';
import { cut, drain } from '../support/stage.js';
import { component, decibels, tone } from '../support/tones.js';

const pass = (options, audio: Float32Array) => createChannel({ sampleRate: 8000, ...options }).push(audio);

test('with no impairment the audio is only copied', () => {
  const audio = tone(1000, 100);
  expect(pass({}, audio)).toEqual(audio);
  expect(pass({}, audio).buffer).not.toBe(audio.buffer);
});

test.each([8000, 48_000])('at %d Hz, the noise in 3 kHz is the SNR below the signal', (sampleRate) => {
  const noise = pass({ sampleRate, snrDb: 7, signalPower: 0.2 }, new Float32Array(100_000));
  expect(decibels(0.2 / ((meanPower(noise) * 3000) / (sampleRate / 2)))).toBeCloseTo(7, 1);
});

test.each([400, 1500, 2600])('an offset moves %d Hz and leaves no image', (hz) => {
  const shifted = pass({ offsetHz: -83 }, tone(hz, 8000));
  expect(shifted).toHaveLength(8000);
  expect(component(shifted, hz - 83).amplitude).toBeCloseTo(1, 2);
  expect(component(shifted, hz + 83).amplitude).toBeLessThan(0.002);
});

test('drift adds to the offset as time goes on', () => {
  const drifted = pass({ offsetHz: 10, driftHzPerSecond: 4 }, tone(1000, 44_000));
  expect(component(drifted.subarray(39_000, 41_000), 1030).amplitude).toBeCloseTo(1, 2);
});

test('a fast clock gives more samples and lower tones', () => {
  const output = Float32Array.from(drain(createChannel({ sampleRate: 8000, clockPpm: 1000 }), [tone(2002, 16_000)]));
  expect(output).toHaveLength(16_016);
  expect(component(output, 2000).amplitude).toBeCloseTo(1, 2);
});

test.each([
  ['good', 4],
  ['moderate', 8],
  ['poor', 16],
])('%s fading has two paths, %d samples apart', (fading, delay) => {
  const powers = new Float64Array(100);
  for (let seed = 0; seed < 150; seed++) {
    const response = pass({ fading, seed }, new Float32Array(100).fill(1, 0, 1));
    for (const [i, sample] of response.entries()) powers[i] += sample ** 2 / 150;
  }
  // Each path's quadrature part falls on the odd samples.
  const peaks = [...powers.keys()].filter((i) => i % 2 === 0 && powers[i] > 1e-9);
  expect(peaks).toEqual([32, 32 + delay]);
  expect(powers.reduce((sum, power) => sum + power)).toBeCloseTo(1, 0.5);
});

test('the seed alone decides the output, whatever the chunks', () => {
  const options = { sampleRate: 8000, snrDb: 3, offsetHz: 41, driftHzPerSecond: 1, clockPpm: -700, fading: 'poor' };
  const audio = tone(1200, 3000);
  const channel = createChannel(options);
  const whole = drain(channel, [audio]);
  for (const longest of [5, 400]) expect(drain(channel, cut(audio, longest, longest))).toEqual(whole);
  expect(drain(createChannel({ ...options, seed: 2 }), [audio])).not.toEqual(whole);
});

test.each([
  [{ sampleRate: undefined }, 'sampleRate must be a number from 6000 to 384000'],
  [{ snrDb: Number.NaN }, 'snrDb must be a number'],
  [{ seed: 0.5 }, 'seed must be a whole number'],
  [{ fading: 'bad' }, 'fading must be one of "good", "moderate", "poor", but is "bad"'],
])('%o is refused', (options, message) => {
  expect(() => pass(options, new Float32Array())).toThrow(message);
});
