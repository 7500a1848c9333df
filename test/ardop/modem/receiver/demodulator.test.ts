import { describe, expect, test } from 'vitest';
import { createDemodulator, encodeFrame, modulate } from '../../../../src/ardop/index.js';
import { createRandom } from '../../../../src/core/random.js';
import { createResampler } from '../../../../src/dsp/index.js';
import {
  channelled,
  hear,
  isFrame,
  join,
  onAir,
  REQUIRED_SNR,
  randomFrame,
  silence,
  through,
} from '../../../support/ardop-air.js';
import { plainWaveform } from '../../../support/ardop-waveform.js';
import { cut, drain } from '../../../support/stage.js';

const frameOf = (name: string, seed = 1) => randomFrame(createRandom(seed), name);
const SHORT = '4PSK.200.100S';
const kinds = (events) => events.map(({ event, kind }) => `${event} ${kind}`);
const expectOnly = (events, frame) => expect(events.map((event) => isFrame(event, frame))).toEqual([true]);

describe("another modulator's frames", () => {
  test.each(['connect', '4FSK.500.100', '8PSK.500.100', '16QAM.2000.100'])(
    '%s decodes at the required SNR, 200 Hz off tune, drifting, and with a clock 1000 ppm off',
    (name) => {
      const frame = frameOf(name);
      const sign = name.length % 2 ? 1 : -1;
      const channel = {
        snrDb: REQUIRED_SNR[name],
        offsetHz: 200 * sign,
        clockPpm: 1000 * sign,
        driftHzPerSecond: -sign,
      };
      const events = hear(channelled(plainWaveform(encodeFrame(frame), frame.mode), channel));
      expectOnly(events, frame);
      expect(Math.abs(events[0].offsetHz - 200 * sign)).toBeLessThan(3);
      expect(Math.abs(events[0].snrDb - channel.snrDb)).toBeLessThan(2);
    },
  );

  test.each([
    [5, 8000, 1e-4],
    [6, 11_025, 1],
    [13, 44_100, 1e4],
    [50, 12_000, 1],
  ])('a leader of %i symbols is found and measured, at %i Hz and the level %d', (leader, sampleRate, level) => {
    const audio = plainWaveform(Uint8Array.of(0x24, 0x23), undefined, leader).map((sample) => sample * level);
    const resampler = createResampler({ from: 12_000, to: sampleRate });
    const events = hear(through(resampler, channelled(audio, { snrDb: 0 })), { sampleRate });
    expect(events).toMatchObject([{ kind: 'idle', session: 7, verified: false }]);
    expect(events[0].start / sampleRate).toBeCloseTo(0.3, 2);
    expect(events[0].end / sampleRate).toBeCloseTo(0.3 + 0.02 * leader + 0.23, 2);
  });

  test('wrong bytes are repaired and counted, and `detail` has them as they were heard', () => {
    const frame = frameOf('4FSK.200.50S');
    const wire = encodeFrame(frame).map((byte, i) => (i === 5 || i === 9 ? ~byte : byte));
    const events = hear(plainWaveform(wire), { detail: true });
    expectOnly(events, frame);
    expect(events[0]).toMatchObject({
      corrected: 2,
      verified: true,
      detail: { widthHz: 200, wires: [{ codec: 'ardop.frame', wire }] },
    });
    expect(events[0].detail.carriers[0].points).toHaveLength(4 * 4 * 23);
  });

  test('three copies that differ are outvoted, but do not verify the frame', () => {
    const [same, two, none] = ['141414', '14ff14', '14ff88'].map((hex) =>
      hear(plainWaveform(Buffer.from(`393e${hex}`, 'hex'))),
    );
    expect(same).toMatchObject([{ kind: 'connect-ack', leaderMs: 200, verified: true }]);
    expect(two).toMatchObject([{ kind: 'connect-ack', leaderMs: 200, verified: false, corrected: 1 }]);
    expect(kinds(none)).toEqual(['error connect-ack']);
  });

  test('a header halfway between a connect request and a ping is not verified by the body that they share', () => {
    const frame = frameOf('connect');
    const [request, ping] = [frame, { ...frame, kind: 'ping' }].map((each) => plainWaveform(encodeFrame(each)));
    const between = request.map((sample, i) => (sample + ping[i]) / 2);
    const [clear, unclear] = [request, between].map((audio) => hear(channelled(audio, { snrDb: 0 })));
    expect(clear).toMatchObject([{ ...frame, verified: true }]);
    expect(unclear).toMatchObject([{ caller: frame.caller, target: frame.target, verified: false }]);
  });

  test.each([0, 3, 11])('the shortest leader is found right after a body, %i ms into the audio', (lead) => {
    const [first, second] = ['393e141414', '2423'].map((hex) => plainWaveform(Buffer.from(hex, 'hex'), undefined, 5));
    const events = hear(join(silence(lead / 1000), first.subarray(0, -360), second));
    expect(kinds(events)).toEqual(['frame connect-ack', 'frame idle']);
  });
});

