// What the demodulator reports.
import type { Fresh } from '../../../core/arrays.js';
import type { CodecError } from '../../../core/errors.js';
import type { FrameDetail } from '../../../dsp/demodulation/detail.js';
import type { Block } from '../../block.js';
import type { Frame } from '../../frame.js';
import type { Mode } from '../../modes.js';
import type { BlockForm, ModemFrame } from '../frame.js';

/** Where a frame was heard. Times count the samples pushed, at the input's own rate. */
export interface Reception {
  /** Where the leader starts, not counting any extension. It is negative if the input starts inside the leader. */
  readonly start: number;
  /** Where the frame ends. */
  readonly end: number;
  /** How far the pilot is above 1500 Hz. */
  readonly offsetHz: number;
}

/**
 * A pilot has been heard, and the rest of its frame is to come (rule 2.1). A `frame` or an `error` event with the same
 * `start` always follows. A frame too faint to be sure of is not announced, but is still reported if it decodes.
 */
export interface DetectEvent extends Reception {
  readonly event: 'detect';
  readonly kind: ModemFrame['kind'];
}

/** What every received frame has. */
export interface FrameReception extends Reception {
  readonly event: 'frame';
  /** The mean power of the part after the pilot over the noise in 3 kHz, in decibels. Distortion counts as noise. */
  readonly snrDb: number;
  /** The session that the frame belongs to, where that is known. */
  readonly sessionId?: number;
  /** With the option `detail`. */
  readonly detail?: FrameDetail;
}

/** A connect, control or ACK frame. */
export type ShortFrameEvent = Frame &
  FrameReception & {
    /** False for a control or ACK frame whose CRC fits no known session: only its parity vouches for it. */
    readonly verified: boolean;
  };

/** A block that passed every check. */
export interface ReceivedBlock extends Fresh<Block> {
  /** The form in which this frame carried it. */
  readonly parity: BlockForm;
  /** Whether earlier frames were needed too (section 4.1.4). */
  readonly combined: boolean;
}

/** A data frame, whether or not any of its blocks decoded. */
export interface DataFrameEvent extends FrameReception, Mode {
  readonly kind: 'data';
  /** Whether the ID bits are a good match for the session (rules 6.1 and 6.2). */
  readonly matchesSession: boolean;
  /** For each carrier, lowest first, its block, or `undefined` if that was lost. */
  readonly blocks: readonly (ReceivedBlock | undefined)[];
}

/** A frame that was announced but of which nothing could be read, or one that came on the wrong sideband. */
export interface FrameErrorEvent extends Reception {
  readonly event: 'error';
  readonly kind: ModemFrame['kind'];
  readonly error: CodecError;
  /** Present if the frame decodes once its spectrum is mirrored. Such a frame need not have been announced. */
  readonly wrongSideband?: true;
  /** With the option `detail`, unless the frame was given up before its end. */
  readonly detail?: FrameDetail;
}

/** What the demodulator reports. */
export type ModemEvent = DetectEvent | ShortFrameEvent | DataFrameEvent | FrameErrorEvent;
