// What the AMR entries of the registry share.
import { z } from 'zod';
import { bytesFor, clearPadding, type Frame, frameBits } from '../../amr/frame-types.js';
import type { Random } from '../../core/random.js';
import { hex } from '../fields.js';

export const frame = z.strictObject({ type: z.number(), data: hex, quality: z.boolean() });

export const rtpHeader = {
  marker: z.boolean(),
  payloadType: z.number(),
  sequence: z.number(),
  timestamp: z.number(),
  ssrc: z.number(),
};

export function randomBits(random: Random, bits: number): Uint8Array {
  return clearPadding(random.bytes(bytesFor(bits)), bits);
}

/** A sound frame. One of a reserved type is empty. */
export function randomFrame(random: Random, type: number, wideband = false): Frame {
  return { type, data: randomBits(random, frameBits(type, { wideband }) ?? 0), quality: true };
}

/** Damage that sets bits in one byte. A negative index counts from the end. */
export function setBits(index: number, mask: number): (wire: Uint8Array) => Uint8Array {
  return (wire) => {
    wire[index < 0 ? wire.length + index : index] |= mask;
    return wire;
  };
}
