import fc from 'fast-check';
import { expect, test } from 'vitest';
import { concatBytes } from '../../../../src/core/bytes.js';
import { fromHex } from '../../../../src/core/hex.js';
import { createRandom } from '../../../../src/core/random.js';
import {
  createReceiver,
  createSender,
  encodeFrame,
  encodePacket,
  VOICE_LAYOUTS,
} from '../../../../src/m17/draft2020/index.js';
import { bytesToSymbols } from '../../../../src/m17/index.js';
import {
  addresses,
  dataIn,
  hearAll,
  join,
  named,
  noise,
  noisySymbols,
  sendAll,
  speechIn,
} from '../../../support/m17-air.js';
import { frameAt, voiceStart } from '../../../support/m17-values.js';
import { cut, drain } from '../../../support/stage.js';

const speech = createRandom(1).bytes(32 * 30);
const send = (fields = {}, keys = {}, data = speech) =>
  sendAll(createSender({ ...addresses, start: { ...voiceStart, ...fields }, ...keys }), data);
const hear = (input, keys = {}) => hearAll(createReceiver(keys), input);
const plain = send();
const secret = { encryptionType: 0x21, encryptionSubtype: 2, paddingType: 1 };
const keys = { scramblerSeed: 0xabcdef, hmacKey: Uint8Array.of(1, 2, 3) };
const story = (events) =>
  events.filter(({ event }) => !['frame', 'voice', 'data'].includes(event)).map(({ event }) => event);

test.each(VOICE_LAYOUTS)(
  'voice of subtype $subtype, scrambled and with an HMAC',
  ({ subtype, mode, frames, frameBytes }) => {
    const data = speech.subarray(0, 3 * frames * frameBytes);
    const events = hear(send({ ...secret, streamSubtype: subtype }, keys, data), keys);
    expect(story(events)).toEqual(['packet', 'setup', 'end']);
    expect(named(events, 'voice').map((voice) => [voice.number, voice.mode])).toEqual([1, 2, 3].map((n) => [n, mode]));
    expect(speechIn(events)).toEqual(data);
  },
);

test('joins at any symbol, either way up, and releases every whole frame', () => {
  const symbols = bytesToSymbols(send(secret, keys));
  fc.assert(
    fc.property(fc.integer({ min: 33, max: 4 * frameAt(19) }), fc.constantFrom(1, -1), (skip, polarity) => {
      const events = hear(
        symbols.slice(skip).map((symbol) => polarity * symbol),
        keys,
      );
      const first = Math.max(0, Math.ceil((skip - 4 * frameAt(0)) / 384));
      expect(named(events, 'setup')).toEqual([
        { event: 'setup', ...addresses, start: { ...voiceStart, ...secret }, late: true },
      ]);
      expect(speechIn(events)).toEqual(speech.subarray(32 * first));
    }),
    { numRuns: 40 },
  );
});

test('the nine slots may come from different superframes', () => {
  const frames = [0, 2, 4, 6, 8, 11, 13, 15, 17];
  const events = hear(concatBytes(frames.map((i) => plain.subarray(frameAt(i), frameAt(i + 1)))));
  expect(named(events, 'voice').map(({ number }) => number - 1)).toEqual(frames);
  expect(named(events, 'gap').map(({ missing }) => missing)).toEqual([1, 1, 1, 1, 2, 1, 1, 1]);
});

test('of two damaged copies of a chunk, the CRC picks the right one', () => {
  const wire = plain.slice(0, frameAt(19));
  for (let i = 0; i < 19; i++) wire[frameAt(i) + ([0, 3, 11, 14].includes(i) ? 93 : 10)] ^= 1;
  expect(speechIn(hear(wire.subarray(frameAt(0))))).toEqual(speech.subarray(0, 32 * 19));
});

test('says so if a stream ends before its setup is known', () => {
  const events = hear(plain.subarray(frameAt(3), frameAt(8)));
  expect(story(events)).toEqual(['error', 'end']);
  expect(named(events, 'error')[0].error.message).toMatch('5 of its frames');
});

test('holds no more than 750 frames for a setup', () => {
  const frame = (i: number) =>
    encodeFrame({ sequence: 10 * i + 1, payload: new Uint8Array(84), chunk: plain.subarray(12, 16) });
  const long = send({ streamType: 1 }, {}, new Uint8Array(84 * 7610));
  const events = hear(concatBytes([...Array.from({ length: 760 }, (_, i) => frame(i)), long.subarray(frameAt(7600))]));
  expect(named(events, 'error').map(({ error }) => error.code)).toEqual(['over-limit']);
  expect(named(events, 'data')).toHaveLength(752);
});

test.each([
  ['sync word', 0, 2, false],
  ['sequence number', 2, 4, false],
  ['whole header', 0, 4, false],
  ['payload', 10, 26, true],
  ['header and payload', 0, 16, true],
])('a wrecked %s loses no speech, in the first frames or the last', (_, from, to, damaged) => {
  const wire = plain.slice();
  for (const i of [0, 1, 7, 29]) for (let at = from; at < to; at++) wire[frameAt(i) + at] ^= 0xff;
  const events = hear(wire);
  expect(speechIn(events)).toEqual(speech);
  expect(story(events)).toEqual(['packet', 'setup', 'end']);
  expect(
    named(events, 'frame')
      .filter((frame) => frame.damaged)
      .map(({ sequence }) => sequence),
  ).toEqual(damaged ? [1, 2, 8, 30] : []);
});

