import { z } from 'zod';
import { decodeRtp, encodeRtp } from '../../amr/rtp.js';
import { toEncoderOrder, toSensitivityOrder } from '../../amr/sensitivity.js';
import { decodeStorage, encodeStorage } from '../../amr/storage.js';
import { concatBytes } from '../../core/bytes.js';
import { attempt, ok } from '../../core/result.js';
import { type Codec, defineCodec } from '../codec.js';
import { addByte, cutShort } from '../damage.js';
import { hex, noOptions } from '../fields.js';
import { traceRtp, traceSensitivity, traceStorage } from '../traces/amr.js';
import { draftCodecs } from './amr-draft2000.js';
import { frame, randomFrame, rtpHeader, setBits } from './amr-frames.js';
import { rfcCodec } from './amr-rfc4867.js';

const storageCodec = defineCodec({
  name: 'amr.storage',
  summary: 'AMR or AMR-WB frames, and their .amr or .awb file',
  options: noOptions,
  value: z.strictObject({ wideband: z.boolean(), channels: z.number(), frames: z.array(frame) }),
  encode: encodeStorage,
  decode: decodeStorage,
  trace: traceStorage,
  recipes: (random) =>
    [false, true].flatMap((wideband) => {
      const file = (types: number[], channels = 1) => ({
        wideband,
        channels,
        frames: types.map((type) => randomFrame(random, type, wideband)),
      });
      const firstFrame = wideband ? 9 : 6;
      return [
        { note: 'speech and no data', value: file([0, 15]) },
        { note: 'every mode', value: file([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]) },
        { note: 'no frames', value: file([]) },
        { note: 'two channels', value: file([0, 1, 15, 8], 2) },
        { note: 'six channels', value: file([0, 15, 15, 15, 15, 1], 6) },
        { note: 'padding bits are ignored', value: file([0]), damage: setBits(firstFrame, 0x83) },
        { note: 'a reserved type', value: file([0]), damage: setBits(firstFrame, 12 << 3), rejected: true },
        { note: 'the wrong magic number', value: file([0]), damage: setBits(0, 0x80), rejected: true },
        { note: 'cut short', value: file([7]), damage: cutShort, rejected: true },
        { note: 'a channel is missing', value: file([0, 1, 2], 2), rejected: true },
        { note: 'seven channels', value: file([], 7), rejected: true },
      ];
    }),
});

const rtpCodec = defineCodec({
  name: 'amr.rtp',
  summary: 'The fields and payload of an RTP packet, and its bytes',
  options: noOptions,
  value: z.strictObject({
    ...rtpHeader,
    csrcs: z.array(z.number()).optional(),
    extension: z.strictObject({ profile: z.number(), data: hex }).optional(),
    payload: hex,
  }),
  encode: encodeRtp,
  decode: decodeRtp,
  trace: traceRtp,
  recipes(random) {
    const word = (): number => random.integer(0, 0xffffffff);
    const value = {
      marker: random.chance(0.5),
      payloadType: random.integer(96, 127),
      sequence: random.integer(0, 0xffff),
      timestamp: word(),
      ssrc: word(),
      payload: random.bytes(random.integer(2, 14)),
    };
    const extended = { ...value, extension: { profile: 0xbede, data: random.bytes(8) } };
    const padWith = (padding: number[]) => (wire: Uint8Array) => setBits(0, 0x20)(concatBytes([wire, padding]));
    return [
      { note: 'a plain header', value },
      { note: 'the highest numbers', value: { ...value, sequence: 0xffff, timestamp: 0xffffffff, ssrc: 0xffffffff } },
      { note: 'fifteen sources and an extension', value: { ...extended, csrcs: Array.from({ length: 15 }, word) } },
      { note: 'padding is taken off', value, damage: padWith([0, 0, 3]) },
      { note: 'more padding than payload', value, damage: padWith([200]), rejected: true },
      { note: 'version 3', value, damage: setBits(0, 0x40), rejected: true },
      {
        note: 'ends in its extension',
        value: { ...extended, payload: new Uint8Array() },
        damage: cutShort,
        rejected: true,
      },
      { note: 'a payload type that reads as RTCP', value: { ...value, payloadType: 72 }, rejected: true },
      { note: 'a sequence number of 17 bits', value: { ...value, sequence: 0x10000 }, rejected: true },
    ];
  },
});

const sensitivityCodec = defineCodec({
  name: 'amr.sensitivity',
  summary: 'The bits of an AMR frame in encoder order, and in order of sensitivity',
  options: z.strictObject({ type: z.number().describe('the frame type') }),
  value: hex,
  encode: (value, { type }) => toSensitivityOrder(type, value),
  decode: (wire, { type }) => attempt(() => ok(toEncoderOrder(type, wire))),
  trace: traceSensitivity,
  recipes(random) {
    const bits = (type: number) => ({ options: { type }, value: randomFrame(random, type).data });
    return [
      ...[0, 1, 2, 3, 4, 5, 6, 7].map((type) => ({ note: 'speech', ...bits(type) })),
      { note: 'comfort noise keeps its order', ...bits(8) },
      { note: 'a byte too many', ...bits(0), damage: addByte, rejected: true },
      { note: 'the bits of another mode', ...bits(0), options: { type: 1 }, rejected: true },
    ];
  },
});

export const amrCodecs: readonly Codec[] = [...draftCodecs, rfcCodec, storageCodec, rtpCodec, sensitivityCodec];
