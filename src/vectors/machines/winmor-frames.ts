// The frames of the link's vectors. They go by name, since their codes and bits are partly our choice, and
// `winmor.frame` has vectors for those.
import { z } from 'zod';
import { checkInteger } from '../../core/check.js';
import type { HeardFrame } from '../../winmor/arq/events.js';
import {
  ackBitsOf,
  bandwidthOfIdle,
  CONTROL_CODES,
  carriersOfAck,
  idleCode,
  LAST_PSN_FLAG,
  lastPsnOfAck,
} from '../../winmor/control.js';
import type { ModemFrame } from '../../winmor/modem/frame.js';
import { BANDWIDTHS, CARRIER_COUNTS, MODULATIONS } from '../../winmor/modes.js';
import { hex } from '../fields.js';

const CODES = {
  'request-last-psn': CONTROL_CODES.requestLastPsn,
  break: CONTROL_CODES.break,
  disconnect: CONTROL_CODES.disconnect,
};
const NAMES = Object.keys(CODES) as (keyof typeof CODES)[];

export const bandwidth = z.literal(BANDWIDTHS);
const psn = z.int().min(0).max(255);
const modulation = z.enum(MODULATIONS);
const block = z.strictObject({ psn, data: hex });

const shortFrames = [
  z.strictObject({ kind: z.literal('connect'), caller: z.string(), target: z.string() }),
  z.strictObject({ kind: z.literal('idle'), bandwidth }),
  z.strictObject({ kind: z.enum(NAMES) }),
  z.strictObject({
    kind: z.literal('ack'),
    carriers: z.int().min(1).max(15).array().describe('those acknowledged; 1 is the lowest'),
  }),
  z.strictObject({ kind: z.literal('last-psn'), psn }),
] as const;

/** A frame that the station hears. */
export const heardFrame = z.discriminatedUnion('kind', [
  ...shortFrames,
  z.strictObject({
    kind: z.literal('data'),
    modulation,
    blocks: z
      .union([block, z.strictObject({ lost: z.literal(true) })])
      .array()
      .refine(({ length }) => CARRIER_COUNTS.some((count) => count === length), 'there must be 1, 3, 7 or 15'),
  }),
]);

/** A frame that the station is expected to send. */
export const sentFrame = z.discriminatedUnion('kind', [
  ...shortFrames,
  z.strictObject({
    kind: z.literal('data'),
    modulation,
    blocks: block
      .extend({ parity: z.enum(['weak', 'strong']) })
      .partial()
      .array(),
  }),
]);

/** A named frame as the link takes it. An ACK answers a data frame with this many carriers. */
export function fromNamed(frame: z.infer<typeof heardFrame>, carriers: number): HeardFrame {
  const event = 'frame';
  switch (frame.kind) {
    case 'connect':
      return { event, ...frame };
    case 'data':
      return { event, ...frame, blocks: frame.blocks.map((each) => ('lost' in each ? undefined : each)) };
    case 'idle':
      return { event, kind: 'control', code: idleCode(frame.bandwidth) };
    case 'last-psn':
      return { event, kind: 'ack', bits: LAST_PSN_FLAG | frame.psn };
    case 'ack':
      for (const carrier of frame.carriers) checkInteger('an acknowledged carrier', carrier, 1, carriers);
      return {
        event,
        kind: 'ack',
        bits: ackBitsOf(Array.from({ length: carriers }, (_, i) => frame.carriers.includes(i + 1))),
      };
    default:
      return { event, kind: 'control', code: CODES[frame.kind] };
  }
}

/** A frame of the link by name. */
export function toNamed(frame: ModemFrame, carriers: number): object {
  if (frame.kind === 'control') {
    const idle = bandwidthOfIdle(frame.code);
    return idle ? { kind: 'idle', bandwidth: idle } : { kind: NAMES.find((name) => CODES[name] === frame.code) };
  }
  if (frame.kind !== 'ack') return frame;
  const last = lastPsnOfAck(frame.bits);
  if (last !== undefined) return { kind: 'last-psn', psn: last };
  return { kind: 'ack', carriers: carriersOfAck(frame.bits, carriers)?.flatMap((good, i) => (good ? [i + 1] : [])) };
}
