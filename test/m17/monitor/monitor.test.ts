import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { concatBytes } from '../../../src/core/bytes.js';
import { fromHex } from '../../../src/core/hex.js';
import { createRandom } from '../../../src/core/random.js';
import { encodeIq, encodeWav } from '../../../src/formats/index.js';
import { cutBytes } from '../../../src/m17/cutter.js';
import * as draft from '../../../src/m17/draft2020/index.js';
import { bytesToSymbols } from '../../../src/m17/index.js';
import { createMonitor, createNarrator, dataOf } from '../../../src/m17/monitor/index.js';
import { createSender, encodePacket, smsData } from '../../../src/m17/v2/index.js';
import { addresses, hearAll, modulate, named, sendAll, speechIn } from '../../support/m17-air.js';
import { bentStream, captureOf } from '../../support/m17-bent.js';
import { Span } from '../../support/m17-iq.js';
import { frameAt, voiceStart } from '../../support/m17-values.js';
import { cut, drain } from '../../support/stage.js';

const [speech, other] = [1, 2].map((seed) => createRandom(seed).bytes(16 * 12));
const send = (options = {}, data = speech) => sendAll(createSender({ ...addresses, ...options }), data);
const hear = (file, options = {}) => hearAll(createMonitor(options), file);
const wav = (samples, sampleRate: number, channels: number) => encodeWav({ sampleRate, channels, samples });
const sms = encodePacket({ ...addresses, can: 3, ...smsData('Hi') });

test('each transmission is numbered, timed and summed up', () => {
  const events = hear(concatBytes([new Uint8Array(1200 * 61), send({ can: 7 }), sms]));
  expect(events[0]).toEqual({ event: 'input', format: 'bin-packed' });
  expect(named(events, 'frame')[1]).toMatchObject({ transmission: 1, time: 61.08, duration: 0.04 });
  const whole = { event: 'transmission', ...addresses, lost: 0, damaged: 0, quality: 0.99, reason: 'sender' };
  expect(named(events, 'transmission')).toEqual([
    { ...whole, transmission: 1, time: 61.04, duration: 0.52, frames: 12, can: 7, contents: 'voice', mode: '3200' },
    { ...whole, transmission: 2, time: 61.64, duration: 0.08, frames: 1, can: 3, contents: 'packet', text: 'Hi' },
  ]);
  expect(events.flatMap(createNarrator().push)[1]).toBe(
    'end: 12 frames, mean quality 0.99, 0.52 s from 1:01.0, ended by the sender',
  );
});

test('withSymbols gives the wire of a frame as it was heard, errors and all', () => {
  const wire = send().map((byte, i) => byte ^ Number(i === 120));
  const frames = named(
    hear(
      wire.map((byte) => byte ^ 0xaa),
      { withSymbols: true },
    ),
    'frame',
  );
  expect(frames.map((frame) => frame.wire)).toEqual(cutBytes(wire, 48).slice(1, -1));
  expect([frames[1].corrected, frames[1].symbols]).toEqual([1, bytesToSymbols(frames[1].wire)]);
});

test('voice says how many frames were lost before it, also when it was held for a late setup', () => {
  const frames = bentStream(createRandom(3).bytes(16 * 30))
    .fill(new Uint8Array(48), 5, 6)
    .fill(new Uint8Array(48), 24, 27);
  for (const first of [0, 3]) {
    const events = hear(concatBytes(frames.slice(first)));
    expect(named(events, 'voice').filter(({ lostBefore }) => lostBefore)).toMatchObject([
      { number: 4, lostBefore: 1 },
      { number: 25, lostBefore: 3 },
    ]);
    expect(events.at(-1).lost).toBe(4);
  }
});

