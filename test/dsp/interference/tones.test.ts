import { expect, test } from 'vitest';
import { createChannel, keyMorse, meanPower } from '../../../src/dsp/index.js';
import { cancelStrongestTone, cancelTones } from '../../../src/dsp/interference/tones.js';
import { decibels } from '../../support/tones.js';

/** How far some tones are brought down, in noise that is 40 dB below a sine at full scale. */
function depthOf(tones: Float32Array, sampleRate = 8000) {
  const noise = createChannel({ sampleRate, snrDb: 40 }).push(new Float32Array(tones.length));
  const audio = tones.map((sample, i) => sample + noise[i]);
  cancelTones(audio, sampleRate, 0);
  return decibels(meanPower(tones) / meanPower(audio.map((sample, i) => sample - noise[i])));
}

const wave = (phaseAt, sampleRate = 8000) =>
  new Float32Array(3 * sampleRate).map((_, i) => Math.sin(2 * Math.PI * phaseAt(i / sampleRate)));

test.each([8000, 12_800])('at %d Hz, a drifting carrier goes down by 50 dB', (sampleRate) => {
  expect(
    depthOf(
      wave((time) => 1503.7 * time + 0.1 * time ** 2, sampleRate),
      sampleRate,
    ),
  ).toBeGreaterThan(50);
});

test('two carriers go down by 40 dB, and one that fades by 25 dB', () => {
  const [first, second] = [700, 2210].map((hz) => wave((time) => hz * time));
  expect(depthOf(first.map((sample, i) => sample + second[i] / 5))).toBeGreaterThan(40);
  expect(depthOf(createChannel({ sampleRate: 8000, fading: 'moderate' }).push(first))).toBeGreaterThan(25);
});

test.each([12, 20, 35])('Morse at %d words a minute goes down by 25 dB', (wpm) => {
  expect(depthOf(keyMorse('CQ DX', { sampleRate: 8000, hz: 1560, wpm }))).toBeGreaterThan(25);
});

test('Morse that clicks, and has a new phase in each element, goes down by 15 dB', () => {
  const elements = wave((time) => 1560 * time + 0.37 * Math.floor(time / 0.24) ** 2);
  expect(depthOf(elements.map((sample, i) => (i % 1920 < 1440 ? sample : 0)))).toBeGreaterThan(15);
});

test('in baseband a tone is taken out, and the two tones of a leader are not', () => {
  const band = (...cycles: number[]) =>
    new Float32Array(3000).map((_, i) =>
      cycles.reduce((sum, each) => sum + Math.cos(2 * Math.PI * (each * (i >> 1) - (i & 1) / 4)), 0),
    );
  const [one, leader] = [band(-0.13), band(0.05 - 1 / 32, 0.05 + 1 / 32)];
  expect([one, leader].map(cancelStrongestTone)).toEqual([true, false]);
  expect(decibels(meanPower(one) / 0.5)).toBeLessThan(-40);
  expect(meanPower(leader)).toBeCloseTo(1, 1);
});
