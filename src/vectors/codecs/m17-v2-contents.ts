// What version 2's frames carry: the link setup, TYPE, META and packet data.

import { z } from 'zod';
import { readUint, uintBytes } from '../../core/bytes.js';
import { refuse } from '../../core/check.js';
import { fail, ok } from '../../core/result.js';
import { decodeSetup, encodeSetup } from '../../m17/v2/link-setup.js';
import { decodeMeta, encodeMeta, META_SUBTYPES, textBlocks } from '../../m17/v2/meta.js';
import { decodePacketData, encodePacketData, smsData } from '../../m17/v2/packet-data.js';
import { DATA_TYPES, ENCRYPTIONS, MODES, packType, unpackType } from '../../m17/v2/type.js';
import { type Codec, defineCodec } from '../codec.js';
import { cutShort, flipBits } from '../damage.js';
import { hex, noOptions } from '../fields.js';
import { traceMeta, tracePacketData, traceSetup, traceType } from '../traces/m17-v2-contents.js';
import { address, randomCallsign, randomSetup, setupFields } from './m17-fields.js';

const setupCodec = defineCodec({
  name: 'm17.v2.setup',
  summary: 'Link setup data, and its 30 bytes with the CRC',
  options: noOptions,
  value: z.strictObject(setupFields),
  encode: encodeSetup,
  decode: decodeSetup,
  trace: traceSetup,
  recipes(random) {
    const value = randomSetup(random, 'stream');
    return [
      { note: 'a voice stream', value },
      { note: 'the reserved bits of TYPE are kept', value: { ...value, type: 0xffff } },
      { note: 'three wrong bits', value, damage: flipBits(random, 3), rejected: true },
      { note: 'cut short', value, damage: cutShort, rejected: true },
      { note: 'a short META', value: { ...value, meta: random.bytes(13) }, rejected: true },
    ];
  },
});

const typeCodec = defineCodec({
  name: 'm17.v2.type',
  summary: 'The named values of TYPE, and its 2 bytes',
  options: noOptions,
  value: z.strictObject({
    mode: z.enum(MODES),
    dataType: z.enum(DATA_TYPES),
    encryption: z.enum(ENCRYPTIONS),
    subtype: z.number(),
    can: z.number(),
    signed: z.boolean(),
  }),
  encode: (value) => uintBytes(packType(value), 2),
  decode: (wire) =>
    wire.length === 2
      ? ok(unpackType(readUint(wire, 0, 2)))
      : fail('bad-length', `TYPE is 2 bytes long, but is ${wire.length}`),
  trace: traceType,
  recipes(random) {
    const value = unpackType(random.integer(0, 0xfff));
    return [
      ...[value, ...random.distinct(5, 0x1000).map(unpackType)].map((each) => ({ note: 'any values', value: each })),
      ...Array.from({ length: 12 }, (_, bit) => ({ note: `bit ${bit} alone`, value: unpackType(1 << bit) })),
      { note: 'a channel access number of five bits', value: { ...value, can: 16 }, rejected: true },
      { note: 'cut short', value, damage: cutShort, rejected: true },
    ];
  },
});

const maybeNumber = z.number().optional();

export const metaSchema = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('none') }),
  z.strictObject({ kind: z.literal('text'), index: z.number(), count: z.number(), block: hex }),
  z.strictObject({ kind: z.literal('callsigns'), originator: address, reflector: address.optional() }),
  z.strictObject({
    kind: z.literal('gnss'),
    dataSource: z.number(),
    stationType: z.number(),
    latitude: maybeNumber,
    longitude: maybeNumber,
    altitude: maybeNumber,
    speed: maybeNumber,
    bearing: maybeNumber,
    radius: maybeNumber,
  }),
]);

