import { z } from 'zod';
import type { Frame } from '../../amr/frame-types.js';
import { decodePayload, encodePayload } from '../../amr/rfc4867/payload.js';
import { type Codec, defineCodec } from '../codec.js';
import { addByte, cutShort } from '../damage.js';
import { tracePayload } from '../traces/amr-rfc4867.js';
import { frame, randomFrame, setBits } from './amr-frames.js';

const flag = z.boolean().optional();

export const rfcCodec: Codec = defineCodec({
  name: 'amr.rfc4867.payload',
  summary: 'The mode request and frames of an RFC 4867 payload, and its bytes',
  options: z.strictObject({
    wideband: flag,
    octetAlign: flag,
    crc: flag,
    robustSorting: flag,
    interleaving: z.number().optional().describe('the most slots in an interleaving group'),
    channels: z.number().optional().describe('1 to 6'),
  }),
  value: z.strictObject({
    modeRequest: z.number().optional(),
    interleave: z.strictObject({ packets: z.number(), index: z.number() }).optional(),
    frames: z.array(frame),
  }),
  encode: encodePayload,
  decode: decodePayload,
  trace: tracePayload,
  recipes: (random) =>
    [false, true].flatMap((wideband) => {
      const frames = (...types: number[]): { frames: Frame[] } => ({
        frames: types.map((type) => randomFrame(random, type, wideband)),
      });
      const mode = (): number => random.integer(0, 7);
      const everyType = [0, 1, 2, 3, 4, 5, 6, 7, 8, ...(wideband ? [9, 14] : []), 15];
      const packings = [false, true].flatMap((octetAlign) => {
        const options = { wideband, octetAlign };
        const damaged = { frames: [{ ...randomFrame(random, mode(), wideband), quality: false }] };
        return [
          { note: 'one frame', options, value: frames(0) },
          { note: 'every type', options, value: { modeRequest: mode(), ...frames(...everyType) } },
          { note: 'no data alone', options, value: frames(15) },
          { note: 'a damaged frame', options, value: damaged },
          { note: 'two channels', options: { ...options, channels: 2 }, value: frames(mode(), 15, mode(), 8) },
          { note: 'padding bits are ignored', options, value: frames(0), damage: setBits(-1, 1) },
          { note: 'cut short', options, value: frames(mode()), damage: cutShort, rejected: true as const },
          { note: 'a byte too many', options, value: frames(mode()), damage: addByte, rejected: true as const },
          { note: 'a forbidden type', options, value: frames(10), rejected: true as const },
          {
            note: 'a request for no speech mode',
            options,
            value: { modeRequest: 9, ...frames(0) },
            rejected: true as const,
          },
        ];
      });
      const aligned = { wideband, octetAlign: true };
      const interleaved = { ...aligned, interleaving: 12 };
      const third = { interleave: { packets: 3, index: 2 }, ...frames(mode(), 15, mode(), 8) };
      return [
        ...packings,
        { note: 'CRCs', options: { ...aligned, crc: true }, value: frames(...everyType) },
        { note: 'robust sorting', options: { ...aligned, robustSorting: true }, value: frames(7, 15, 8, mode()) },
        { note: 'interleaving', options: interleaved, value: third },
        { note: 'all options', options: { ...interleaved, crc: true, robustSorting: true, channels: 2 }, value: third },
        { note: 'reserved bits are ignored', options: aligned, value: frames(mode()), damage: setBits(0, 0x0f) },
        {
          note: 'type 12 on the wire',
          options: aligned,
          value: frames(0),
          damage: setBits(1, 12 << 3),
          rejected: true,
        },
        { note: 'ILP above ILL', options: interleaved, value: third, damage: setBits(1, 1), rejected: true },
        { note: 'too large a group', options: { ...aligned, interleaving: 11 }, value: third, rejected: true },
        { note: 'a channel is missing', options: { ...aligned, channels: 2 }, value: frames(0), rejected: true },
        { note: 'no frames', options: aligned, value: frames(), rejected: true },
      ];
    }),
});
