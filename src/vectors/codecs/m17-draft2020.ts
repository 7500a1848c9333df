import { z } from 'zod';
import type { Random } from '../../core/random.js';
import { decodeFrame, encodeFrame } from '../../m17/draft2020/frame.js';
import { decodePacket, encodePacket } from '../../m17/draft2020/packet.js';
import { decodeStartStream, encodeStartStream, type StartStream } from '../../m17/draft2020/start-stream.js';
import { decodeStream, encodeStream } from '../../m17/draft2020/stream.js';
import { decodeSuperframe, encodeSuperframe } from '../../m17/draft2020/superframe.js';
import { decodeVoice, encodeVoice, VOICE_LAYOUTS } from '../../m17/draft2020/voice.js';
import { type Codec, defineCodec } from '../codec.js';
import { addByte, changeBytes, cutShort, flipBits } from '../damage.js';
import { hex, noOptions } from '../fields.js';
import {
  traceFrame,
  tracePacket,
  traceStartStream,
  traceStream,
  traceSuperframe,
  traceVoice,
} from '../traces/m17-draft2020.js';
import { addresses, randomAddresses } from './m17-fields.js';

const start = z.strictObject({
  streamType: z.number(),
  streamSubtype: z.number(),
  encryptionType: z.number(),
  encryptionSubtype: z.number(),
  keyIndex: z.number(),
  paddingType: z.number(),
  paddingSubtype: z.number(),
});

function randomStart(random: Random): StartStream {
  return {
    streamType: 0xc2,
    streamSubtype: random.pick(VOICE_LAYOUTS).subtype,
    encryptionType: 0,
    encryptionSubtype: 0,
    keyIndex: random.integer(0, 0xffffffff),
    paddingType: random.integer(0, 1),
    paddingSubtype: random.integer(0, 0xff),
  };
}

const packetCodec = defineCodec({
  name: 'm17.draft2020.packet',
  summary: 'A packet, and its bytes from preamble to CRC',
  options: noOptions,
  value: z.strictObject({ ...addresses, type: z.number(), payload: hex }),
  encode: encodePacket,
  decode: decodePacket,
  trace: tracePacket,
  recipes(random) {
    const value = { ...randomAddresses(random), type: random.integer(1, 255), payload: random.bytes(4) };
    const flip = (start: number, end?: number): ReturnType<typeof flipBits> => flipBits(random, 1, { start, end });
    return [
      { note: 'a short packet', value },
      { note: 'no payload', value: { ...value, payload: new Uint8Array() } },
      { note: 'a length of two bytes', value: { ...value, payload: random.bytes(random.integer(256, 400)) } },
      { note: 'a wrong sync word', value, damage: flip(8, 10), rejected: true },
      { note: 'a sequence number marks a frame', value, damage: flip(10, 12), rejected: true },
      { note: 'a wrong length', value, damage: flip(24, 26), rejected: true },
      { note: 'one wrong bit', value, damage: flip(26), rejected: true },
      { note: 'cut short', value, damage: cutShort, rejected: true },
      { note: 'a byte too many', value, damage: addByte, rejected: true },
      { note: 'broadcast as the source', value: { ...value, source: '@ALL' }, rejected: true },
      { note: 'address zero', value: { ...value, destination: '0x000000000000' }, rejected: true },
      { note: 'a type of nine bits', value: { ...value, type: 256 }, rejected: true },
    ];
  },
});

const startStreamCodec = defineCodec({
  name: 'm17.draft2020.start-stream',
  summary: 'The Start Stream fields, and their 16 bytes',
  options: noOptions,
  value: start,
  encode: encodeStartStream,
  decode: decodeStartStream,
  trace: traceStartStream,
  recipes(random) {
    const value = randomStart(random);
    return [
      { note: 'a voice stream', value },
      { note: 'the highest values', value: { ...value, streamType: 0xffff, keyIndex: 0xffffffff } },
      { note: 'a key index of 33 bits', value: { ...value, keyIndex: 2 ** 32 }, rejected: true },
      { note: 'a fraction', value: { ...value, paddingType: 0.5 }, rejected: true },
      { note: 'cut short', value, damage: cutShort, rejected: true },
    ];
  },
});

