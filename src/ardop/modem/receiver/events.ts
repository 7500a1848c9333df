import type { Fresh } from '../../../core/arrays.js';
import type { CodecError } from '../../../core/errors.js';
import type { FrameDetail } from '../../../dsp/demodulation/detail.js';
import type { ModeName } from '../../modes.js';
import type { Frame } from '../../types.js';

/** Where and how a frame was heard. Times count the samples pushed, at the input's own rate. */
export interface Reception {
  /** Where the leader starts. */
  readonly start: number;
  /** Where the trailer ends. */
  readonly end: number;
  /** The same two times in seconds: the start, and the length. */
  readonly seconds: number;
  readonly duration: number;
  /** How far the signal is above 1500 Hz. */
  readonly offsetHz: number;
  /** The mean power of the body, or of the header if there is none, over the noise in 3 kHz, in decibels. */
  readonly snrDb: number;
  /** Present, and true, if noise leaves more than one chance in 100 that `session` is wrong. No check covers it. */
  readonly sessionInDoubt?: true;
  /** With the option `detail`. */
  readonly detail?: FrameDetail;
}

/** A frame that decoded, with the fields of its value. */
export type FrameEvent = Fresh<Frame> &
  Reception & {
    readonly event: 'frame';
    /**
     * False if the frame has no body, if the three copies of its byte differ, or if noise leaves doubt of a type that no
     * check covers: a connect request may then be a ping, or name another bandwidth.
     */
    readonly verified: boolean;
    /** How many bytes were repaired. */
    readonly corrected: number;
    /** Whether earlier receptions of the frame were needed too (memory ARQ). */
    readonly combined: boolean;
  };

/** A frame whose header was clear, but whose body did not decode. Only the header vouches for these fields. */
export interface FrameErrorEvent extends Reception {
  readonly event: 'error';
  readonly error: CodecError;
  /** Absent only with `wrongSideband`. */
  readonly kind?: Frame['kind'];
  /** Present, and true, for a frame whose spectrum is upside down. */
  readonly wrongSideband?: true;
  /** Of a frame that names its session. */
  readonly session?: number;
  /** Of a data frame, as are `odd` and `decoded`. */
  readonly mode?: ModeName;
  readonly odd?: boolean;
  /** For each block, whether it has decoded. Those are kept for a repeat. */
  readonly decoded?: readonly boolean[];
}

/** What the demodulator reports. */
export type ModemEvent = FrameEvent | FrameErrorEvent;
