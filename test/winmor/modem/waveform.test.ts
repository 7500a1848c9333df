// The modulator against the numbers of section 6.1, written out here.
import { expect, test } from 'vitest';
import { encodeBlock } from '../../../src/winmor/block.js';
import { encodeFrame } from '../../../src/winmor/frame.js';
import { bodyPower, modulate } from '../../../src/winmor/modem/modulator.js';
import { synthesize } from '../../../src/winmor/modem/waveform.js';
import { thrownBy } from '../../support/errors.js';
import { peerAudio } from '../../support/winmor-peer.js';

const sessionId = 0x3dfa;

/** The power of the difference, as a share of the expected power. */
function errorOf(audio: Float32Array, expected: Float32Array, gain = 1) {
  expect(audio).toHaveLength(expected.length);
  let [error, power] = [0, 0];
  for (let i = 0; i < audio.length; i++) {
    error += (audio[i] / gain - expected[i]) ** 2;
    power += expected[i] ** 2;
  }
  return error / power;
}

/** The amplitude of one frequency. */
function amplitudeOf(audio: Float32Array, hz: number) {
  let [re, im] = [0, 0];
  for (let i = 0; i < audio.length; i++) {
    re += audio[i] * Math.cos((2 * Math.PI * hz * i) / 8000);
    im += audio[i] * Math.sin((2 * Math.PI * hz * i) / 8000);
  }
  return (2 * Math.hypot(re, im)) / audio.length;
}

test.each([
  [1, 1, 1],
  [3, 0.4, 1 / 3],
  [7, 0.2, 1 / 7],
  [15, 0.1, 1 / 15],
])('each of %i carriers has the weight %d in PSK and %d in FSK', (carriers, psk, fsk) => {
  const body = (modulation) => synthesize(0, 0, modulation, Array(carriers).fill(Uint8Array.of(0))).subarray(26 * 128);
  // Dibit 0 is 46.875 Hz below its carrier.
  expect(amplitudeOf(body('4fsk'), 1500 - 46.875) / fsk).toBeCloseTo(1, 2);
  const power = body('4psk').reduce((sum, sample) => sum + sample ** 2, 0) / (9 * 128);
  expect(power / ((carriers * psk ** 2) / 4)).toBeCloseTo(1, 2);
  expect(bodyPower({ modulation: '4fsk', carriers }, 0.5)).toBeCloseTo((carriers * (0.5 * fsk) ** 2) / 2, 9);
  expect(bodyPower({ modulation: '8psk', carriers })).toBeCloseTo((carriers * (0.8 * psk) ** 2) / 4, 9);
});

test.each(['4fsk', '4psk', '8psk', '16psk'])("%s on seven carriers is another modulator's waveform", (modulation) => {
  const payloads = [0x1b, 0x72, 0xe4, 0, 0xff, 0x39, 0x8d].map((byte) => Uint8Array.of(byte, 0xa7, ~byte));
  // The leader and the frame type start at 0, and the carriers at Newman's phases, π k² / 7.
  const phases = [0, 0, ...[9, 4, 1, 0, 1, 4, 9].map((square) => (Math.PI * square) / 7)];
  const expected = peerAudio(6, modulation, payloads, { tuning: 19, phase: () => phases.shift() });
  expect(errorOf(synthesize(2, 0x6c, modulation, payloads), expected)).toBeLessThan(0.0003);
});

const control = { kind: 'control', code: 0xaa };

test.each([
  [control, 1, '4fsk'],
  [{ kind: 'ack', bits: 0x3333 }, 2, '4fsk'],
  [{ kind: 'connect', caller: 'N0CALL', target: 'AB1CD' }, 0, '4psk'],
])('%j is sent as type %i in %s', (frame, type, modulation) => {
  const expected = peerAudio(type, modulation, [encodeFrame(frame, { sessionId }).subarray(1)], { tuning: 21 });
  expect(errorOf(modulate(frame, { sessionId, leaderExtension: 4 }), expected, 0.8)).toBeLessThan(0.01);
});

const block = { psn: 1, data: Uint8Array.of(7) };
const data = { kind: 'data', modulation: '4fsk', blocks: [block] };

test.each([
  [undefined, undefined, 4],
  ['strong', 500, 3],
])('a block with parity %s in a session of %s Hz is sent as type %i', (parity, bandwidth, type) => {
  const expected = peerAudio(type, '4fsk', [encodeBlock(block, { modulation: '4fsk', sessionId, parity })]);
  const audio = modulate({ ...data, blocks: [{ ...block, parity }] }, { sessionId, bandwidth, level: 0.5 });
  expect(errorOf(audio, expected, 0.5)).toBeLessThan(0.01);
});

test('at another sample rate it is the same signal', () => {
  const expected = peerAudio(1, '4fsk', [encodeFrame(control, { sessionId }).subarray(1)], { sampleRate: 12_000 });
  expect(errorOf(modulate(control, { sessionId, sampleRate: 12_000 }), expected, 0.8)).toBeLessThan(0.01);
});

const send = (frame, options = {}) => modulate(frame, { sessionId, ...options });

test.each([
  [() => send(null), 'frame must be an object'],
  [() => send({ kind: 'idle' }), 'kind must be one of "connect", "control", "ack", "data"'],
  [() => send({ ...data, modulation: '2psk' }), 'modulation must be one of'],
  [() => send({ ...data, blocks: 1 }), 'blocks must be an array'],
  [() => send({ ...data, blocks: [null] }), 'block must be an object'],
  [() => send({ ...data, blocks: [block, block] }), 'the number of blocks must be 1, 3, 7 or 15, but is 2'],
  [() => send({ ...data, blocks: [{ ...block, parity: 'both' }] }), 'parity must be one of "weak", "strong"'],
  [() => send({ ...data, blocks: [{ psn: 1, data: new Uint8Array(17) }] }), 'data must be 0 to 16 bytes long'],
  [() => modulate(data, null), 'options must be an object'],
  [() => send(data, { bandwidth: 300 }), 'bandwidth must be one of 200, 500, 1000, 2000'],
  [() => send(data, { bandwidth: 1000 }), 'a 1000 Hz session has no mode with 1 × 4fsk'],
  [() => send(data, { sessionId: undefined }), 'sessionId must be'],
  [() => send(data, { leaderExtension: 17 }), 'leaderExtension must be a whole number from 0 to 16'],
  [() => send(data, { level: 1.1 }), 'level must be a number from 0 to 1'],
  [() => send(data, { sampleRate: 7999 }), 'sampleRate must be a number from 8000'],
  [() => bodyPower(null), 'mode must be an object'],
  [() => bodyPower({ modulation: '4psk', carriers: 2 }), 'carriers must be one of 1, 3, 7, 15'],
  [() => bodyPower({ modulation: '2psk', carriers: 1 }), 'modulation must be one of'],
  [() => bodyPower({ modulation: '4psk', carriers: 1 }, 2), 'level must be a number from 0 to 1'],
])('a bad argument is named: %#', (call, message) => {
  expect(thrownBy(call)).toMatch(`bad-value: ${message}`);
});
