import { expect, test } from 'vitest';
import { createRandom } from '../../src/core/random.js';
import { createBusyDetector } from '../../src/dsp/busy.js';
import { createChannel } from '../../src/dsp/channel.js';
import { createKey } from '../../src/dsp/morse.js';
import { cut } from '../support/stage.js';

const WIDE = { lowHz: 500, highHz: 2500 };

/** Noise with a power of 1 in 3 kHz, and whatever `change` makes of it. */
function audioOf(seconds, change = (noise) => noise) {
  const random = createRandom(1);
  return Float32Array.from({ length: 8192 * seconds }, (_, i) =>
    change(random.gaussian() * Math.sqrt(4 / 3), i / 8000),
  );
}
const sine = (hz, db, time) => Math.SQRT2 * 10 ** (db / 20) * Math.sin(2 * Math.PI * hz * time);
const verdictsOf = (audio, band = WIDE) => createBusyDetector(band).push(audio).map(Number).join('');

test('noise is not a signal, however loud, sloped or full of crashes, and nor is silence', () => {
  let last = 0;
  const changes = [
    (noise) => 1e-4 * noise,
    (noise) => (last = noise + 0.9 * last),
    (noise, time) => noise * (1 + 30 * Math.exp(-(time % 0.33) / 0.02)),
    (noise, time) => (time < 3 ? 0 : noise),
    () => Number.NaN,
  ];
  for (const change of changes) expect(verdictsOf(audioOf(10, change))).toBe('0000000000');
});

test('nor are crashes through a gain control', () => {
  const channel = createChannel({
    sampleRate: 8000,
    snrDb: 10,
    crashes: { perSecond: 1, db: 30 },
    agc: { decayMs: 300 },
  });
  expect(verdictsOf(channel.push(new Float32Array(20 * 8192)))).toBe('0'.repeat(20));
});

test.each([510, 1500, 1516, 2490])('a carrier at %i Hz is found 10 dB below the noise, while it lasts', (hz) => {
  expect(verdictsOf(audioOf(4, (noise, time) => noise + (time < 2 ? sine(hz, -10, time) : 0)))).toBe('1100');
});

test('Morse is found, but only in the band', () => {
  const key = createKey('CQ TEST', 25);
  const audio = audioOf(3, (noise, time) => noise + key(time) * sine(900, 0, time));
  expect([verdictsOf(audio), verdictsOf(audio, { lowHz: 1000, highHz: 2000 })]).toEqual(['111', '000']);
});

test('syllables at the edge of the passband are found, though they have noise on one side only', () => {
  const voice = (time) =>
    [360, 400, 440, 480, 520, 560, 600].reduce((sum, hz) => sum + sine(hz, -3, time + hz / 7e4), 0);
  expect(verdictsOf(audioOf(3, (noise, time) => noise + (time % 0.5 < 0.1 ? voice(time) : 0)))).toBe('111');
});

test('a flat signal 2 kHz wide is found by the noise on both sides', () => {
  const tones = Array.from({ length: 64 }, (_, i) => 550 + 30.1 * i);
  const audio = audioOf(2, (noise, time) => tones.reduce((sum, hz, i) => sum + sine(hz, 6 - 18, time + i * i), noise));
  expect(verdictsOf(audio, { lowHz: 1400, highHz: 1600 })).toBe('11');
});

test('a signal that fills the passband is found as a rise, until that has become the usual level', () => {
  expect(verdictsOf(audioOf(14, (noise, time) => (time < 6.144 ? noise : 5 * noise)))).toBe('00000011111000');
});

test('the cuts in the input make no difference, and after flush it is as new', () => {
  const detector = createBusyDetector(WIDE);
  detector.push(audioOf(1.5, (noise) => noise / 100));
  expect(detector.flush()).toEqual([]);
  const audio = audioOf(3, (noise, time) => noise + (time < 1 ? sine(700, 0, time) : 0));
  expect(cut(audio, 1, 700).flatMap((chunk) => detector.push(chunk))).toEqual([true, false, false]);
});
