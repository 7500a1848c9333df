import type { Bytes, Fresh } from '../core/arrays.js';
import type { CodecError } from '../core/errors.js';
import type { Frame } from './frame-types.js';

/**
 * What became of a 20 ms slot.
 *
 * - `received`: its frame came in its own packet.
 * - `recovered`: the whole frame came from parity, or as a repeat in a later packet.
 * - `partial`: the type and some bits are known. The frame's `quality` is false, and its other bits are zero.
 * - `silent`: the sender had nothing to send. The frame has no data.
 * - `lost`: a missing packet may have held a frame for it. The frame has no data.
 */
export type SlotStatus = 'received' | 'recovered' | 'partial' | 'silent' | 'lost';

/** A frame, and how it was come by. */
export interface SlotFrame extends Fresh<Frame> {
  readonly status: SlotStatus;
  /** For a partial frame only: a mask as long as `data`, with a one for each bit that is known. */
  readonly known?: Bytes;
}

/** What a depacketizer gives. Frames come in order of time, one for each channel of every 20 ms slot. */
export type DepacketizerEvent =
  | ({
      readonly event: 'frame';
      /** The RTP timestamp of the slot. */
      readonly timestamp: number;
      /** Counted from 0. */
      readonly channel: number;
    } & SlotFrame)
  | {
      /** The other side has changed the speech mode that it asks for. Without `mode` it has no wish. */
      readonly event: 'mode-request';
      readonly mode?: number;
    }
  | {
      /** The sender's numbers have jumped. The next frame has this timestamp, and no filler bridges the jump. */
      readonly event: 'restart';
      readonly timestamp: number;
    }
  | {
      /** A packet came after all its slots had gone out, or too late for a frame that was wanted. */
      readonly event: 'late';
      readonly sequence: number;
      /** How many frames were thrown away for that. Absent if all had come out by other means. */
      readonly dropped?: number;
    }
  | {
      /** A packet, or a part of it, could not be used. */
      readonly event: 'error';
      readonly error: CodecError;
      /** The packet's sequence number, if it has an RTP header. */
      readonly sequence?: number;
      /** How many frames were read and then thrown away, if any. */
      readonly dropped?: number;
    };
