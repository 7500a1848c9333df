// The packetizers and depacketizers of both AMR formats. One list of calls gives the cases of both directions.
import { z } from 'zod';
import { type Depacketizer, MAX_DELAY_MS } from '../../amr/depacketizer.js';
import * as draft2000 from '../../amr/draft2000/index.js';
import type { Frame } from '../../amr/frame-types.js';
import type { Packetizer } from '../../amr/packetizer.js';
import * as rfc4867 from '../../amr/rfc4867/index.js';
import { decodeRtp } from '../../amr/rtp.js';
import type { Random } from '../../core/random.js';
import { unwrap } from '../../core/result.js';
import type { Stage } from '../../core/stage.js';
import { frame, rtpHeader } from '../codecs/amr-frames.js';
import { hex } from '../fields.js';
import { defineMachine, type Machine } from '../machine.js';
import { type Call, draftCalls, draftSender, rfcCalls, rfcLayout, rfcSender } from './amr-calls.js';

const packet = z.strictObject({ ...rtpHeader, payload: hex });
const slot = frame.extend({ timestamp: z.number(), channel: z.number() });

/** A payload format, with the options of its two ends. */
interface Format<Sending, Receiving> {
  readonly name: string;
  readonly title: string;
  readonly sending: z.ZodType<Sending>;
  readonly receiving: z.ZodType<Receiving>;
  packetizer(options: NoInfer<Sending>): Packetizer;
  depacketizer(options: NoInfer<Receiving> & { delayMs: number }): Depacketizer;
  /** What the receiver must know of the sender's options. */
  agreed(options: NoInfer<Sending>): NoInfer<Receiving>;
  calls(random: Random): Call<NoInfer<Sending>>[];
}

function outputOf<Input, Output>(stage: Stage<Input, Output[]>, input: readonly Input[]): Output[] {
  return [...input.flatMap((item) => stage.push(item)), ...stage.flush()];
}

function machinesOf<Sending, Receiving>(format: Format<Sending, Receiving>): Machine[] {
  const send = (frames: readonly Frame[], options: Sending): Uint8Array[] =>
    outputOf(format.packetizer(options), frames);
  return [
    defineMachine({
      name: `amr.${format.name}.packetizer`,
      summary: `The frames of a call, and its RTP packets in ${format.title}`,
      options: format.sending,
      input: frame,
      output: packet,
      run: (frames, options) => send(frames, options).map((wire) => unwrap(decodeRtp(wire))),
      scripts: (random) => format.calls(random).map(({ note, options, frames }) => ({ note, options, input: frames })),
    }),
    defineMachine({
      name: `amr.${format.name}.depacketizer`,
      summary: `RTP packets in ${format.title} as they arrive, and the frame of every 20 ms slot`,
      options: format.receiving,
      input: z.strictObject({ packet: hex }),
      output: slot,
      // The delay, and the name for what became of a slot, are a receiver's own choice.
      run: (input, options) =>
        outputOf(
          format.depacketizer({ ...options, delayMs: MAX_DELAY_MS }),
          input.map((each) => each.packet),
        )
          .filter((found) => found.event === 'frame')
          .map(({ timestamp, channel, type, data, quality }) => ({ timestamp, channel, type, data, quality })),
      scripts: (random) =>
        format.calls(random).flatMap(({ note, options, frames, arrivals }) => {
          const packets = send(frames, options);
          return Object.entries(arrivals).map(([fault, order]) => ({
            note: `${note}: ${fault}`,
            options: format.agreed(options),
            input: order.map((i) => ({ packet: packets[i] })),
          }));
        }),
    }),
  ];
}

export const amrMachines: Machine[] = [
  ...machinesOf({
    name: 'rfc4867',
    title: 'RFC 4867',
    sending: rfcSender,
    receiving: rfcLayout,
    packetizer: rfc4867.createPacketizer,
    depacketizer: rfc4867.createDepacketizer,
    agreed: (options) => z.object(rfcLayout.shape).parse(options),
    calls: rfcCalls,
  }),
  ...machinesOf({
    name: 'draft2000',
    title: 'the 2000 draft',
    sending: draftSender,
    receiving: z.strictObject({ redundancy: z.boolean().optional().describe('whether the sender sends parity') }),
    packetizer: ({ defaultParity, parityDepth: depth, parityOctets: octets, ...options }) =>
      draft2000.createPacketizer({
        ...options,
        parity: defaultParity ? 'default' : (depth ?? octets) === undefined ? undefined : { depth: depth ?? 0, octets },
      }),
    depacketizer: draft2000.createDepacketizer,
    agreed: ({ defaultParity = false, parityDepth }) => ({ redundancy: defaultParity || parityDepth !== undefined }),
    calls: draftCalls,
  }),
];
