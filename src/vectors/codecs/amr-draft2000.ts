import { z } from 'zod';
import { computeParity } from '../../amr/draft2000/parity.js';
import { decodePayload, encodePayload } from '../../amr/draft2000/payload.js';
import type { PayloadFrame } from '../../amr/draft2000/payload-frame.js';
import { concatBytes } from '../../core/bytes.js';
import { type Codec, defineCodec } from '../codec.js';
import { addByte, cutShort } from '../damage.js';
import { hex, noOptions } from '../fields.js';
import { traceParity, tracePayload } from '../traces/amr-draft2000.js';
import { randomBits, randomFrame, setBits } from './amr-frames.js';

const octets = z.number().optional().describe('the length in bytes, if the frame states one');

const payloadCodec = defineCodec({
  name: 'amr.draft2000.payload',
  summary: 'The header and frames of a payload of the 2000 draft, and its sorted bits',
  options: z.strictObject({ redundancy: z.boolean().optional().describe('whether frames come in pairs') }),
  value: z.strictObject({
    quality: z.boolean(),
    lengthFlags: z.boolean(),
    modeRequest: z.number().optional(),
    frames: z.array(
      z.discriminatedUnion('kind', [
        z.strictObject({ kind: z.literal('speech'), type: z.number(), octets, data: hex }),
        z.strictObject({
          kind: z.literal('redundancy'),
          typeParity: z.number(),
          octets,
          depth: z.number().optional(),
          data: hex,
        }),
      ]),
    ),
  }),
  encode: encodePayload,
  decode: decodePayload,
  trace: tracePayload,
  recipes(random) {
    const options = { redundancy: true };
    const speech = (type: number): PayloadFrame => ({ kind: 'speech', type, data: randomFrame(random, type).data });
    const cut = (type: number, octets: number): PayloadFrame => ({
      kind: 'speech',
      type,
      octets,
      data: random.bytes(octets),
    });
    const redundancy = { kind: 'redundancy', typeParity: random.integer(0, 15) } as const;
    const parity = (octets: number, depth: number): PayloadFrame => ({
      ...redundancy,
      octets,
      depth,
      data: random.bytes(octets),
    });
    const plain = (...frames: PayloadFrame[]) => ({ quality: true, lengthFlags: false, frames });
    const flagged = (...frames: PayloadFrame[]) => ({ ...plain(...frames), lengthFlags: true });
    const mode = (): number => random.integer(0, 7);
    // The last bit of DEPTH is bit 27 of this payload.
    const noParity = flagged(speech(15), parity(0, 1));
    return [
      { note: 'one frame', value: plain(speech(0)) },
      { note: 'every type', value: plain(...[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 15].map(speech)) },
      {
        note: 'a damaged payload with a mode request',
        value: { ...plain(speech(mode())), quality: false, modeRequest: mode() },
      },
      { note: 'a partial repeat', value: flagged(cut(mode(), random.integer(1, 11)), speech(mode())) },
      { note: 'a reserved type with its length', value: flagged(cut(random.integer(16, 31), 127), cut(12, 0)) },
      {
        note: 'parity with its length',
        options,
        value: flagged(speech(mode()), parity(random.integer(1, 31), random.integer(1, 15))),
      },
      {
        note: 'parity of the default length',
        options,
        value: plain(speech(5), { ...redundancy, data: randomBits(random, 159) }),
      },
      { note: 'two pairs', options, value: flagged(speech(mode()), parity(127, 15), speech(8), parity(0, 1)) },
      { note: 'a frame that ends within the next header', options, value: noParity },
      { note: 'padding bits are ignored', value: plain(speech(2)), damage: setBits(-1, 1) },
      { note: 'cut short', value: plain(speech(mode())), damage: cutShort, rejected: true },
      { note: 'a byte too many', value: plain(speech(mode())), damage: addByte, rejected: true },
      { note: 'depth 0 on the wire', options, value: noParity, damage: (wire) => wire.fill(0, 3), rejected: true },
      { note: 'a reserved type on the wire', value: plain(speech(0)), damage: setBits(0, 0x08), rejected: true },
      { note: 'depth 0', options, value: flagged(speech(0), parity(2, 0)), rejected: true },
      { note: 'a reserved type with no length', value: plain(speech(12)), rejected: true },
      { note: 'a length without length flags', value: plain(cut(0, 4)), rejected: true },
      { note: 'a length of 8 bits', value: flagged(cut(0, 128)), rejected: true },
      { note: 'half a pair', options, value: plain(speech(0)), rejected: true },
      { note: 'no frames', value: plain(), rejected: true },
    ];
  },
});

const parityCodec = defineCodec({
  name: 'amr.draft2000.parity',
  summary: 'A window of frames, oldest first, and its R_FT in one byte followed by its parity bits',
  options: noOptions,
  value: z.strictObject({ window: z.array(z.strictObject({ type: z.number(), data: hex })), bits: z.number() }),
  encode({ window, bits }) {
    const { typeParity, data } = computeParity(window, bits);
    return concatBytes([[typeParity], data]);
  },
  trace: traceParity,
  recipes(random) {
    const over = (types: number[], bits: number) => ({
      window: types.map((type) => ({ type, data: randomFrame(random, type).data })),
      bits,
    });
    const modes = (count: number): number[] => Array.from({ length: count }, () => random.integer(0, 8));
    return [
      { note: 'a short frame is filled from the one before', value: over([0, 8], 96) },
      { note: 'the oldest frame is filled with zeros', value: over([8, 7], 244) },
      { note: 'zeros follow where the fill ends', value: over([7, 8, 8], 248) },
      { note: 'type 15 cancels the frame before it', value: over([7, 15], 248) },
      { note: 'partial parity', value: over(modes(3), 8 * random.integer(1, 11)) },
      { note: 'the greatest depth and length', value: over(modes(15), 1016) },
      { note: 'no parity bits', value: over(modes(2), 0) },
      { note: 'depth 0', value: over([], 8), rejected: true },
      { note: 'depth 16', value: over(modes(16), 8), rejected: true },
      { note: 'a reserved type', value: over([12], 8), rejected: true },
    ];
  },
});

export const draftCodecs: readonly Codec[] = [payloadCodec, parityCodec];
