import type { SlotFrame } from './events.js';
import type { RtpPacket } from './rtp.js';

/** What a payload of either format holds for the timeline. */
export interface Contents {
  /** The frames in order of time, channel by channel. One that cannot be used is `undefined`. */
  readonly frames: readonly (SlotFrame | undefined)[];
  /** How many of those cannot be used because their type is reserved. */
  readonly reserved?: number;
  /** The slots from the first frame to the last, both counted. */
  readonly slots: number;
  /** Whether the last frame is speech, after which no pause is expected. */
  readonly endsInSpeech: boolean;
  /** The place of the packet in its interleaving group, and the number of packets there. */
  readonly interleave?: { readonly index: number; readonly packets: number };
  /** The speech mode that is asked for, `'none'` for no wish, or `undefined` if the packet does not say. */
  readonly modeRequest?: number | 'none';
}

/** How many of a payload's frames hold any bits. */
export function framesWithData({ frames }: Contents): number {
  return frames.filter((frame) => frame?.data.length).length;
}

/** A packet of speech as it came. */
export interface Incoming<C extends Contents = Contents> {
  readonly packet: RtpPacket;
  readonly contents: C;
}

/** A packet with its place in the stream, in numbers that never wrap. */
export interface Arrival<C extends Contents = Contents> {
  readonly sequence: number;
  /** The slot of its first frame. */
  readonly slot: number;
  readonly contents: C;
}
