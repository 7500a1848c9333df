import fc from 'fast-check';
import { expect, test } from 'vitest';
import { concatBytes } from '../../../../src/core/bytes.js';
import { createRandom } from '../../../../src/core/random.js';
import { cutBytes } from '../../../../src/m17/cutter.js';
import { bytesToSymbols } from '../../../../src/m17/index.js';
import { createAes } from '../../../../src/m17/v2/aes/index.js';
import {
  createReceiver,
  createSender,
  decodeFrame,
  encodeFrame,
  encodePacket,
  encodeSetup,
  smsData,
  textBlocks,
} from '../../../../src/m17/v2/index.js';
import {
  addresses,
  dataIn,
  demodulate,
  hearAll,
  join,
  modulate,
  named,
  noise,
  noisySymbols,
  sendAll,
  speechIn,
  throughFm,
} from '../../../support/m17-air.js';
import { bentPacket, bentStream } from '../../../support/m17-bent.js';
import { cut, drain } from '../../../support/stage.js';

const speech = createRandom(1).bytes(16 * 30);
const send = (options = {}, data = speech) => sendAll(createSender({ ...addresses, ...options }), data);
const hear = (input, options = {}) => hearAll(createReceiver(options), input);
/** Preamble, link setup, 30 frames and end marker. */
const plain = cutBytes(send(), 48);
const aes = { aes: createAes(createRandom(2).bytes(32)) };
const nonce = createRandom(3).bytes(14);
const story = (events) =>
  events
    .filter(({ event }) => !['frame', 'voice', 'data', 'meta'].includes(event))
    .map((each) => each.reason ?? each.event);
const sms = (text: string, source = 'AB1CD') => cutBytes(encodePacket({ ...addresses, source, ...smsData(text) }), 48);

test('a clean stream gives its frames, its setup and its speech', () => {
  const events = hear(concatBytes(plain));
  expect(events.slice(0, 2)).toMatchObject([
    { event: 'frame', kind: 'lsf', ...addresses, position: 192, corrected: 0 },
    { event: 'setup', ...addresses, type: 5, mode: 'stream', dataType: 'voice', late: false },
  ]);
  expect(events[2]).toMatchObject({ event: 'frame', ...decodeFrame(plain[2]).value, quality: 0.99 });
  expect([story(events), speechIn(events)]).toEqual([['setup', 'sender'], speech]);
});

test('voice with data is split in two', () => {
  const events = hear(send({ dataType: 'voice+data' }, speech.subarray(0, 16)));
  expect(named(events, 'voice')).toMatchObject([{ mode: '1600', frames: [speech.subarray(0, 8)] }]);
  expect(dataIn(events)).toEqual(speech.subarray(8, 16));
});

test.each([
  ['plain', {}, {}],
  ['scrambled', { scramblerSeed: 0xbeef }, {}],
  ['AES', aes, { nonce }],
])('joins a %s stream at any symbol, either way up, and releases every frame', (_, keys, more) => {
  const symbols = bytesToSymbols(send({ ...keys, ...more }));
  fc.assert(
    fc.property(fc.integer({ min: 2, max: 26 }), fc.nat(180), fc.constantFrom(1, -1), (first, early, polarity) => {
      const events = hear(
        symbols.slice(192 * first - early).map((symbol) => polarity * symbol),
        keys,
      );
      expect(named(events, 'setup')).toMatchObject([{ ...addresses, late: true }]);
      expect(speechIn(events)).toEqual(speech.subarray(16 * (first - 2)));
    }),
    { numRuns: 25 },
  );
});

test.each([
  [{ scramblerSeed: 5 }, {}, 'no seed was given'],
  [{ scramblerSeed: 5 }, { scramblerSeed: 0x500 }, 'the seed is longer'],
  [{ ...aes, nonce }, {}, 'no key was given'],
  [{ ...aes, nonce }, { aes: createAes(new Uint8Array(16)) }, 'the key has 128 bits'],
])('a key that is missing or does not fit is told once, and gives no speech: %#', (sent, given, message) => {
  const events = hear(send(sent), given);
  expect(named(events, 'voice')).toEqual([]);
  expect(named(events, 'error').map(({ error }) => [error.code, error.message])).toEqual([
    ['bad-key', expect.stringContaining(message)],
  ]);
});

test('a link setup frame may be repeated, missing or damaged', () => {
  const damaged = plain[1].map((byte, i) => (i > 1 && i % 3 === 0 ? byte ^ 0x11 : byte));
  for (const setups of [[plain[1], plain[1]], [], [damaged], [plain[1], damaged]]) {
    const events = hear(concatBytes([plain[0], ...setups, ...plain.slice(2)]));
    expect(story(events).filter((word) => word !== 'error')).toEqual(['setup', 'sender']);
    expect(speechIn(events)).toEqual(speech);
  }
});

test('its preamble helps a weak link setup to be found by itself', () => {
  const lone = concatBytes([plain[0], plain[1], plain.at(-1)]);
  const events = hear(noisySymbols(createRandom(11), concatBytes(new Array(200).fill(lone)), 0.7));
  expect(named(events, 'setup').length).toBeGreaterThan(185);
});

