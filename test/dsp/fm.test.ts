import { expect, test } from 'vitest';
import { createFmDiscriminator, createFmModulator } from '../../src/dsp/fm.js';
import { drain } from '../support/stage.js';
import { distance } from '../support/tones.js';

// At this rate 1000 Hz is a quarter turn in each sample.
const options = { sampleRate: 4000, deviationHz: 500, offsetHz: 500 };
const baseband = Float32Array.of(1, 1, -1, -3, 1);
const iq = Float32Array.of(0, 1, -1, 0, -1, 0, 0, 1, -1, 0);

test('the modulator turns by the offset and the deviation, across chunks and anew after a flush', () => {
  const modulator = createFmModulator(options);
  for (const at of [0, 3]) {
    const output = drain(modulator, [baseband.subarray(0, at), baseband.subarray(at)]);
    expect(distance(Float32Array.from(output), iq)).toBeLessThan(1e-6);
  }
});

test('the discriminator gives the turn from each sample to the next, at any level', () => {
  const loud = iq.map((value) => 3000 * value);
  const output = drain(createFmDiscriminator(options), [loud.subarray(0, 4), loud.subarray(4)]);
  expect(distance(Float32Array.from(output), baseband.with(0, 0))).toBeLessThan(1e-6);
});

test('silence and values that are no numbers give 0, and half a pair is refused', () => {
  const discriminator = createFmDiscriminator(options);
  expect([...discriminator.push(Float32Array.of(0, 0, Number.NaN, Infinity, 1, 0))]).toEqual([0, 0, 0]);
  expect(() => discriminator.push(new Float32Array(3))).toThrow('the number of I and Q values must be even, but is 3');
});
