import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createRandom } from '../../../../src/core/random.js';
import { createChannel, createResampler, meanPower } from '../../../../src/dsp/index.js';
import { decodeWav } from '../../../../src/formats/wav.js';
import { createDemodulator, encodeBlock, modulate, unwrap } from '../../../../src/winmor/index.js';
import { BANDWIDTHS, modeOfType } from '../../../../src/winmor/modes.js';
import { readBytes } from '../../../support/files.js';
import { cut, drain } from '../../../support/stage.js';
import { tone } from '../../../support/tones.js';
import {
  dataFrame,
  framesIn,
  hear,
  isSameBlock,
  join,
  onAir,
  randomFaults,
  sessionId,
  silence,
  targetSnr,
  through,
} from '../../../support/winmor-air.js';
import { peerAudio } from '../../../support/winmor-peer.js';

const exchange = unwrap(decodeWav(readBytes('test/fixtures/winmor-exchange.wav'))).samples;
const ACK = { kind: 'ack', bits: 0x01c0 };

function expectBlocks(events, { modulation, blocks }) {
  expect(framesIn(events)).toMatchObject([{ kind: 'data', modulation, matchesSession: true, blocks }]);
}

function fromPeer(type: number, { modulation, blocks }, options = {}) {
  return peerAudio(
    type,
    modulation,
    blocks.map((block) => encodeBlock(block, { modulation, sessionId })),
    options,
  );
}

test('the recorded exchange gives its five frames, each announced first', () => {
  const events = hear(exchange);
  const frames = framesIn(events);
  expect(frames).toMatchObject([
    { kind: 'connect', caller: 'N0CALL', target: 'AB1CD-15', sessionId, verified: true },
    { kind: 'control', code: 1, sessionId, verified: true },
    { kind: 'data', modulation: '8psk', carriers: 3, sessionId, blocks: [{ psn: 1 }, { psn: 2 }, { psn: 3 }] },
    { ...ACK, sessionId, verified: true },
    { kind: 'data', modulation: '4fsk', carriers: 3, sessionId, blocks: [{ psn: 4 }, { psn: 5 }, { psn: 6 }] },
  ]);
  expect(events).toMatchObject(
    frames.flatMap(({ kind, start }) => ['detect', 'frame'].map((event) => ({ event, kind, start }))),
  );
  const text = Buffer.concat(frames.flatMap(({ blocks = [] }) => blocks.map(({ data }) => data))).toString();
  expect(text).toBe('The quick brown fox jumps over the lazy dog. '.repeat(5));
  for (const { offsetHz } of frames) expect(offsetHz).toBeCloseTo(-41, 0);
});

test('chunks make no difference, and a flush starts anew', () => {
  const demodulator = createDemodulator();
  const whole = drain(demodulator, [exchange]);
  for (const longest of [40, 9000]) expect(drain(demodulator, cut(exchange, longest, longest))).toEqual(whole);
  expect(framesIn(drain(demodulator, [onAir(ACK)]))).toMatchObject([{ verified: false }]);
});

const TYPES = BANDWIDTHS.flatMap((bandwidth) =>
  [3, 4, 5, 6, 7, 8].flatMap((type) => (modeOfType(type, bandwidth) ? [{ type, ...modeOfType(type, bandwidth) }] : [])),
);

test.each(TYPES)(
  "another station's type $type on $carriers carriers decodes at its target and the limits of section 5",
  (mode) => {
    const random = createRandom(100 * mode.type + mode.carriers);
    const frame = dataFrame(random, mode.modulation, mode.carriers);
    const audio = fromPeer(mode.type, frame, { tuning: random.pick([15, 17, 33]), phase: () => 7 * random.float() });
    const channel = createChannel({
      sampleRate: 8000,
      snrDb: targetSnr(mode.modulation, mode.carriers),
      signalPower: meanPower(audio.subarray(6000)),
      offsetHz: random.pick([-200, 200]),
      driftHzPerSecond: random.pick([-0.2, 0.2]),
      clockPpm: random.pick([-1000, 1000]),
    });
    expectBlocks(hear(through(channel, audio)), frame);
  },
);

test('events say when, how far off and how strong, and come within 15 ms', () => {
  const audio = onAir(
    dataFrame(createRandom(1), '8psk', 7),
    { snrDb: 6, clockPpm: -1000 },
    { lead: 5000, leaderExtension: 8 },
  );
  const [start, end] = [5000 + 8 * 128, 5000 + 363 * 128].map((sample) => sample * 0.999);
  const demodulator = createDemodulator({ sessionId, bandwidth: 1000 });
  expect(demodulator.push(audio.subarray(0, start + 5700))).toMatchObject([{ event: 'detect', kind: 'data' }]);
  const [frame] = demodulator.push(audio.subarray(start + 5700, end + 120));
  expect(Math.max(Math.abs(frame.start - start), Math.abs(frame.end - end))).toBeLessThan(6);
  expect(frame.offsetHz).toBeCloseTo(1.5, 0);
  expect(Math.abs(frame.snrDb - 6)).toBeLessThan(1);
});

test.each([6000, 11_025, 44_100])('at %d Hz, times count the samples of the input', (sampleRate) => {
  const audio = through(createResampler({ from: 8000, to: sampleRate }), onAir(ACK, {}, { lead: 8000 }));
  const [frame] = framesIn(hear(audio, { sampleRate, sessionId }));
  expect(frame).toMatchObject({ ...ACK, verified: true });
  expect(frame.start / sampleRate).toBeCloseTo(1, 2.5);
});