test('a fade is a gap, a second of nothing is the end, and a slip costs one frame', () => {
  const random = createRandom(2);
  const symbols = bytesToSymbols(plain);
  symbols.set(noise(random, 3 * 384, 2), 4 * frameAt(5));
  const slipped = join(symbols.subarray(0, 4 * frameAt(20) + 20), symbols.subarray(4 * frameAt(20) + 21));
  const events = createReceiver().push(join(slipped, new Float32Array(13 * 384)));
  expect(named(events, 'gap')).toEqual([{ event: 'gap', number: 6, missing: 3 }]);
  expect(named(events, 'error').map(({ number }) => number)).toEqual([21]);
  expect(named(events, 'voice')).toHaveLength(26);
  expect(events.at(-1)).toEqual({ event: 'end', reason: 'lost' });
});

test('a frame that breaks off into silence is not corrected into zeros', () => {
  const events = hear(concatBytes([plain.subarray(0, frameAt(2) + 10), new Uint8Array(500)]));
  expect(speechIn(events)).toEqual(speech.subarray(0, 64));
  expect(named(events, 'error').map(({ number }) => number)).toEqual([3]);
});

test('joins a signal in which no frame has a good CRC', () => {
  // Its chunks are damaged too, and it takes a few superframes to outvote that.
  const long = concatBytes([speech, speech]);
  const events = hear(noisySymbols(createRandom(3), send({}, {}, long).subarray(frameAt(0) + 50), 0.46));
  expect(named(events, 'frame').every(({ damaged }) => damaged)).toBe(true);
  expect(speechIn(events)).toEqual(long.subarray(32));
});

test('does not lock on to a damaged sequence number', () => {
  const wire = plain.slice();
  for (let i = 0; i < 30; i++) wire[frameAt(i) + 10] ^= 1;
  wire[frameAt(2) + 2] ^= 0x10;
  const events = hear(wire.subarray(frameAt(0)));
  expect(named(events, 'voice').map(({ number }) => number - 1)).toEqual([...new Array(30).keys()]);
});

test('tells packets from frames, and passes over what their payloads hold', () => {
  const inner = encodePacket({ ...addresses, type: 9, payload: new Uint8Array(53) });
  const outer = encodePacket({ ...addresses, type: 1, payload: plain.subarray(0, frameAt(2)) });
  const data = concatBytes([inner, inner, fromHex('32430003'.repeat(21))]);
  const events = hear(concatBytes([outer, send({ streamType: 1 }, {}, data), inner]));
  expect(named(events, 'packet').map(({ type }) => type)).toEqual([1, 0, 9]);
  expect(dataIn(events)).toEqual(data);
  expect(named(events, 'end')).toEqual([{ event: 'end', reason: 'replaced' }]);
});

test('a damaged length in Start Stream is told, and the stream behind it is still read', () => {
  const events = hear(plain.with(24, 0xff));
  expect(story(events)).toEqual(['error', 'setup', 'end']);
  expect(speechIn(events)).toEqual(speech);
});

test("another stream's frames are not read under this one's setup", () => {
  const other = sendAll(createSender({ destination: 'W1AW', source: 'N0CALL', start: voiceStart }), speech);
  const events = hear(concatBytes([plain.subarray(0, frameAt(10)), other.subarray(frameAt(10))]));
  expect(story(events)).toEqual(['packet', 'setup', 'end', 'setup', 'end']);
  expect(named(events, 'setup')[1].source).toBe('N0CALL');
});

test.each([
  [secret, { hmacKey: keys.hmacKey }, 'no seed was given'],
  [secret, { ...keys, scramblerSeed: 5 }, 'the seed is wrong'],
  [secret, { scramblerSeed: keys.scramblerSeed }, 'no key was given'],
  [secret, { ...keys, hmacKey: Uint8Array.of(9) }, 'HMAC does not match'],
  [{}, keys, 'the stream has no HMAC'],
])('a missing or wrong key is told once, and gives no speech: %#', (fields, given, message) => {
  const events = hear(fields === secret ? send(secret, keys) : plain, given);
  expect(named(events, 'voice')).toEqual([]);
  expect(named(events, 'error').map(({ error }) => [error.code, error.message])).toEqual([
    ['bad-key', expect.stringContaining(message)],
  ]);
});

test('no wrong seed of 8 bits gives speech in the weakest layout', () => {
  const wire = send({ encryptionType: 0x21, streamSubtype: 0x07 }, { scramblerSeed: 255 }, speech.subarray(0, 24));
  for (let scramblerSeed = 1; scramblerSeed < 255; scramblerSeed++)
    expect(named(hear(wire, { scramblerSeed }), 'voice')).toEqual([]);
});

test('chunks do not matter, and bytes are their symbols', () => {
  const random = createRandom(4);
  const wire = concatBytes([random.bytes(200), plain.with(900, 0), random.bytes(1500), plain.subarray(500)]);
  const receiver = createReceiver();
  const whole = drain(receiver, [wire]);
  expect(named(whole, 'setup')).toHaveLength(2);
  expect(drain(receiver, cut(wire, 5, 200))).toEqual(whole);
  expect(drain(receiver, cut(bytesToSymbols(wire), 6, 7))).toEqual(whole);
});

test('noise, wild numbers and endless false headers give no frame or packet', () => {
  const random = createRandom(5);
  expect(hear(random.bytes(100_000))).toEqual([]);
  expect(hear(fromHex('3243'.repeat(1000)))).toEqual([]);
  expect(hear(new Float32Array(9000).map(() => random.pick([Number.NaN, Infinity, -Infinity, 0])))).toEqual([]);
  expect(hear(fromHex('32430000010203040506010203040506ffff'.repeat(8000)))).toEqual([]);
  expect(() => createReceiver().push('3243')).toThrow('input must be');
});
