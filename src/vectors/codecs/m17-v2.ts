// What version 2 sends: frames, whole transmissions and datagrams.

import { z } from 'zod';
import type { Bytes } from '../../core/arrays.js';
import { concatBytes } from '../../core/bytes.js';
import type { Stage } from '../../core/stage.js';
import { createAes } from '../../m17/v2/aes/index.js';
import { createBertSender } from '../../m17/v2/bert.js';
import { encodeFrame, type Frame } from '../../m17/v2/frame.js';
import { decodeFrame } from '../../m17/v2/frame-decoder.js';
import { permutation } from '../../m17/v2/interleaver.js';
import { decodeDatagram, encodeDatagram } from '../../m17/v2/ip.js';
import { textBlocks } from '../../m17/v2/meta.js';
import { encodePacket } from '../../m17/v2/packet.js';
import { smsData } from '../../m17/v2/packet-data.js';
import { createSender } from '../../m17/v2/sender.js';
import { type Codec, defineCodec } from '../codec.js';
import { addByte, changeBytes, cutShort, flipBits } from '../damage.js';
import { hex, noOptions } from '../fields.js';
import { traceDatagram } from '../traces/m17-v2-datagram.js';
import { traceFrame } from '../traces/m17-v2-frame.js';
import { traceBert, tracePacket, traceStream } from '../traces/m17-v2-transmission.js';
import { address, addresses, randomAddresses, randomCallsign, randomSetup, setupFields } from './m17-fields.js';
import { metaSchema } from './m17-v2-contents.js';

const streamContents = { frameNumber: z.number(), last: z.boolean(), payload: hex };

/** Flips bits of a frame, named by their places before interleaving. The LICH's four words come first. */
function flipCoded(places: readonly number[]): (wire: Uint8Array) => Uint8Array {
  return (wire) => {
    for (const at of places.map((place) => permutation()[place])) wire[2 + (at >> 3)] ^= 0x80 >> (at & 7);
    return wire;
  };
}

function sendAll<Input>(sender: Stage<Input, Uint8Array>, input: Input): Bytes {
  return concatBytes([sender.push(input), sender.flush()]);
}

const frameCodec = defineCodec({
  name: 'm17.v2.frame',
  summary: 'A frame of any kind, and its 48 bytes on the air',
  options: noOptions,
  value: z.discriminatedUnion('kind', [
    z.strictObject({ kind: z.literal('lsf'), ...setupFields }),
    z.strictObject({ kind: z.literal('stream'), lichChunk: hex, lichCounter: z.number(), ...streamContents }),
    z.strictObject({ kind: z.literal('packet'), chunk: hex, last: z.boolean(), counter: z.number() }),
    z.strictObject({ kind: z.literal('bert'), data: hex }),
  ]),
  encode: encodeFrame,
  decode: decodeFrame,
  trace: traceFrame,
  recipes(random) {
    const lsf = { kind: 'lsf', ...randomSetup(random, 'stream') } as const;
    const lich = { lichChunk: random.bytes(5), lichCounter: random.integer(0, 5) };
    const stream = {
      kind: 'stream',
      ...lich,
      frameNumber: random.integer(0, 0x7fff),
      last: false,
      payload: random.bytes(16),
    } as const;
    const packet = { kind: 'packet', chunk: random.bytes(25), last: false, counter: random.integer(0, 31) } as const;
    const bert = { kind: 'bert', data: concatBytes([random.bytes(24), [8 * random.integer(0, 31)]]) } as const;
    const inLich = (count: number): number[] =>
      [0, 24, 48, 72].flatMap((word) => random.distinct(count, 24).map((bit) => word + bit));
    const spread = (): number[] => [100, 160, 220, 280, 340].map((place) => place + random.integer(0, 9));
    return [
      ...[lsf, stream, packet, bert].flatMap((value: Frame) => [
        { note: `a frame of kind ${value.kind}`, value },
        { note: 'five wrong bits, well apart in the code', value, damage: flipCoded(spread()) },
      ]),
      {
        note: 'the link setup of a packet',
        value: { ...lsf, ...randomSetup(random, 'packet'), meta: new Uint8Array(14) },
      },
      {
        note: 'a link setup with any TYPE',
        value: { ...lsf, ...randomSetup(random, 'stream'), type: random.integer(0, 0xfff) },
      },
      { note: 'the last frame, with the highest number', value: { ...stream, frameNumber: 0x7fff, last: true } },
      { note: 'a full last packet frame', value: { ...packet, last: true, counter: 25 } },
      { note: 'three wrong bits in each word of the LICH', value: stream, damage: flipCoded(inLich(3)) },
      { note: 'four wrong bits in each word of the LICH', value: stream, damage: flipCoded(inLich(4)), rejected: true },
      { note: 'a link setup past repair', value: lsf, damage: changeBytes(random, 40, { start: 2 }), rejected: true },
      { note: 'a wrong sync burst', value: lsf, damage: flipBits(random, 1, { end: 2 }), rejected: true },
      { note: 'cut short', value: packet, damage: cutShort, rejected: true },
      { note: 'broadcast as the source', value: { ...lsf, source: '@ALL' }, rejected: true },
      { note: 'a frame number of 16 bits', value: { ...stream, frameNumber: 0x8000 }, rejected: true },
      { note: 'a seventh LICH chunk', value: { ...stream, lichCounter: 6 }, rejected: true },
      { note: 'more bytes than a frame has', value: { ...packet, last: true, counter: 26 }, rejected: true },
      { note: 'a 198th bit', value: { ...bert, data: new Uint8Array(25).fill(0xfc) }, rejected: true },
    ];
  },
});