const frameCodec = defineCodec({
  name: 'm17.draft2020.frame',
  summary: 'A stream frame, and its 96 bytes',
  options: noOptions,
  value: z.strictObject({ sequence: z.number(), payload: hex, chunk: hex }),
  encode: encodeFrame,
  decode: decodeFrame,
  trace: traceFrame,
  recipes(random) {
    const value = { sequence: random.integer(2, 0xfffe), payload: random.bytes(84), chunk: random.bytes(4) };
    return [
      { note: 'a frame', value },
      { note: 'the first sequence number', value: { ...value, sequence: 1 } },
      { note: 'the last sequence number', value: { ...value, sequence: 0xffff } },
      { note: 'a wrong sync word', value, damage: flipBits(random, 1, { end: 2 }), rejected: true },
      { note: 'one wrong bit', value, damage: flipBits(random, 1, { start: 2, end: 92 }), rejected: true },
      { note: 'the CRC covers the chunk', value, damage: flipBits(random, 1, { start: 92 }), rejected: true },
      { note: 'cut short', value, damage: cutShort, rejected: true },
      { note: 'sequence 0 marks a packet', value: { ...value, sequence: 0 }, rejected: true },
      { note: 'a short payload', value: { ...value, payload: random.bytes(83) }, rejected: true },
    ];
  },
});

const superframeCodec = defineCodec({
  name: 'm17.draft2020.superframe',
  summary: 'Addresses and Start Stream fields, and the ten chunks that repeat them',
  options: noOptions,
  value: z.strictObject({ ...addresses, start }),
  encode: encodeSuperframe,
  decode: decodeSuperframe,
  trace: traceSuperframe,
  recipes(random) {
    const value = { ...randomAddresses(random), start: randomStart(random) };
    return [
      { note: 'a superframe', value },
      { note: 'one wrong bit', value, damage: flipBits(random, 1, { end: 35 }), rejected: true },
      { note: 'no preamble at its end', value, damage: flipBits(random, 1, { start: 36 }), rejected: true },
      { note: 'cut short', value, damage: cutShort, rejected: true },
    ];
  },
});

const streamCodec = defineCodec({
  name: 'm17.draft2020.stream',
  summary: 'A whole transmission, and its Start Stream packet followed by its frames',
  options: z.strictObject({ scramblerSeed: z.number().optional() }),
  value: z.strictObject({ ...addresses, start, payloads: z.array(hex) }),
  encode: encodeStream,
  decode: decodeStream,
  trace: traceStream,
  recipes(random) {
    const payloads = (count: number): Uint8Array[] => Array.from({ length: count }, () => random.bytes(84));
    const value = { ...randomAddresses(random), start: randomStart(random), payloads: payloads(1) };
    const scrambled = (encryptionSubtype: number): typeof value => ({
      ...value,
      start: { ...value.start, encryptionType: 0x21, encryptionSubtype },
      payloads: payloads(2),
    });
    return [
      { note: 'no frames', value: { ...value, payloads: [] } },
      { note: 'more than a superframe', value: { ...value, payloads: payloads(11) } },
      ...[8, 16, 24].map((bits, subtype) => ({
        note: `scrambled with ${bits} bits`,
        options: { scramblerSeed: random.integer(1, 2 ** bits - 1) },
        value: scrambled(subtype),
      })),
      { note: 'no seed', value: scrambled(0), rejected: true },
      { note: 'a seed longer than the register', options: { scramblerSeed: 256 }, value: scrambled(0), rejected: true },
      { note: 'one wrong bit', value, damage: flipBits(random, 1), rejected: true },
      { note: 'cut short', value, damage: cutShort, rejected: true },
    ];
  },
});

const voiceCodec = defineCodec({
  name: 'm17.draft2020.voice',
  summary: 'Codec 2 frames, and the 84-byte payload with their parity and padding',
  options: z.strictObject({ subtype: z.number().describe('the stream subtype'), hmacKey: hex.optional() }),
  value: z.array(hex),
  encode: encodeVoice,
  decode: decodeVoice,
  trace: traceVoice,
  recipes: (random) =>
    VOICE_LAYOUTS.flatMap(({ subtype, frames, frameBytes, parityBytes }) => {
      const value = Array.from({ length: frames }, () => random.bytes(frameBytes));
      const end = frames * frameBytes + parityBytes;
      const options = { subtype, hmacKey: random.bytes(16) };
      const errors = (count: number): ReturnType<typeof changeBytes> => changeBytes(random, count, { end });
      const wrongTag = flipBits(random, 1, { start: end, end: end + 12 });
      return [
        { note: 'null padding', options: { subtype }, value },
        { note: 'HMAC padding', options, value },
        { note: 'as many errors as it corrects', options, value, damage: errors(parityBytes / 2) },
        { note: 'one error too many', options, value, damage: errors(parityBytes / 2 + 1), rejected: true },
        { note: 'a wrong HMAC', options, value, damage: wrongTag, rejected: true },
        { note: 'a frame too few', options: { subtype }, value: value.slice(1), rejected: true },
      ];
    }),
});

export const m17Draft2020Codecs: readonly Codec[] = [
  packetCodec,
  startStreamCodec,
  frameCodec,
  superframeCodec,
  streamCodec,
  voiceCodec,
];
