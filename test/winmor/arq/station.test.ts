import { describe, expect, test } from 'vitest';
import { concat } from '../../../src/core/bytes.js';
import { createChannel } from '../../../src/dsp/channel.js';
import { createStation } from '../../../src/winmor/arq/station.js';
import { createDemodulator, modulate } from '../../../src/winmor/modem/index.js';
import { cut } from '../../support/stage.js';
import { CLIENT, SERVER } from './air.js';
import { CONNECT, DISCONNECT, data } from './probe.js';
import { converse } from './transfer.js';

/** A call, then silence in which to answer it. */
const call = () => concat(Float32Array, [new Float32Array(1234), modulate(CONNECT), new Float32Array(16_000)]);

function run(station, chunks) {
  const outputs = [...chunks.map((chunk) => station.push(chunk)), station.flush()];
  return {
    audio: concat(
      Float32Array,
      outputs.map(({ audio }) => audio),
    ),
    events: outputs.flatMap(({ events }) => events),
  };
}

test('a call is answered on the air within the 300 ms of section 5, when the event says', () => {
  const input = call();
  const { audio, events } = run(createStation({ callsign: SERVER, bandwidth: 1000 }), [input]);
  expect(audio).toHaveLength(input.length);
  expect(events).toMatchObject([
    { event: 'connected', peer: CLIENT },
    { event: 'send' },
    { event: 'disconnected', reason: 'aborted' },
  ]);
  const answer = createDemodulator({ sessionId: 0x3dfa }).push(audio).at(-1);
  expect(answer).toMatchObject({ kind: 'control', code: 2, verified: true });
  expect(answer.start / 8000).toBeCloseTo(events[1].start, 2);
  expect(answer.start - (input.length - 16_000)).toBeLessThan(0.3 * 8000);
});

test('the cuts in the input make no difference, and after flush it is as new', () => {
  const station = createStation({ callsign: SERVER });
  const whole = run(station, [call()]);
  const pieces = run(station, cut(call(), 1, 700));
  expect(pieces.events).toEqual(whole.events);
  expect(pieces.audio.every((sample, i) => sample === whole.audio[i])).toBe(true);
});

test('it hears nothing while it sends', () => {
  /** When the call is repeated, if the pilot of a data frame comes at some time. The call is on the air until 2.84 s. */
  const repeatsAt = (seconds) => {
    const station = createStation({ callsign: CLIENT });
    station.command({ event: 'connect', target: SERVER });
    const input = new Float32Array(8000 * 10);
    input.set(
      modulate(
        { kind: 'data', modulation: '4fsk-long', blocks: [{ psn: 1, data: new Uint8Array(1) }] },
        { sessionId: 1 },
      ),
      8000 * seconds,
    );
    return run(station, [input]).events.find(({ repeat }) => repeat).start;
  };
  // A frame that is heard to begin holds the repeat back until its end, 6.05 s later.
  expect(repeatsAt(3)).toBeCloseTo(3 + 6.05 + 0.1, 0);
  expect(repeatsAt(2.25)).toBeCloseTo(2.836 + 5.056 + 0.1, 1);
});

test.each([0, 5, 16])('a leader extension of %i symbols is on the air, at the level asked for', (leaderExtension) => {
  const station = createStation({ callsign: CLIENT, leaderExtension, level: 0.25, turnaround: 0.11 });
  station.command({ event: 'connect', target: SERVER });
  const { audio, events } = station.push(new Float32Array(32_000));
  // Section 6.2.1: 2.736 s and the extension, at 16 ms a symbol.
  const end = 0.11 + 2.736 + 0.016 * leaderExtension;
  expect(events).toMatchObject([{ start: 0.11, end: expect.closeTo(end, 6) }]);
  expect(audio.findIndex(Boolean)).toBe(880);
  expect(audio.findLastIndex(Boolean) / 8000).toBeCloseTo(end, 3);
  expect(Math.max(...audio.subarray(800, 2800))).toBeCloseTo(0.25, 1);
});

test.each([11_025, 44_100, 48_000])('at %i Hz it keeps time, and answers at that rate', (sampleRate) => {
  const station = createStation({ callsign: SERVER, sampleRate });
  const input = concat(Float32Array, [modulate(CONNECT, { sampleRate }), new Float32Array(2 * sampleRate)]);
  const outputs = cut(input, 1, 2000).map((chunk) => station.push(chunk));
  expect(station.link.now).toBeCloseTo(4.736, 1);
  const audio = concat(
    Float32Array,
    outputs.map((output) => output.audio),
  );
  expect(audio).toHaveLength(input.length);
  const answer = createDemodulator({ sampleRate, sessionId: 0x3dfa }).push(audio).at(-1);
  expect(answer).toMatchObject({ kind: 'control', code: 4, verified: true, offsetHz: expect.closeTo(0, 0) });
  expect(answer.start / sampleRate).toBeCloseTo(outputs.flatMap(({ events }) => events)[1].start, 2);
  expect(answer.start / sampleRate - 2.736).toBeLessThan(0.3);
});

test.each([{ sampleRate: 7999 }, { sampleRate: '48000' }, { level: 1.1 }])('the option %j is refused', (option) => {
  expect(() => createStation({ callsign: CLIENT, ...option })).toThrow(`${Object.keys(option)[0]} must be`);
});

test('arguments of the wrong type are named', () => {
  expect(() => createStation()).toThrow('options must be an object');
  expect(() => createStation({ callsign: CLIENT }).push([0])).toThrow('samples must be a Float32Array');
});