test("the draft's packets and streams are transmissions, and a frame beyond repair is lost speech", () => {
  const stream = sendAll(draft.createSender({ ...addresses, start: voiceStart }), speech);
  stream.fill(0x55, frameAt(2) + 6, frameAt(2) + 60);
  const beacon = draft.encodePacket({ ...addresses, type: 1, payload: Uint8Array.of(7) });
  const events = hear(concatBytes([beacon, stream]), { revision: 'draft2020', format: 'bin-packed' });
  expect(named(events, 'transmission')).toMatchObject([
    { contents: 'packet', ...addresses, time: 32 / 4800, duration: 0.02 },
    { contents: 'voice', frames: 6, damaged: 1, error: { code: 'uncorrectable' } },
  ]);
  expect(named(events, 'voice').map(({ lostBefore }) => lostBefore)).toEqual([0, 0, 1, 0, 0]);
  expect(events.map(dataOf).filter(Boolean)).toEqual([Uint8Array.of(7)]);
});

test('can passes only its own transmissions, whole even after a late start', () => {
  const file = concatBytes([send({ can: 2 }, other), sms, send({ can: 5, source: 'W1AW' }).subarray(96)]);
  const events = hear(file, { can: 5 });
  expect([speechIn(events), named(events, 'frame').length]).toEqual([speech, 12]);
  expect(named(events, 'transmission')).toMatchObject([{ source: 'W1AW' }]);
  expect(hear(file, { can: 0 }).slice(1)).toMatchObject([
    { error: { message: 'found no M17 with CAN 0 in the input, only with CAN 2, CAN 3, CAN 5' } },
  ]);
});

test('two calls at once in IQ are two transmissions, each with its offset and time', () => {
  const { iq } = new Span(48_000, 1.2)
    .noise(createRandom(4))
    .m17(send(), { hz: -12_500, db: 25, start: 0.2 })
    .m17(send({ source: 'W1AW' }, other), { hz: 6250, db: 15, start: 0.4 });
  const file = encodeIq(iq, 'cs16');
  const events = drain(createMonitor({ name: 'x.cs16', sampleRate: 48_000 }), cut(file, 5, 30_000));
  expect(named(events, 'transmission')).toMatchObject([
    { source: 'AB1CD', offsetHz: expect.closeTo(-12_500, -3), time: expect.closeTo(0.24, 1) },
    { source: 'W1AW', offsetHz: expect.closeTo(6250, -3), time: expect.closeTo(0.44, 1) },
  ]);
  expect(events.filter(({ offsetHz }) => offsetHz === undefined)).toEqual([
    { event: 'input', format: 'cs16', sampleRate: 48_000 },
  ]);
  expect([1, 2].map((n) => speechIn(events.filter(({ transmission }) => transmission === n)))).toEqual([speech, other]);
  expect(events.flatMap(createNarrator().push)[0]).toMatch(/^\[-12\.\d kHz\] setup: AB1CD/);
  expect(speechIn(hear(wav(iq, 48_000, 2), { offsetHz: 6000 }))).toEqual(other);
});

test('two channels of a WAV file are found to be IQ or audio', () => {
  const audio = modulate(sms);
  const stereo = new Float32Array(2 * audio.length).map((_, i) => audio[i >> 1]);
  const { iq } = new Span(48_000, 0.4).noise(createRandom(6)).m17(sms, { hz: 3000, db: 25, start: 0.1 });
  const runs = [stereo, iq].map((samples) => hear(wav(samples, 48_000, 2)));
  expect(runs.map((events) => [events[0].format, events.at(-1).text])).toEqual([
    ['wav', 'Hi'],
    ['iq-wav', 'Hi'],
  ]);
});