test('frames may follow one another with no gap', () => {
  const frames = [{ kind: 'control', code: 0 }, ACK, dataFrame(createRandom(2), '4psk'), ACK];
  const audio = join(...frames.map((frame) => modulate(frame, { sessionId })));
  const noisy = through(createChannel({ sampleRate: 8000, snrDb: -8, signalPower: 0.16 }), audio);
  expect(framesIn(hear(noisy, { sessionId }))).toMatchObject(frames);
});

describe('a frame survives', () => {
  const random = createRandom(3);
  const plus = (audio, other, gain: number) => audio.map((sample, i) => sample + gain * other[i]);
  const crashes = (audio) => audio.map((sample, i) => (i % 2900 < 60 ? 30 * random.gaussian() : sample));
  test.each(
    Object.entries({
      'a very low level': (audio) => audio.map((sample) => sample * 1e-20),
      'a very high level': (audio) => audio.map((sample) => sample * 2 ** 31),
      'an offset 40 dB above it': (audio) => audio.map((sample) => sample + 30),
      'hum 30 dB above it': (audio) => plus(audio, tone(50, audio.length), 10),
      'a carrier beside it': (audio) => plus(audio, tone(2210, audio.length), 2),
      'static crashes': crashes,
      'samples that are not numbers': (audio) =>
        audio.map((sample, i) => (i % 500 ? sample : [Number.NaN, Infinity][i % 3])),
      'the loss of its first and last 100 ms': (audio) => audio.subarray(4800, -1400),
      'a dropout of 100 ms': (audio) => audio.slice().fill(0, 20_000, 20_800),
    }),
  )('%s', (_, harm) => {
    for (const modulation of ['4fsk', '8psk']) {
      const frame = dataFrame(random, modulation, 3);
      expectBlocks(hear(harm(onAir(frame, { ...randomFaults(random), snrDb: 15 }))), frame);
    }
  });
});

test.each([
  ['4psk', 5, 0],
  ['16psk', 7, 0],
  ['4fsk', 4, 0xff],
])(
  '%s with the same bytes on every carrier, in phase and clipped, keeps its three carriers',
  (modulation, type, byte) => {
    const frame = { modulation, blocks: [1, 2, 3].map((psn) => ({ psn, data: new Uint8Array(16).fill(byte) })) };
    expectBlocks(hear(fromPeer(type, frame, { clip: 0.7 })), frame);
  },
);

test('4FSK whose phase jumps between symbols still decodes', () => {
  const random = createRandom(4);
  const frame = dataFrame(random, '4fsk');
  const audio = fromPeer(4, frame, { continuous: false, phase: () => 7 * random.float() });
  expectBlocks(hear(through(createChannel({ sampleRate: 8000, snrDb: -8 }), audio)), frame);
});

test.each(['4fsk', '4psk'])('%s crosses the poor channel', (modulation) => {
  const random = createRandom(5);
  const arrived = Array.from({ length: 10 }, () => dataFrame(random, modulation)).filter((frame) => {
    const events = hear(onAir(frame, { ...randomFaults(random), snrDb: 0, fading: 'poor' }));
    return framesIn(events).some(({ blocks }) => isSameBlock(blocks?.[0], frame.blocks[0]));
  });
  expect(arrived.length).toBeGreaterThanOrEqual(9);
});

test('a frame that is announced and then lost gives an error', () => {
  const audio = onAir({ kind: 'connect', caller: 'A', target: 'B' }, { snrDb: 10 }).subarray(0, 9000);
  const [detect, error] = hear(audio);
  expect(detect).toMatchObject({ event: 'detect', kind: 'connect' });
  expect(error).toMatchObject({ ...detect, event: 'error', error: { code: 'uncorrectable' } });
});

test('a strong frame is heard inside one that was cut short', () => {
  const first = onAir(dataFrame(createRandom(6), '4psk'), { snrDb: 10 }).subarray(0, 12_000);
  expect(framesIn(hear(join(first, onAir(ACK, { snrDb: 10 })), { sessionId }))[0]).toMatchObject(ACK);
});

test('noise, gated noise, a tone and silence give nothing', () => {
  const noise = createChannel({ sampleRate: 8000, snrDb: 10 }).push(silence(400_000));
  const gated = noise.map((sample, i) => (i % 16_000 < 8000 ? 0 : sample));
  expect(hear(join(noise, gated, tone(1531.25, 40_000), silence(40_000)))).toEqual([]);
});

test('no samples make it throw or find a frame', () => {
  const property = fc.property(fc.float32Array({ minLength: 1, maxLength: 300 }), (values) => {
    expect(framesIn(hear(silence(6000).map((_, i) => values[i % values.length])))).toEqual([]);
  });
  fc.assert(property, { numRuns: 40 });
});

test('bad options and arguments are refused', () => {
  expect(() => createDemodulator({ sampleRate: 4000 })).toThrow('sampleRate must be a number from 6000 to 768000');
  expect(() => createDemodulator({ bandwidth: 1600 })).toThrow('bandwidth must be one of 200, 500, 1000, 2000');
  expect(() => createDemodulator({ sessionId: 65_536 })).toThrow('sessionId must be');
  expect(() => createDemodulator().push(new Int16Array(4))).toThrow('samples must be a Float32Array');
  expect(() => createDemodulator().forget(15)).toThrow('carrier must be a whole number from 0 to 14');
});
