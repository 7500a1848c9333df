import { expect, test } from 'vitest';
import { keyMorse, meanPower, morseSeconds } from '../../src/dsp/index.js';
import { component } from '../support/tones.js';

/** Reads audio at 20 words a minute, where a dot is 480 samples. */
function read(audio: Float32Array) {
  const dots = Array.from({ length: Math.floor(audio.length / 480) }, (_, i) => audio.subarray(480 * i, 480 * i + 480));
  const units = dots.map((dot) => Number(meanPower(dot) > 0.25)).join('');
  return units
    .replaceAll('111', '-')
    .replaceAll('1', '.')
    .replaceAll('0000000', ' / ')
    .replaceAll('000', ' ')
    .replaceAll('0', '');
}

test.each([
  ['the quick brown', '- .... . / --.- ..- .. -.-. -.- / -... .-. --- .-- -.'],
  ['FOX  JUMPS V LAZYDG ', '..-. --- -..- / .--- ..- -- .--. ... / ...- / .-.. .- --.. -.-- -.. --.'],
  ['1234567890', '.---- ..--- ...-- ....- ..... -.... --... ---.. ----. -----'],
  ['-/.,?=+@', '-....- -..-. .-.-.- --..-- ..--.. -...- .-.-. .--.-.'],
  [':\'()"', '---... .----. -.--. -.--.- .-..-.'],
])('%s', (text, code) => {
  expect(read(keyMorse(text, { sampleRate: 8000, hz: 700 }))).toBe(code);
});

test('PARIS takes 43 dots and one edge, at any rate and level', () => {
  expect(morseSeconds('PARIS', 12)).toBeCloseTo(4.305, 6);
  const audio = keyMorse('PARIS', { sampleRate: 12_000, hz: 3000, wpm: 12, level: 0.3 });
  expect(audio).toHaveLength(51_660);
  expect(audio.reduce((peak, sample) => Math.max(peak, sample))).toBeCloseTo(0.3, 5);
});

test('the key does not click', () => {
  const audio = keyMorse('EEEE', { sampleRate: 8000, hz: 1500 });
  for (let hz = 2000; hz < 2030; hz += 2) expect(component(audio, hz).amplitude).toBeLessThan(3e-4);
});

test('bad text and speeds are refused', () => {
  expect(() => morseSeconds(' ')).toThrow('Morse text must be 1 to 200 characters');
  expect(() => morseSeconds('A#')).toThrow('but is "#"');
  expect(() => morseSeconds('A', 0)).toThrow('wpm must be a number from 5 to 60');
  expect(() => keyMorse('A', { sampleRate: 8000, hz: 4100 })).toThrow('hz must be');
});