const streamCodec = defineCodec({
  name: 'm17.v2.stream',
  summary: 'A whole stream, and its bytes from preamble to end marker',
  options: z.strictObject({
    scramblerSeed: z.number().optional(),
    scramblerBits: z.literal([8, 16, 24]).optional(),
    aesKey: hex.optional(),
    nonce: hex.optional(),
  }),
  value: z.strictObject({
    ...addresses,
    dataType: z.enum(['voice', 'data', 'voice+data']),
    can: z.number(),
    meta: z.array(metaSchema).optional(),
    data: hex.describe('16 bytes for each frame'),
  }),
  encode: ({ data, ...setup }, { aesKey, ...options }) =>
    sendAll(createSender({ ...setup, ...options, aes: aesKey && createAes(aesKey) }), data),
  trace: traceStream,
  recipes(random) {
    const value = {
      ...randomAddresses(random),
      dataType: 'voice' as const,
      can: random.integer(0, 15),
      data: random.bytes(16),
    };
    const longer = { ...value, data: random.bytes(48) };
    const nonce = random.bytes(14);
    return [
      { note: 'one frame', value },
      { note: 'zeros fill the last frame', value: { ...value, dataType: 'data' as const, data: random.bytes(20) } },
      {
        note: 'text over two superframes',
        value: { ...value, meta: textBlocks('More than one block'), data: random.bytes(208) },
      },
      ...([8, 16, 24] as const).map((scramblerBits) => ({
        note: `scrambled with ${scramblerBits} bits`,
        options: { scramblerBits, scramblerSeed: random.integer(1, 2 ** scramblerBits - 1) },
        value: longer,
      })),
      ...[16, 24, 32].map((size) => ({
        note: `AES-${8 * size}`,
        options: { aesKey: random.bytes(size), nonce },
        value: longer,
      })),
      { note: 'an AES key of 20 bytes', options: { aesKey: random.bytes(20), nonce }, value, rejected: true },
      { note: 'AES with no nonce', options: { aesKey: random.bytes(16) }, value, rejected: true },
    ];
  },
});

const packetCodec = defineCodec({
  name: 'm17.v2.packet',
  summary: 'A packet, and its bytes from preamble to end marker',
  options: noOptions,
  value: z.strictObject({ ...addresses, can: z.number(), protocol: z.number(), payload: hex }),
  encode: encodePacket,
  trace: tracePacket,
  recipes(random) {
    const value = { ...randomAddresses(random), can: random.integer(0, 15), ...smsData('73') };
    const raw = (length: number): typeof value => ({ ...value, protocol: 0, payload: random.bytes(length) });
    return [
      { note: 'a text message', value },
      { note: 'exactly one frame', value: raw(22) },
      { note: 'the CRC is split between two frames', value: raw(23) },
      { note: 'the longest packet', value: raw(822) },
      { note: 'a byte too many', value: raw(823), rejected: true },
    ];
  },
});

