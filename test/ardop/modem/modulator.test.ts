import { expect, test } from 'vitest';
import { encodeFrame, modulate } from '../../../src/ardop/index.js';
import { synthesize } from '../../../src/ardop/modem/waveform.js';
import { frameLength, layoutOf } from '../../../src/ardop/types.js';
import { createRandom } from '../../../src/core/random.js';
import { fftOfSize } from '../../../src/dsp/fft.js';
import { randomFrame } from '../../support/ardop-air.js';
import { plainWaveform } from '../../support/ardop-waveform.js';

const peakOf = (audio: Float32Array) => audio.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0);

/** The width at 26 dB below the peak, by Welch's method with bins of 3 Hz. */
function widthOf(audio: Float32Array) {
  const size = 4096;
  const window = new Float64Array(size).map((_, i) => Math.sin((Math.PI * i) / size) ** 2);
  const powers = new Float64Array(size / 2);
  for (let at = -size / 2; at < audio.length; at += size / 2) {
    const [re, im] = [window.map((weight, i) => weight * (audio[at + i] ?? 0)), new Float64Array(size)];
    fftOfSize(size)(re, im);
    for (let i = 0; i < powers.length; i++) powers[i] += re[i] ** 2 + im[i] ** 2;
  }
  const least = Math.max(...powers) / 10 ** 2.6;
  return (
    ((powers.findLastIndex((power) => power > least) - powers.findIndex((power) => power > least)) * 12_000) / size
  );
}

// The lengths are those of ardopcf's frames.
test.each([
  ['ack', 470, 200],
  ['connect', 1750, 200],
  ['4FSK.200.50S', 2310, 200],
  ['4PSK.200.100S', 1560, 200],
  ['16QAM.200.100', 4380, 200],
  ['4FSK.500.100S', 2190, 500],
  ['16QAM.500.100', 4380, 500],
  ['8PSK.1000.100', 4400, 1000],
  ['4PSK.2000.100', 4440, 2000],
  ['4FSK.2000.600S', 2157, 2800],
])('%s has the waveform described, lasts %i ms and is within %i Hz', (name, ms, hz) => {
  const frame = randomFrame(createRandom(1), name);
  const wire = encodeFrame(frame);
  const described = plainWaveform(wire, frame.mode, 7);
  const bare = synthesize(wire, layoutOf(wire[0]).signal, 7);
  expect(bare.length).toBe(described.length);
  expect(peakOf(bare.map((sample, i) => sample - described[i]))).toBeLessThan(1e-5);
  const audio = modulate(frame);
  expect([Math.round(audio.length / 12), frameLength(wire[0])]).toEqual([ms, audio.length]);
  expect(widthOf(audio)).toBeLessThanOrEqual(hz);
});

test('eight carriers in phase stay in range at the default level, and are clipped inside the band at the highest', () => {
  const frame = { kind: 'data', session: 1, mode: '16QAM.2000.100', odd: false, data: new Uint8Array() };
  expect(peakOf(modulate(frame))).toBeLessThan(0.9);
  const loud = modulate(frame, { level: 0.9 });
  expect(peakOf(loud)).toBeLessThanOrEqual(1);
  expect(widthOf(loud)).toBeLessThanOrEqual(2000);
});

test.each([{ leaderSymbols: 4 }, { leaderSymbols: 51 }, { level: 1 }])('%o is refused', (options) => {
  expect(() => modulate({ kind: 'idle', session: 1 }, options)).toThrow(Object.keys(options)[0]);
});
