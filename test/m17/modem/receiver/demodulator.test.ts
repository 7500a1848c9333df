import { expect, test } from 'vitest';
import { createRandom } from '../../../../src/core/random.js';
import { createReceiver, encodePacket } from '../../../../src/m17/draft2020/index.js';
import { bytesToSymbols, createDemodulator } from '../../../../src/m17/index.js';
import {
  addresses,
  deemphasized,
  demodulate,
  hearAll,
  join,
  modulate,
  named,
  noise,
  symbolErrorRate,
  withWhiteNoise,
} from '../../../support/m17-air.js';
import { cut, drain } from '../../../support/stage.js';

const wire = createRandom(1).bytes(1500);
const sent = bytesToSymbols(wire);

test.each([
  [8000, 0, 1, 0],
  [16_000, 500, 0.25, 0.3],
  [22_050, -500, 0.001, -0.5],
  [44_100, 500, -1, 0],
  [48_000, -500, 30_000, 9000],
  [96_000, 500, 0.5, 0.1],
])('every symbol is right at %i Hz, %i ppm, gain %f and offset %f', (rate, ppm, gain, offset) => {
  const audio = modulate(wire, rate * (1 + ppm / 1e6)).map((sample) => gain * sample + offset);
  const received = demodulate(audio, rate).map((symbol) => symbol * Math.sign(gain));
  expect(symbolErrorRate(sent, received)).toBe(0);
});

test('in white noise it has 1% of errors with 0.5 dB less noise than ideal detection bears', () => {
  const long = createRandom(2).bytes(5000);
  const audio = withWhiteNoise(createRandom(3), modulate(long), 0.4041 * 10 ** (-0.5 / 20));
  const rate = symbolErrorRate(bytesToSymbols(long), demodulate(audio));
  expect(rate).toBeLessThan(0.01);
  expect(rate).toBeGreaterThan(0.005);
});

test('undoes a filter that closes the eye', () => {
  let state = 0;
  const muffled = modulate(wire).map((sample) => {
    state += 0.18 * (sample - state);
    return state;
  });
  expect(symbolErrorRate(sent.subarray(3000), demodulate(muffled).subarray(3000))).toBe(0);
});

test.each([
  [0, 0],
  [0, 0.001],
  [60, 4],
])('reads packets of %i bytes between noise of level %f, each with its own level', (length, level) => {
  const random = createRandom(4);
  const packet = modulate(encodePacket({ ...addresses, type: 1, payload: random.bytes(length) }));
  const bursts = [1, 0.2, -0.7, 0.5, 1, -0.3].flatMap((gain, i) => [
    noise(random, 4000 + 57 * i, level),
    packet.map((sample) => gain * sample),
  ]);
  const events = hearAll(createReceiver(), demodulate(join(...bursts, noise(random, 4000, level))));
  expect(named(events, 'packet')).toHaveLength(6);
});

test.each([
  [84, 0x00],
  [84, 0x55],
  [100, 0x00],
])('keeps its timing through a payload of %i bytes of %i, which are all one level', (length, byte) => {
  const packet = encodePacket({ ...addresses, type: 1, payload: new Uint8Array(length).fill(byte) });
  expect(named(hearAll(createReceiver(), demodulate(modulate(packet))), 'packet')).toHaveLength(1);
});

test('finds the level of a signal that lies wholly within the top level of a far louder one', () => {
  const top = modulate(new Uint8Array(100).fill(0x55)).subarray(500, 3500);
  const loud = modulate(Uint8Array.of(...wire.subarray(0, 300), ...new Uint8Array(20).fill(0x55))).subarray(0, 12_500);
  const received = demodulate(
    join(
      loud,
      top,
      modulate(wire).map((sample) => top[0] + sample / 100),
    ),
  );
  expect(symbolErrorRate(sent.subarray(500), received.subarray(2050))).toBe(0);
});

test('chunks do not matter, and it is as new after a flush', () => {
  const random = createRandom(5);
  const weak = withWhiteNoise(random, modulate(wire.subarray(0, 300), 44_100), 0.6);
  const audio = join(noise(random, 3000, 2), weak, deemphasized(weak, 530, 44_100));
  const demodulator = createDemodulator({ sampleRate: 44_100 });
  const whole = drain(demodulator, [audio]);
  expect(drain(demodulator, cut(audio, 6, 700))).toEqual(whole);
  expect(drain(demodulator, cut(audio, 7, 3))).toEqual(whole);
  expect(drain(demodulator, [])).toEqual([]);
});

test.each([5, 8, 9])('gives only finite symbols for wild samples of seed %i, and recovers', (seed) => {
  const random = createRandom(seed);
  const wild = new Float32Array(9000).map(() => random.pick([Number.NaN, Infinity, -Infinity, 3e38, 9e11, 1e-44, 0]));
  const received = demodulate(join(wild, new Float32Array(1000), modulate(wire)));
  expect(received.every(Number.isFinite)).toBe(true);
  expect(symbolErrorRate(sent.subarray(200), received.subarray(1200))).toBe(0);
});
