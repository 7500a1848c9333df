import { expect, test } from 'vitest';
import { createChannel, meanPower } from '../../src/dsp/index.js';
import { cut, drain } from '../support/stage.js';
import { component, decibels, tone } from '../support/tones.js';

const pass = (options, audio: Float32Array) => createChannel({ sampleRate: 8000, ...options }).push(audio);

test('a carrier has its power over the signal, and mistuning does not move it', () => {
  const heard = pass({ carrier: { hz: 1234, db: 20 }, signalPower: 0.02, offsetHz: 50 }, new Float32Array(8000));
  expect(component(heard, 1234).amplitude).toBeCloseTo(2, 3);
  expect(meanPower(heard)).toBeCloseTo(2, 3);
});

test('Morse has its power while the key is down, which in PARIS is 22 dots of 50', () => {
  const morse = { hz: 1560, db: 10, wpm: 20, text: 'PARIS' };
  const heard = pass({ morse, signalPower: 0.05 }, new Float32Array(24_000));
  expect(Math.max(...heard)).toBeCloseTo(1, 2);
  expect(component(heard, 1560).amplitude).toBeGreaterThan(0.4);
  expect(meanPower(heard)).toBeCloseTo((0.5 * 22) / 50, 2);
});

test.each([8000, 24_000])('at %d Hz, crashes have their rate, power below 4 kHz and decay', (sampleRate) => {
  const crashes = { perSecond: 100, db: 30, decayMs: 4 };
  const heard = pass({ sampleRate, crashes, signalPower: 0.001 }, new Float32Array(10 * sampleRate));
  // A crash holds the energy of its first power over half of its time constant.
  expect(decibels((meanPower(heard) * 4000) / (sampleRate / 2) / (100 * 0.002))).toBeCloseTo(0, 0);
});

test('a crash falls by 8.7 dB in each 20 ms', () => {
  const heard = pass({ sampleRate: 48_000, crashes: { perSecond: 0.5, db: 0 } }, new Float32Array(480_000));
  const onset = heard.findIndex(Boolean);
  const [first, second] = [0, 960].map((at) => meanPower(heard.subarray(onset + at, onset + at + 960)));
  expect(Math.abs(decibels(first / second) - 8.69)).toBeLessThan(1);
});

test('the gain control drops at once, and recovers by the factor e in its decay time', () => {
  const audio = tone(1000, 16_000).map((sample, i) => sample * (i >= 4000 && i < 4008 ? 1 : 0.01));
  const heard = pass({ agc: { decayMs: 300 } }, audio);
  const peakAt = (at: number) => Math.max(...heard.subarray(at, at + 8));
  expect([3000, 4000, 15_900].map(peakAt)).toEqual([0.5, 0.5, 0.5]);
  expect(peakAt(4008)).toBeCloseTo(0.005, 3);
  expect(peakAt(6408) / peakAt(4008)).toBeCloseTo(Math.E, 2);
});

test('the wrong sideband mirrors about 1500 Hz, and mistuning comes on top', () => {
  const heard = pass({ wrongSideband: true, offsetHz: 30 }, tone(1100, 8000));
  expect(component(heard, 1930).amplitude).toBeCloseTo(1, 2);
  expect(meanPower(heard)).toBeCloseTo(0.5, 1);
});

const ALL = {
  carrier: { hz: 700, db: 0 },
  morse: { hz: 1560, db: 0 },
  crashes: { perSecond: 20, db: 10 },
  agc: { decayMs: 100 },
  wrongSideband: true,
};

test('chunks make no difference, and a flush starts anew', () => {
  const channel = createChannel({ sampleRate: 8000, snrDb: 10, ...ALL });
  const audio = tone(1000, 6000);
  expect(drain(channel, cut(audio, 1, 300))).toEqual(drain(channel, [audio]));
});

test.each([
  [{ carrier: { hz: 4001, db: 0 } }, 'carrier.hz must be a number from 0 to 4000'],
  [{ carrier: 1500 }, 'carrier must be an object'],
  [{ morse: { hz: 1500 } }, 'morse.db must be'],
  [{ morse: { hz: 1500, db: 0, text: 'é' } }, 'each character of Morse text'],
  [{ crashes: { perSecond: -1, db: 0 } }, 'crashes.perSecond must be'],
  [{ agc: {} }, 'agc.decayMs must be'],
  [{ wrongSideband: 'yes' }, 'wrongSideband must be true or false'],
])('%j is refused', (options, message) => {
  expect(() => createChannel({ sampleRate: 8000, ...options })).toThrow(message);
});