test('it reads the carriers of its session, and no others', () => {
  const station = createStation({ callsign: SERVER, bandwidth: 500 });
  const wide = modulate(data(9, 9, 1, 2, 3, 9, 9), { sessionId: 0x3dfa });
  const { events } = run(station, [call(), wide, new Float32Array(800)]);
  expect(events.slice(2, 4)).toMatchObject([
    { data: Uint8Array.of(1, 2, 3) },
    { frame: { kind: 'ack', bits: 0x01c0 } },
  ]);
});

test('a call that began while it was offline is not heard', () => {
  const station = createStation({ callsign: SERVER });
  const input = call();
  station.command({ event: 'offline' });
  station.push(input.subarray(0, 8000));
  station.command({ event: 'online' });
  expect(station.push(input.subarray(8000, 26_000)).events).toEqual([]);
});

test('the callsign goes out in Morse on 1500 Hz, when the event says', () => {
  const station = createStation({ callsign: 'K1A-7', morseId: true, callTimeout: 1, sampleRate: 12_000, level: 0.5 });
  station.command({ event: 'connect', target: SERVER });
  const { audio, events } = station.push(new Float32Array(12 * 12_000));
  const { start, end } = events.at(-1);
  const keyed = audio.subarray(Math.round(start * 12_000));
  // In the middle of each 60 ms, the amplitude at 1500 Hz, which is 8 samples a cycle.
  const dots = Array.from({ length: 40 }, (_, i) => Math.hypot(keyed[720 * i + 360], keyed[720 * i + 362]).toFixed(2));
  const key = dots.map((level) => ({ '0.50': '=', '0.00': '.' })[level]).join('');
  expect(key).toBe('===.=.===...=.===.===.===.===...=.===...');
  expect(start + keyed.findLastIndex(Boolean) / 12_000).toBeCloseTo(end, 2);
});

describe('with waitForClear', () => {
  /** What a station that wants to call does in 40 s of noise with some sounds, each at its time. */
  function eventsIn(sounds, options) {
    const input = new Float32Array(40 * 8000);
    for (const [seconds, audio] of sounds) input.set(audio, seconds * 8000);
    const station = createStation({ callsign: CLIENT, waitForClear: true, callTimeout: 1, ...options });
    station.command({ event: 'connect', target: SERVER });
    const channel = createChannel({ sampleRate: 8000, snrDb: 10, signalPower: 0.16 });
    const seen = [];
    for (let at = 0; at < input.length && station.link.phase === 'waiting'; at += 8000) {
      seen.push(...station.push(channel.push(input.subarray(at, at + 8000))).events);
    }
    return seen.map(({ cause, reason, start }) => cause ?? reason ?? Math.floor(start));
  }
  const tone = (hz, seconds) =>
    Float32Array.from({ length: 8000 * seconds }, (_, i) => 0.2 * Math.sin((2 * Math.PI * hz * i) / 8000));

  test('it sits out the gaps of a session of which it hears only the ACKs', () => {
    const answer = modulate({ kind: 'ack', bits: 0x80 }, { sessionId: 7 });
    expect(
      eventsIn([
        [6.25, answer],
        [13, answer],
      ]),
    ).toEqual(['listening', 'winmor', 14 + 20]);
  });

  test('it waits for a carrier in its bandwidth, and for none outside', () => {
    expect(eventsIn([[0, tone(1700, 3)]], { bandwidth: 500 })).toEqual(['listening', 'signal', 3 + 10]);
    for (const hz of [1100, 1900]) expect(eventsIn([[0, tone(hz, 3)]], { bandwidth: 500 })).toEqual(['listening', 10]);
  });

  test('the last frame of its own session is not taken for a signal', () => {
    const station = createStation({ callsign: SERVER, waitForClear: true });
    for (const audio of [call(), modulate(DISCONNECT, { sessionId: 0x3dfa }), new Float32Array(800)])
      station.push(audio);
    station.command({ event: 'connect', target: CLIENT });
    expect(station.push(new Float32Array(16_000)).events).toEqual([{ event: 'waiting', cause: 'listening' }]);
  });

  test('it says when it gives up', () => {
    expect(eventsIn([[0, tone(1300, 12)]], { busyTimeout: 11, bandwidth: 500 })).toEqual([
      'listening',
      'signal',
      'busy',
    ]);
  });
});

test('going offline cuts a transmission short', () => {
  const station = createStation({ callsign: SERVER });
  station.command({ event: 'connect', target: CLIENT });
  expect(station.push(new Float32Array(4000)).audio.some(Boolean)).toBe(true);
  station.command({ event: 'offline' });
  expect(station.push(call()).audio.some(Boolean)).toBe(false);
});

test('samples that are not numbers do no lasting harm', () => {
  const rubbish = Float32Array.from({ length: 4000 }, (_, i) => [Number.NaN, Infinity, -Infinity][i % 3]);
  expect(run(createStation({ callsign: SERVER }), [rubbish, call()]).events[0].event).toBe('connected');
});

test.each([
  [0.25, { leaderExtension: 16 }],
  [1.5, {}],
])('two stations %f s apart with the options %j exchange data both ways and close', (delay, options) => {
  const { whole, ends, repeats } = converse({ delay, bytes: 60, station: { bandwidth: 500, ...options } });
  expect({ whole, ends, repeats }).toEqual({ whole: true, ends: 'closed, peer', repeats: 0 });
});
