import { expect, test } from 'vitest';
import { concatBytes } from '../../../../src/core/bytes.js';
import { createRandom } from '../../../../src/core/random.js';
import { createMonitor, createNarrator } from '../../../../src/m17/monitor/index.js';
import { createReceiver, createSender, encodeDatagram, smsData } from '../../../../src/m17/v2/index.js';
import { createSigner, createVerifier, publicKeyOf } from '../../../../src/m17/v2/signature/index.js';
import { addresses, hearAll, named, sendAll, speechIn } from '../../../support/m17-air.js';
import {
  CAPTURE_START,
  captureOf,
  inOrder,
  streamDatagrams,
  swapBytes,
  voiceSetup,
} from '../../../support/m17-bent.js';
import { cut, drain } from '../../../support/stage.js';

const [speech, other] = [1, 2].map((seed) => createRandom(seed).bytes(16 * 40));
const call = streamDatagrams(speech);
const hear = (datagrams, options = {}) => hearAll(createMonitor(options), captureOf(datagrams));
const later = (datagrams, seconds: number) => datagrams.map((each) => ({ ...each, time: each.time + seconds }));
const warnings = (events) => named(events, 'warning').map(({ message }) => message);
/** The speech of each transmission, in the order of their starts. */
const calls = (events) =>
  named(events, 'transmission').map((_, i) => speechIn(events.filter(({ transmission }) => transmission === i + 1)));

test('a stream gives its datagrams, setup and speech, with the times of the capture', () => {
  const ping = { time: 0, payload: encodeDatagram({ kind: 'ping', source: 'M17-M17' }) };
  const events = hear([ping, { time: 1, payload: new Uint8Array(54) }, ...later(call, 65)], { withSymbols: true });
  expect(events.slice(0, 4)).toMatchObject([
    { event: 'input', format: 'pcap', startTime: CAPTURE_START },
    { event: 'datagram', kind: 'ping', from: '192.0.2.1:17000', to: '192.0.2.2:40000' },
    { event: 'datagram', kind: 'stream', frameNumber: 0, time: 65, wire: call[0].payload },
    { event: 'setup', ...addresses, dataType: 'voice', late: false, streamId: 0x1234 },
  ]);
  expect(events.at(-1)).toMatchObject({ time: 65, duration: 1.6, frames: 40, lost: 0, reason: 'sender' });
  expect([calls(events), warnings(events)]).toEqual([[speech], []]);
});

test.each([
  ['their IDs', { streamId: 7 }],
  ['their sources', { source: 'N0CALL' }],
  ['their endpoints', { port: 40_001 }],
])('two streams at once are told apart by %s', (_, fields) => {
  expect(calls(hear([...call, ...streamDatagrams(other, { start: 0.01, ...fields })]))).toEqual([speech, other]);
});

test("copies are dropped, also those that a reflector has addressed to each client, and they fill each other's holes", () => {
  const copies = streamDatagrams(speech, { start: 0.005, port: 40_001, destination: 'W1AW D' });
  const events = hear([
    ...call.toSpliced(3, 2),
    ...later(call, 0.001).toSpliced(3, 2),
    ...copies.slice(3),
    ...later(call.slice(-1), 1),
  ]);
  expect([calls(events), named(events, 'gap'), warnings(events)]).toEqual([[speech], [], []]);
});

test('a stream ID that is used again is another call, at once or later', () => {
  const again = [...call, ...streamDatagrams(other, { start: 1.6 }), ...later(call, 6), ...later(call, 60)];
  expect(calls(hear(again))).toEqual([speech, other, speech, speech]);
  expect(calls(hear([...call.slice(-2), ...streamDatagrams(other, { start: 1.6 })]))).toEqual([
    speech.subarray(-32),
    other,
  ]);
});

test('after a pause, numbers that start again are another call, though the last frame was lost', () => {
  const events = hear([...call.slice(0, -1), ...streamDatagrams(other, { start: 3 })]);
  expect([calls(events), warnings(events)]).toEqual([[speech.subarray(0, -16), other], []]);
});

test('the same text to two stations is two messages, however many clients it is sent on to', () => {
  const sent = ['W1AW', 'N0CALL'].flatMap((destination, time) => {
    const payload = encodeDatagram({ kind: 'packet', ...voiceSetup, type: 0, destination, ...smsData('Hi') });
    return [1, 1, 2].map((port) => ({ time, port, payload }));
  });
  expect(named(hear(sent), 'packet').map(({ destination }) => destination)).toEqual(['W1AW', 'N0CALL']);
});

test('frames are put in order, and one that is lost or far too late is a gap', () => {
  const delays = { 0: 0.05, 7: 0.2, 20: 0.7, 38: 0.05 };
  const events = hear(call.map((each, i) => ({ ...each, time: each.time + (delays[i] ?? 0) })).toSpliced(12, 3));
  expect(named(events, 'gap')).toMatchObject([
    { number: 12, missing: 3 },
    { number: 20, missing: 1 },
  ]);
  expect(named(events, 'voice').filter(({ lostBefore }) => lostBefore)).toMatchObject([
    { number: 15, lostBefore: 3 },
    { number: 21, lostBefore: 1 },
  ]);
  expect(calls(events)).toEqual([
    concatBytes([speech.subarray(0, 192), speech.subarray(240, 320), speech.subarray(336)]),
  ]);
  expect(warnings(events)).toEqual([]);
});

test('an outage of seconds is a gap, and a stream with no last frame is lost', () => {
  const long = streamDatagrams(createRandom(3).bytes(16 * 140)).toSpliced(20, 100);
  const events = hear([...long.slice(0, -1), ...streamDatagrams(other, { streamId: 1, start: 30 }).slice(0, -1)]);
  expect(named(events, 'transmission')).toMatchObject([{ frames: 39, lost: 100, reason: 'lost' }, { reason: 'flush' }]);
});