test('frames with no pause between them give the same events however the audio is cut', () => {
  const frames = ['ack', '4FSK.2000.600S', 'connect', SHORT, 'ack'].map((name) => frameOf(name));
  const audio = channelled(join(...frames.map((frame) => modulate(frame))), { snrDb: 12, signalPower: 0.1 });
  const demodulator = createDemodulator();
  const events = drain(demodulator, [audio]);
  expect(events.map((event, i) => isFrame(event, frames[i]))).toEqual(frames.map(() => true));
  expect(drain(demodulator, cut(audio, 1, 3000))).toEqual(events);
});

test('a frame is reported without a flush', () => {
  expect(kinds(createDemodulator().push(join(modulate(frameOf(SHORT)), silence(0.1))))).toEqual(['frame data']);
});

test('a constellation has a point for each symbol, on the two rings', () => {
  const [{ detail }] = hear(modulate(frameOf('16QAM.500.100')), { detail: true });
  expect(detail.carriers.map(({ hz }) => hz)).toEqual([1400, 1600]);
  const { points } = detail.carriers[1];
  const radii = Array.from({ length: 391 }, (_, i) => Math.round(4 * Math.hypot(points[2 * i], points[2 * i + 1])) / 4);
  expect([points.length, new Set(radii)]).toEqual([782, new Set([0.5, 1])]);
});

test.each([
  ['a carrier', { carrier: { hz: 1540, db: 10 } }],
  ['Morse', { morse: { hz: 1430, db: 10 } }],
  ['static crashes', { crashes: { perSecond: 2, db: 25 }, seed: 2 }],
  ['fading', { fading: 'poor', snrDb: 15 }],
])('a frame decodes through %s', (_, channel) => {
  const frame = frameOf(SHORT);
  expectOnly(hear(onAir(frame, { snrDb: 5, ...channel })), frame);
});

test.each([
  ['a carrier', 1540, 1.5],
  ['a loud carrier beside the signal', 1000, 25],
  ['hum', 50, 100],
  ['a DC offset', 0, 100],
])('%s is not taken for three equal bytes', (_, hz, level) => {
  const frame = { kind: 'connect-ack', session: 7, bandwidth: 500, leaderMs: 270 };
  const audio = onAir(frame, { snrDb: 20 }, { lead: 1 });
  expectOnly(hear(audio.map((sample, i) => sample + level * Math.cos((2 * Math.PI * hz * i) / 12_000))), frame);
});

describe('what is not a whole frame', () => {
  test('noise, silence, numbers that are not finite and a leader alone give nothing', () => {
    const leader = modulate(frameOf('ack'), { leaderSymbols: 50 }).subarray(0, 9000);
    const noise = channelled(join(silence(2), leader), { snrDb: 0, signalPower: 0.05 });
    expect(hear(join(silence(0.5), noise, silence(0.2).fill(Number.NaN)))).toEqual([]);
  });

  test('a frame that is cut short says so', () => {
    const events = hear(modulate(frameOf(SHORT)).subarray(0, 9000));
    expect(events).toMatchObject([{ event: 'error', mode: SHORT, error: { code: 'bad-length' } }]);
  });

  test('a frame that interrupts another is heard', () => {
    const audio = join(modulate(frameOf(SHORT)).subarray(0, 7000), modulate(frameOf('connect')));
    expect(kinds(hear(audio))).toEqual(['error data', 'frame connect']);
  });

  test('the wrong sideband is named, and not taken for another frame', () => {
    const events = hear(onAir(frameOf('ack'), { snrDb: 10, wrongSideband: true }));
    expect(events).toMatchObject([{ event: 'error', wrongSideband: true }]);
  });
});

describe('memory ARQ', () => {
  const mode = '4PSK.1000.100';
  const [first, other] = [1, 2].map((seed) => ({ ...frameOf(mode, seed), odd: false }));
  /** A frame in which 40 data bytes of one block are wrong, which is more than its parity repairs. */
  function spoilt(frame, block: number) {
    const start = 2 + 99 * block;
    return plainWaveform(
      encodeFrame(frame).map((byte, i) => (i >= start && i < start + 40 ? ~byte : byte)),
      mode,
    );
  }

  test('repeats that are each too weak decode together', () => {
    const frame = frameOf(SHORT);
    const events = hear(join(...[1, 3, 4].map((seed) => onAir(frame, { snrDb: -10, seed }))));
    expect(events[0].event).toBe('error');
    expect(events.find((event) => isFrame(event, frame))).toMatchObject({ combined: true });
  });

  test('good blocks are kept for a repeat, but not for other data of the same type', () => {
    const before = spoilt(first, 0);
    const events = hear(join(before, silence(5), spoilt(first, 1)));
    expect(events).toMatchObject([
      { event: 'error', decoded: [false, true, true, true] },
      { ...first, combined: true },
    ]);
    expect(hear(join(before, spoilt(other, 1)))[1]).toMatchObject({
      event: 'error',
      decoded: [true, false, true, true],
    });
  });
});

test.each([{ sampleRate: 4000 }, { detail: 1 }])('%o is refused', (options) => {
  expect(() => createDemodulator(options)).toThrow(Object.keys(options)[0]);
});