const padded = (hex: string, length = 2000) => concatBytes([fromHex(hex), new Uint8Array(length - hex.length / 2)]);
// 128 kbit/s at 44.1 kHz makes frames of 417 bytes, and 32 kbit/s at 8 kHz of 288.
test.each([
  ['an MP3', padded('4944330400')],
  ['an MP3', concatBytes([padded('fffb90', 417), padded('fffb92')])],
  ['an MP3', concatBytes([padded('ffe348', 288), padded('ffe348')])],
  ['a FLAC', padded('664c6143')],
  ['an Ogg', padded('4f676753')],
  ['an MP4', padded('0000001c667479704d344120')],
  ['a Wave64', padded('726966662e91cf11a5d628db')],
  ['an AMR', padded('2321414d520a')],
  ['a WebM or Matroska', padded('1a45dfa39f4286')],
])('%s file is named, with the line that converts it, whatever it is called: %#', (kind, file) => {
  const message = `Al's call.wav is ${kind} file. Convert it first: ffmpeg -i 'Al'\\''s call.wav' converted.wav`;
  expect(hear(file, { name: "Al's call.wav" })).toMatchObject([
    { event: 'failure', error: { code: 'unsupported', message } },
  ]);
});

test('one MP3 header alone is only samples', () => {
  expect(hear(concatBytes([fromHex('fffb9000'), sms])).at(-1).text).toBe('Hi');
});

test.each([
  [new Uint8Array(), {}, 'bad-length', 'x is empty'],
  [gzipSync(sms), {}, 'unsupported', 'x is packed with gzip. Unpack it first'],
  [sms, { name: 'x.bin', sampleRate: 250_000 }, 'bad-value', 'format must be given as raw or one of cu8'],
  [createRandom(7).bytes(3000), {}, 'bad-format', 'found no M17 of revision v2 in x, read as bin-packed'],
  [captureOf([]), {}, 'bad-format', 'found no M17 of revision v2 in x, read as pcap'],
  [sms, { format: 'pcap' }, 'bad-format', 'x: not a pcap'],
  [sms, { format: 'cu8' }, 'bad-value', 'sampleRate must be given'],
  [sms, { sampleRate: 2_400_000 }, 'bad-value', 'format must be given as one of cu8'],
  [sms, { offsetHz: 0 }, 'bad-value', 'offsetHz is for IQ'],
  [sms, { format: 'cu8', sampleRate: 48_000, offsetHz: 30_000 }, 'bad-value', 'offsetHz must be'],
  [sms, { format: 'bin', sampleRate: 48_000 }, 'bad-value', 'sampleRate is for raw samples'],
  [sms, { audioChannel: 1 }, 'bad-value', 'audioChannel is for WAV files'],
  [sms, { name: 'x.sigmf-data' }, 'bad-format', 'half of a SigMF recording'],
  [captureOf([]), { revision: 'draft2020' }, 'bad-value', 'has no datagrams'],
  [wav(new Float32Array(2), 48_000, 1), { audioChannel: 2 }, 'bad-value', 'x has 1 channel'],
  [wav(new Float32Array(2), 48_000, 1), { offsetHz: 0 }, 'bad-format', 'IQ has 2'],
  [wav(new Float32Array(2), 4000, 1), {}, 'unsupported', 'must be 8000 to 384000 Hz'],
  [wav(new Float32Array(2), 20_000_000, 2), {}, 'unsupported', 'must be 24000 to 10000000 Hz'],
  [send().subarray(96, 240), {}, 'uncorrectable', 'heard M17, but could not read it'],
])('a failure names its cause: %#', (file, options, code, message) => {
  expect(hear(file, { name: 'x', ...options }).at(-1)).toMatchObject({
    event: 'failure',
    keep: false,
    error: { code, message: expect.stringContaining(message) },
  });
});

test.each([
  [{ format: 'mp3' }],
  [{ revision: 'v3' }],
  [{ can: 16 }],
  [{ name: 1 }],
  [{ sampleRate: 1 }],
  [{ offsetHz: '1' }],
  [{ hmacKey: Uint8Array.of(1) }],
  [{ verify: () => true, revision: 'draft2020' }],
  [{ verify: true }],
  [{ scramblerSeed: 0 }],
  [{ hmacKey: new Uint8Array(), revision: 'draft2020' }],
])('refuses the options %j', (options) => {
  expect(() => createMonitor(options)).toThrow(Object.keys(options)[0]);
});