test.each([
  ['zero', 'zeros'],
  ['link-setup', "the link setup's CRC"],
])('a CRC of %s is flagged on each datagram, and told once', (wrongCrc, words) => {
  const events = hear(streamDatagrams(speech, { wrongCrc }));
  expect([calls(events), warnings(events)]).toEqual([[speech], [expect.stringContaining(words)]]);
  expect(named(events, 'datagram').map((each) => each.wrongCrc)).toEqual(new Array(40).fill(wrongCrc));
});

test('any other wrong CRC is an error, and its frame is not played', () => {
  const events = hear(call.with(5, { ...call[5], payload: call[5].payload.map((byte, i) => byte ^ Number(i === 40)) }));
  expect(named(events, 'error')).toMatchObject([{ error: { code: 'bad-checksum' } }]);
  expect(named(events, 'gap')).toMatchObject([{ number: 5, missing: 1 }]);
});

test.each([
  [(i, last) => swapBytes(inOrder(i, last)), 'swapped'],
  [(i, last) => inOrder(swapBytes(i) & 0x7fff, last), 'swapped'],
  [(_, last) => inOrder(3, last), 'stays at 3'],
  [(i, last) => inOrder(i % 16, last), 'from 15 to 0'],
  [(i, last) => inOrder(i % 6, last), 'from 5 to 0'],
])('odd frame numbers are one call, and are told of once: %#', (wordOf, words) => {
  const long = createRandom(4).bytes(16 * 140);
  const events = hear(streamDatagrams(long, { wordOf }));
  expect([calls(events), warnings(events)]).toEqual([[long], [expect.stringContaining(words)]]);
});

test.each([
  [1, 160],
  [1, 0],
  [8, 160],
  [8, 0],
])('with numbers that wrap at %i, silence from byte %i on is not taken for copies', (count, start) => {
  const quiet = speech.slice().fill(0, start, 480);
  const odd = streamDatagrams(quiet, { wordOf: (i, last) => inOrder(i % count, last) });
  expect(calls(hear([...odd, ...later(odd, 0.001)]))).toEqual([quiet]);
});

test('late copies of silence are dropped, and the same silent call twice is two calls', () => {
  const quiet = new Uint8Array(16 * 20);
  const silent = streamDatagrams(quiet);
  expect(calls(hear([...silent, ...later(silent, 0.19)]))).toEqual([quiet]);
  expect(calls(hear([...silent, ...later(silent, 1.2)]))).toEqual([quiet, quiet]);
});

test('keys and signatures work as on the air, and unsigned frames cannot hide in a signed stream', () => {
  const privateKey = createRandom(5).bytes(32);
  const options = { scramblerSeed: 0x1234, verify: createVerifier(publicKeyOf(privateKey)) };
  const wire = sendAll(createSender({ ...addresses, ...options, sign: createSigner(privateKey) }), speech);
  const [{ type }, ...frames] = named(hearAll(createReceiver(), wire), 'frame');
  const signed = streamDatagrams(concatBytes(frames.map(({ payload }) => payload)), {
    type,
    wordOf: (i, last) => inOrder(frames[i].frameNumber, last),
  });
  const events = hear(signed, options);
  expect([calls(events), events.at(-1).signature]).toEqual([[speech], 'valid']);
  const forged = streamDatagrams(other.subarray(0, 16), { start: 1.58, wordOf: () => 40 });
  for (const datagrams of [[...signed, ...forged], signed.toSpliced(9, 1)]) {
    expect(hear(datagrams, options).at(-1)).toMatchObject({
      event: 'failure',
      keep: false,
      error: { code: 'bad-key' },
    });
  }
});

test('packets come once, and the log has the control datagrams but for keep-alives', () => {
  const sms = encodeDatagram({ kind: 'packet', ...voiceSetup, type: 0, ...smsData('Hi') });
  const control = [
    { kind: 'lstn', source: 'AB1CD', module: 'C' },
    { kind: 'ackn' },
    { kind: 'pong', source: 'AB1CD' },
    { kind: 'conn-interlink', source: 'M17-USA', modules: 'AB' },
  ].map((each) => encodeDatagram(each));
  const events = hear([...control, sms, sms].map((payload, i) => ({ time: i, port: 1 + (i >> 2), payload })));
  expect(events.flatMap(createNarrator().push)).toEqual([
    'LSTN: AB1CD, module C, 192.0.2.1:17000 to 192.0.2.2:1, at 0:00.0',
    'ACKN: 192.0.2.1:17000 to 192.0.2.2:1, at 0:01.0',
    'CONN: M17-USA, interlink of modules AB, 192.0.2.1:17000 to 192.0.2.2:1, at 0:03.0',
    'setup: AB1CD to @ALL, packet, CAN 0',
    'packet: AB1CD to @ALL, protocol 5, 3 bytes, 486900',
    'SMS: Hi',
    'end: 1 frame, 0.00 s from 0:04.0, ended by the sender',
  ]);
});

test('a capture that is cut short is read with a warning, in any chunks', () => {
  const file = captureOf(call).subarray(0, -10);
  const events = drain(createMonitor({ name: 'x.pcap' }), cut(file, 1, 50));
  expect(events).toEqual(hearAll(createMonitor({ name: 'x.pcap' }), file));
  expect([calls(events), warnings(events)]).toEqual([
    [speech.subarray(0, -16)],
    [expect.stringContaining('cut short')],
  ]);
});