test('transmissions follow one another, with or without their ends and their starts', () => {
  const other = cutBytes(send({ source: 'N0CALL' }), 48);
  const events = hear(
    concatBytes([
      ...plain.slice(0, 20),
      ...sms('one').slice(0, -1),
      [0x1b],
      ...plain.slice(0, 25),
      ...other.slice(2, 14),
      ...plain.slice(0, -1),
    ]),
  );
  expect(named(events, 'setup').map(({ source }) => source)).toEqual(['AB1CD', 'AB1CD', 'AB1CD', 'N0CALL', 'AB1CD']);
  expect(named(events, 'end').map(({ reason }) => reason)).toEqual([
    'replaced',
    'sender',
    'replaced',
    'replaced',
    'sender',
  ]);
  expect(named(events, 'voice')).toHaveLength(18 + 23 + 12 + 30);
});

test('a fade is a gap, wrecked sync bursts are none, and a second of noise is the end', () => {
  const random = createRandom(4);
  const symbols = bytesToSymbols(concatBytes(plain.slice(0, 30)));
  symbols.set(noise(random, 4 * 192, 3), 192 * 12);
  for (const frame of [1, 2, 20, 21]) symbols.fill(0, 192 * frame, 192 * frame + 8);
  const events = createReceiver().push(join(symbols, noise(random, 27 * 192, 3)));
  expect(story(events)).toEqual(['setup', 'gap', 'lost']);
  expect(named(events, 'gap')).toEqual([{ event: 'gap', number: 10, missing: 4 }]);
  expect(speechIn(events)).toEqual(concatBytes([speech.subarray(0, 160), speech.subarray(224, 448)]));
});

test('in a weak signal, one wrong frame number or end flag upsets neither the stream nor its keystream', () => {
  const keys = { scramblerSeed: 0x123456 };
  const frames = cutBytes(send(keys), 48);
  frames[10] = encodeFrame({ ...decodeFrame(frames[10]).value, frameNumber: 9999 });
  frames[20] = encodeFrame({ ...decodeFrame(frames[20]).value, last: true });
  const events = hear(noisySymbols(createRandom(5), concatBytes(frames), 0.6), keys);
  expect([story(events), speechIn(events)]).toEqual([['setup', 'sender'], speech]);
});

test('follows META from one superframe to the next', () => {
  const text = 'A text of three blocks, with é in it';
  const position = { kind: 'gnss', dataSource: 1, stationType: 2, altitude: 12 };
  const events = hear(
    send({ meta: [...textBlocks(text), position, { kind: 'callsigns', originator: 'W1AW' }] }).subarray(48 * 2),
  );
  expect(named(events, 'meta')).toMatchObject([
    { index: 0 },
    { index: 1 },
    { index: 2 },
    position,
    { originator: 'W1AW' },
  ]);
  expect(named(events, 'text')).toEqual([{ event: 'text', from: 'meta', text }]);
  expect(named(events, 'setup')).toHaveLength(1);
});

test('never reports a mixture of two superframes, even one that would pass the CRC', () => {
  const setupWith = (meta: Uint8Array) => encodeSetup({ ...addresses, type: 0x65, meta });
  // Adding the CRC's own polynomial to META leaves the CRC alone, so here every mixture of chunks is valid.
  const [before, after] = [new Uint8Array(14), Uint8Array.of(0, 1, 0x59, 0x35, 0, 0, 1, 0x59, 0x35, 0, 0, 0, 0, 0)].map(
    setupWith,
  );
  expect(after.subarray(28)).toEqual(before.subarray(28));
  const frames = Array.from({ length: 24 }, (_, frameNumber) => {
    const lichCounter = frameNumber % 6;
    const lichChunk = cutBytes(frameNumber % 12 < 6 ? before : after, 5)[lichCounter];
    return encodeFrame({
      kind: 'stream',
      lichChunk,
      lichCounter,
      frameNumber,
      last: false,
      payload: new Uint8Array(16),
    });
  });
  for (let first = 0; first < 12; first++) {
    const seen = hear(concatBytes(frames.slice(first))).filter(({ meta }) => meta);
    expect(seen.length).toBeGreaterThan(0);
    for (const { meta } of seen) expect([before, after]).toContainEqual(setupWith(meta));
  }
});

test('finds the setup of a signal too weak for nearly any frame to be right', () => {
  const random = createRandom(6);
  const wire = send({ meta: textBlocks('Two blocks take turns') }, random.bytes(16 * 100)).subarray(48 * 3 + 11);
  const events = hear(join(noise(random, 1000, 2.5), noisySymbols(random, wire, 1.3)));
  expect(named(events, 'setup')).toMatchObject([{ ...addresses, late: true }]);
  expect(named(events, 'text')).toMatchObject([{ text: 'Two blocks take turns' }]);
  expect(named(events, 'end')).toHaveLength(1);
  expect(named(events, 'frame').filter(({ quality }) => quality < 0.1).length).toBeGreaterThan(70);
});

