import { expect, test } from 'vitest';
import { concat, concatBytes } from '../../../src/core/bytes.js';
import { createRandom } from '../../../src/core/random.js';
import { createStation } from '../../../src/winmor/arq/station.js';
import { createDemodulator, modulate } from '../../../src/winmor/modem/index.js';
import { cut } from '../../support/stage.js';
import { CLIENT, SERVER } from './air.js';
import { CONNECT } from './probe.js';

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
  const station = createStation({ callsign: SERVER });
  station.command({ event: 'connect', target: CLIENT });
  station.push(call().subarray(0, 30_000));
  expect(station.link.phase).toBe('connecting');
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

test('two stations with slow sound cards and long leaders exchange data both ways', () => {
  const stations = [CLIENT, SERVER].map((callsign) => createStation({ callsign, bandwidth: 500, leaderExtension: 16 }));
  const payloads = [1, 2].map((seed) => createRandom(seed).bytes(100));
  for (const [i, station] of stations.entries()) station.command({ event: 'write', data: payloads[i] });
  stations[0].command({ event: 'connect', target: SERVER });
  stations[0].command({ event: 'close' });
  const events = [[], []];
  // Each hears the other a quarter of a second late.
  let heard = [new Float32Array(2000), new Float32Array(2000)];
  while (stations[0].link.phase !== 'disconnected') {
    const outputs = stations.map((station, i) => station.push(heard[i]));
    for (const [i, output] of outputs.entries()) events[i].push(...output.events);
    heard = [outputs[1].audio, outputs[0].audio];
  }
  expect(events.map((list) => concatBytes(list.flatMap(({ data }) => (data ? [data] : []))))).toEqual(
    payloads.toReversed(),
  );
  expect(events.flat().filter(({ repeat }) => repeat)).toEqual([]);
  expect(events[0].at(-1)).toMatchObject({ reason: 'closed', complete: true });
});
