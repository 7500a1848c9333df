import { expect, test } from 'vitest';
import { createRandom } from '../../../src/core/random.js';
import { fftOfSize } from '../../../src/dsp/fft.js';
import { meanPower } from '../../../src/dsp/index.js';
import { bodyPower, encodeBlock, encodeFrame, modulate } from '../../../src/winmor/index.js';
import { bandwidthOf, CARRIER_COUNTS, frameSamples, MODULATIONS } from '../../../src/winmor/modes.js';
import { decibels } from '../../support/tones.js';
import { dataFrame, sessionId } from '../../support/winmor-air.js';
import { peerAudio } from '../../support/winmor-peer.js';

const MODES = MODULATIONS.flatMap((modulation) => CARRIER_COUNTS.map((carriers) => [carriers, modulation]));
const PILOT = 26 * 128;

/** The decibels by which the strongest 8 Hz outside a bandwidth is below the strongest inside. */
function maskMargin(audio: Float32Array, bandwidth: number) {
  const spectrum = new Float64Array(512);
  for (let at = 0; at + 1024 <= audio.length; at += 512) {
    const re = Float64Array.from(audio.subarray(at, at + 1024), (x, i) => x * (1 - Math.cos((Math.PI * i) / 512)));
    const im = new Float64Array(1024);
    fftOfSize(1024)(re, im);
    for (let bin = 0; bin < 512; bin++) spectrum[bin] += re[bin] ** 2 + im[bin] ** 2;
  }
  const outside = spectrum.filter((_, bin) => Math.abs((bin * 8000) / 1024 - 1500) >= bandwidth / 2);
  return decibels(Math.max(...spectrum) / Math.max(...outside));
}

test.each(MODES)(
  '%d x %s has its length and power, and is 26 dB down outside its bandwidth',
  (carriers, modulation) => {
    const audio = modulate(dataFrame(createRandom(carriers), modulation, carriers), { sessionId });
    const body = audio.subarray(PILOT);
    expect(audio).toHaveLength(frameSamples(modulation));
    expect(Math.abs(decibels(meanPower(body) / bodyPower({ modulation, carriers })))).toBeLessThan(0.2);
    expect(audio.every((sample) => Math.abs(sample) < 1)).toBe(true);
    for (const part of [audio, body]) expect(maskMargin(part, bandwidthOf(carriers))).toBeGreaterThan(26);
  },
);

test.each([
  { kind: 'connect', caller: 'N0CALL', target: 'AB1CD-15' },
  { kind: 'control', code: 0xaa },
  { kind: 'ack', bits: 0x3333 },
])('a $kind frame stays inside 200 Hz, and is the waveform of section 6.1', (frame) => {
  const audio = modulate(frame, { sessionId, leaderExtension: 4, level: 0.5 });
  expect(maskMargin(audio, 200)).toBeGreaterThan(26);
  const [word, ...body] = encodeFrame(frame, { sessionId });
  const expected = peerAudio(word >> 4, frame.kind === 'connect' ? '4psk' : '4fsk', [Uint8Array.from(body)], {
    tuning: 21,
  });
  expect(audio).toHaveLength(expected.length);
  expect(decibels(meanPower(audio.map((sample, i) => 2 * sample - expected[i])) / meanPower(expected))).toBeLessThan(
    -20,
  );
});

test.each([
  [3, 0.4, 1 / 3],
  [7, 0.2, 1 / 7],
  [15, 0.1, 1 / 15],
])('each of %d carriers is sent with the weight of section 6.1', (carriers, psk, fsk) => {
  const powerOf = (modulation) =>
    meanPower(modulate(dataFrame(createRandom(1), modulation, carriers), { sessionId, level: 1 }).subarray(PILOT));
  expect(Math.sqrt((4 * powerOf('8psk')) / carriers) / psk).toBeCloseTo(1, 1.5);
  expect(Math.sqrt((2 * powerOf('4fsk')) / carriers) / fsk).toBeCloseTo(1, 1.5);
});

test('at another sample rate a frame lasts as long, and is the same waveform', () => {
  const [plain, fast] = [8000, 48_000].map((sampleRate) =>
    modulate({ kind: 'ack', bits: 0x3333 }, { sessionId, sampleRate }),
  );
  expect(fast).toHaveLength(1.056 * 48_000);
  expect(decibels(meanPower(plain.map((sample, i) => sample - fast[6 * i])))).toBeLessThan(-50);
});

test('without the filter, PSK would break the mask', () => {
  const [block] = dataFrame(createRandom(1), '8psk').blocks;
  const bare = peerAudio(6, '8psk', [encodeBlock(block, { modulation: '8psk', sessionId })]);
  expect(maskMargin(bare.subarray(PILOT), 200)).toBeLessThan(26);
});

test('the reference phases keep equal blocks on 15 carriers far from clipping', () => {
  const blocks = Array(15).fill({ psn: 0, data: new Uint8Array() });
  const body = modulate({ kind: 'data', modulation: '16psk', blocks }, { sessionId, level: 1 }).subarray(PILOT + 128);
  // In phase they would reach 1.5.
  expect(Math.max(...body.map(Math.abs))).toBeLessThan(0.6);
});

const block = { psn: 1, data: new Uint8Array() };
const data = { kind: 'data', modulation: '4psk', blocks: [block] };

test.each([
  [{ ...data, blocks: [block, block] }, {}, 'the number of blocks must be 1, 3, 7 or 15, but is 2'],
  [{ ...data, blocks: [{ ...block, parity: 'both' }] }, {}, 'parity must be one of "weak", "strong"'],
  [{ ...data, blocks: [{ psn: 1, data: new Uint8Array(25) }] }, {}, 'data must be 0 to 24 bytes long'],
  [data, { bandwidth: 500 }, 'a 500 Hz session has no mode with 1 × 4psk'],
  [data, { sessionId: undefined }, 'sessionId must be'],
  [data, { leaderExtension: 17 }, 'leaderExtension must be a whole number from 0 to 16'],
  [data, { sampleRate: 4000 }, 'sampleRate must be a number from 8000 to 768000'],
  [data, { level: 1.1 }, 'level must be a number from 0 to 1'],
  [{ kind: 'idle' }, {}, 'kind must be one of "connect", "control", "ack", "data"'],
])('bad frame or option %# is refused', (frame, options, message) => {
  expect(() => modulate(frame, { sessionId, ...options })).toThrow(message);
});