const metaCodec = defineCodec({
  name: 'm17.v2.meta',
  summary: 'A text block, a position or callsigns, and the 14 bytes of META',
  options: z.strictObject({ subtype: z.number().describe('0 for text or nothing, 1 for GNSS, 2 for callsigns') }),
  value: metaSchema,
  encode(value, { subtype }) {
    if (subtype !== META_SUBTYPES[value.kind])
      refuse('subtype', `${META_SUBTYPES[value.kind]} for ${value.kind}`, subtype);
    return encodeMeta(value);
  },
  decode: decodeMeta,
  trace: traceMeta,
  recipes(random) {
    const [text, gnss, callsigns] = [{ subtype: 0 }, { subtype: 1 }, { subtype: 2 }];
    const blocks = textBlocks('Four blocks of text, with an é across two.');
    const relayed = { kind: 'callsigns', originator: randomCallsign(random) } as const;
    const station = { kind: 'gnss', dataSource: random.integer(0, 1), stationType: random.integer(0, 2) } as const;
    const angle = (range: number): number => (range * random.integer(-0x7fffff, 0x7fffff)) / 0x7fffff;
    const motion = {
      speed: random.integer(0, 4095) / 2,
      bearing: random.integer(0, 359),
      radius: random.integer(0, 7),
    };
    const fix = {
      ...station,
      latitude: angle(90),
      longitude: angle(180),
      altitude: random.integer(0, 9999) / 2,
      ...motion,
    };
    const highest = { latitude: 90, longitude: 180, altitude: 32267.5, speed: 2047.5, bearing: 359, radius: 7 };
    return [
      { note: 'a repeated transmission', options: callsigns, value: relayed },
      { note: 'reflector traffic', options: callsigns, value: { ...relayed, reflector: 'M17-M17 C' } },
      { note: 'nothing', options: text, value: { kind: 'none' as const } },
      ...blocks.map((value) => ({ note: 'a block of text', options: text, value })),
      { note: 'a full position', options: gnss, value: fix },
      { note: 'nothing is valid', options: gnss, value: station },
      { note: 'the highest values', options: gnss, value: { ...station, ...highest } },
      {
        note: 'the lowest values',
        options: gnss,
        value: { ...station, latitude: -90, longitude: -180, altitude: -500 },
      },
      {
        note: 'rounded to a step',
        options: gnss,
        value: { ...station, latitude: 52.2, longitude: 21 },
        check: 'encode',
      },
      { note: 'a latitude with no longitude', options: gnss, value: { ...station, latitude: 1 }, rejected: true },
      { note: 'a bearing of a full turn', options: gnss, value: { ...fix, bearing: 360 }, rejected: true },
      { note: 'a fifth block', options: text, value: { ...blocks[0], index: 4 }, rejected: true },
      {
        note: 'two blocks in one control byte',
        options: text,
        value: blocks[0],
        damage: (wire) => wire.fill(0xf3, 0, 1),
        rejected: true,
      },
    ];
  },
});

const packetDataCodec = defineCodec({
  name: 'm17.v2.packet-data',
  summary: 'A protocol and a payload, and the type specifier, payload and CRC that a packet carries',
  options: noOptions,
  value: z.strictObject({ protocol: z.number(), payload: hex }),
  encode: encodePacketData,
  decode: decodePacketData,
  trace: tracePacketData,
  recipes(random) {
    const payload = random.bytes(4);
    const edges = [0, 0x7f, 0x80, 0x7ff, 0x800, 0xd800, 0xffff, 0x10000, 0x1fffff];
    return [
      { note: 'a text message', value: smsData('73') },
      ...edges.map((protocol) => ({ note: 'a limit of the specifier', value: { protocol, payload } })),
      { note: 'the longest payload', value: { protocol: 0, payload: random.bytes(822) } },
      {
        note: 'a longer specifier leaves less room',
        value: { protocol: 0x80, payload: random.bytes(822) },
        rejected: true,
      },
      { note: 'a protocol of 22 bits', value: { protocol: 0x200000, payload }, rejected: true },
      { note: 'one wrong bit', value: { protocol: 1, payload }, damage: flipBits(random, 1), rejected: true },
    ];
  },
});

export const m17V2ContentCodecs: readonly Codec[] = [setupCodec, typeCodec, metaCodec, packetDataCodec];