const bertCodec = defineCodec({
  name: 'm17.v2.bert',
  summary: 'A number of frames, and a bit error rate test of that length',
  options: noOptions,
  value: z.number(),
  encode: (frames) => sendAll(createBertSender(), frames),
  trace: traceBert,
  recipes: (random) => [
    { note: 'one frame', value: 1 },
    { note: 'past the period of PRBS9', value: random.integer(3, 12) },
    { note: 'a fraction', value: 1.5, rejected: true },
  ],
});

const datagramCodec = defineCodec({
  name: 'm17.v2.datagram',
  summary: 'A stream frame, a packet or a control packet, and its bytes over IP',
  options: z.strictObject({
    lenientCrc: z.boolean().optional().describe('accept the two wrong CRCs that some clients send'),
  }),
  value: z.discriminatedUnion('kind', [
    z.strictObject({
      kind: z.literal('stream'),
      streamId: z.number(),
      ...setupFields,
      ...streamContents,
      wrongCrc: z.enum(['zero', 'link-setup']).optional(),
    }),
    z.strictObject({ kind: z.literal('packet'), ...setupFields, protocol: z.number(), payload: hex }),
    z.strictObject({ kind: z.enum(['conn', 'lstn']), source: address, module: z.string() }),
    z.strictObject({ kind: z.enum(['conn-interlink', 'ackn-interlink']), source: address, modules: z.string() }),
    z.strictObject({ kind: z.enum(['ackn', 'nack']) }),
    z.strictObject({ kind: z.enum(['ping', 'pong']), source: address }),
    z.strictObject({ kind: z.literal('disc'), source: address.optional() }),
  ]),
  encode: encodeDatagram,
  decode: decodeDatagram,
  trace: traceDatagram,
  recipes(random) {
    const source = randomCallsign(random);
    const conn = { kind: 'conn', source, module: random.pick('ABCXYZ') } as const;
    const contents = { frameNumber: random.integer(0, 0x7fff), last: false, payload: random.bytes(16) };
    const stream = {
      kind: 'stream',
      streamId: random.integer(0, 0xffff),
      ...randomSetup(random, 'stream'),
      ...contents,
    } as const;
    const packet = { kind: 'packet', ...randomSetup(random, 'packet'), ...smsData('73') } as const;
    return [
      { note: 'connect', value: conn },
      ...(['ackn', 'nack', 'disc'] as const).map((kind) => ({ note: "a reflector's answer", value: { kind } })),
      ...(['ping', 'pong', 'disc'] as const).map((kind) => ({ note: 'with a source', value: { kind, source } })),
      { note: 'a stream frame', value: stream },
      { note: 'the last stream frame', value: { ...stream, last: true } },
      { note: 'a packet', value: packet },
      { note: 'listen only', value: { ...conn, kind: 'lstn' as const } },
      ...(['conn-interlink', 'ackn-interlink'] as const).map((kind) => ({
        note: 'between reflectors',
        value: { kind, source, modules: 'ACE' },
      })),
      ...(['zero', 'link-setup'] as const).map((wrongCrc) => ({
        note: 'a wrong CRC that clients send',
        options: { lenientCrc: true },
        value: { ...stream, wrongCrc },
      })),
      { note: 'a zero CRC without lenientCrc', value: stream, damage: (wire) => wire.fill(0, -2), rejected: true },
      {
        note: 'one wrong bit in a stream frame',
        value: stream,
        damage: flipBits(random, 1, { start: 4 }),
        rejected: true,
      },
      { note: 'one wrong bit in a packet', value: packet, damage: flipBits(random, 1, { start: 4 }), rejected: true },
      { note: 'an unknown magic word', value: conn, damage: flipBits(random, 1, { end: 4 }), rejected: true },
      { note: 'a byte too many', value: conn, damage: addByte, rejected: true },
      { note: 'a module that is no letter', value: { ...conn, module: '1' }, rejected: true },
      { note: 'a packet with no payload', value: { ...packet, payload: new Uint8Array() }, rejected: true },
    ];
  },
});

export const m17V2Codecs: readonly Codec[] = [frameCodec, streamCodec, packetCodec, bertCodec, datagramCodec];