test('reads an FM receiver at 7 dB, through its clicks and the loud noise around the signal', () => {
  const audio = throughFm(createRandom(7), modulate(concatBytes(plain)), { cnrDb: 7, offsetHz: 400 });
  const events = hear(demodulate(audio));
  expect([story(events), speechIn(events)]).toEqual([['setup', 'sender'], speech]);
});

test('packets of every length make the round trip', () => {
  fc.assert(
    fc.property(fc.oneof(fc.constantFrom(0, 22, 23, 24, 822), fc.nat(822)), (length) => {
      const packet = { ...addresses, protocol: 1, payload: createRandom(length).bytes(length) };
      expect(named(hear(encodePacket(packet)), 'packet')).toEqual([{ event: 'packet', ...packet }]);
    }),
    { numRuns: 20 },
  );
});

test('a packet with no link setup has no addresses, and one with a missing frame is an error', () => {
  const frames = sms('x'.repeat(90));
  const [packet, text] = hear(concatBytes(frames.slice(2))).filter(({ event }) => event !== 'frame');
  expect([packet.source, text]).toEqual([undefined, { event: 'text', from: 'sms', text: 'x'.repeat(90) }]);
  for (const at of [2, 3, 5])
    expect(story(hear(concatBytes(frames.toSpliced(at, 1))))).toEqual(['setup', 'error', 'sender']);
});

test("a packet's CRC picks a less likely reading of a frame that came out wrong", () => {
  const random = createRandom(8);
  const frames = sms('y'.repeat(200));
  const sent = frames.slice(2, -1).map((frame) => decodeFrame(frame).value.chunk);
  const runs = Array.from({ length: 12 }, () => hear(noisySymbols(random, concatBytes(frames), 0.72)));
  const hasWrongFrame = (events) =>
    events.filter(({ chunk }) => chunk).some(({ chunk }, i) => `${chunk}` !== `${sent[i]}`);
  const texts = runs.filter(hasWrongFrame).flatMap((events) => named(events, 'text'));
  expect(new Set(texts.map(({ text }) => text))).toEqual(new Set(['y'.repeat(200)]));
});

test('chunks do not matter, and it is as new after a flush', () => {
  const random = createRandom(9);
  const symbols = join(noise(random, 777, 2), noisySymbols(random, concatBytes([...plain, ...sms('hi')]), 0.9));
  const receiver = createReceiver();
  const whole = drain(receiver, [symbols]);
  expect(named(whole, 'frame').length).toBeGreaterThan(29);
  expect(drain(receiver, cut(symbols, 1, 900))).toEqual(whole);
  expect(drain(receiver, cut(symbols, 2, 5))).toEqual(whole);
});

test('noise, wild numbers, steady tones and bare sync bursts give nothing', () => {
  const random = createRandom(10);
  const bursts = Array.from({ length: 50 }, () => concatBytes([[0xff, 0x5d], random.bytes(46)]));
  const wild = new Float32Array(9000).map(() => random.pick([Number.NaN, Infinity, -Infinity, 0, 3e38]));
  const tones = [0x77, 0x00, 0xff, 0x5f].map((byte) => new Uint8Array(1500).fill(byte));
  for (const input of [random.bytes(20_000), noise(random, 50_000, 2.4), concatBytes(bursts), wild, ...tones]) {
    expect(hear(input)).toEqual([]);
  }
});

test.each([0x1005, 0x2003, 0x480d, 0x8002])('of TYPE %i, which is version 3, only the addresses are read', (type) => {
  const frames = bentStream(speech, { type, meta: new Uint8Array(14).fill(0x11) });
  for (const wire of [concatBytes(frames), concatBytes(frames.slice(4)), bentPacket(smsData('Hello'), type)]) {
    expect(hear(wire).filter(({ event }) => event !== 'frame')).toMatchObject([
      { event: 'error', version: 3, ...addresses, type, error: { code: 'unsupported' } },
      { event: 'end', reason: 'sender' },
    ]);
  }
});

test.each([
  [0x08, 'scrambler'],
  [0x50, 'aes'],
  [0x18, 'other'],
])('a packet of TYPE %i is marked as encrypted, and gives no text', (type, encryption) => {
  const events = hear(bentPacket(smsData('Hello'), type));
  expect(named(events, 'packet')).toEqual([{ event: 'packet', ...addresses, ...smsData('Hello'), encryption }]);
  expect(named(events, 'text')).toEqual([]);
});

test('withSymbols gives each frame its symbols, the right way up', () => {
  const symbols = noisySymbols(createRandom(12), concatBytes(plain.slice(0, 5)), 0.3);
  const frames = named(
    hear(
      symbols.map((symbol) => -symbol),
      { withSymbols: true },
    ),
    'frame',
  );
  expect(frames.map((frame) => frame.symbols)).toEqual([1, 2, 3, 4].map((i) => symbols.slice(192 * i, 192 * i + 192)));
  expect(hear(symbols).filter((event) => 'symbols' in event)).toEqual([]);
  expect(() => createReceiver({ withSymbols: 1 })).toThrow('withSymbols must be');
});
