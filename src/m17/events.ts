// The events that the receivers of both revisions give.
import type { Bytes } from '../core/arrays.js';
import { CodecError, type ErrorCode } from '../core/errors.js';

/** A Codec 2 mode, by the name that `c2enc` and `c2dec` use. */
export type Codec2Mode = '3200' | '2400' | '1600' | '1400' | '1300' | '1200' | '700C';

/** An option of both receivers. */
export interface SymbolOptions {
  /** Give each frame's event the soft symbols that it was read from. Default false. */
  readonly withSymbols?: boolean;
}

/** The speech in one stream frame, decrypted. */
export interface VoiceEvent {
  readonly event: 'voice';
  /** The frame's sequence number or frame number. */
  readonly number: number;
  readonly mode: Codec2Mode;
  /** Codec 2 frames. */
  readonly frames: readonly Bytes[];
  /** How much error correction repaired: bytes in the draft, and bits in version 2. */
  readonly corrected: number;
  /** In version 2, which has no CRC on speech, the quality of the frame. */
  readonly quality?: number;
}

/** The data in one stream frame, decrypted. */
export interface DataEvent {
  readonly event: 'data';
  /** The frame's sequence number or frame number. */
  readonly number: number;
  readonly data: Bytes;
  /** In version 2, which has no CRC on stream data, the quality of the frame. */
  readonly quality?: number;
}

/** Frames of a stream that were not heard. */
export interface GapEvent {
  readonly event: 'gap';
  /** The number of the first missing frame, unless the signal is too weak for any number to be read. */
  readonly number?: number;
  readonly missing: number;
}

/** The end of a transmission. */
export interface EndEvent {
  readonly event: 'end';
  /** The sender ended it, the signal was lost, another transmission began, or the input ended. */
  readonly reason: 'sender' | 'lost' | 'replaced' | 'flush';
}

/** Something that was heard but could not be read. */
export interface ErrorEvent {
  readonly event: 'error';
  readonly error: CodecError;
  /** The number of the stream frame, if it concerns just one. */
  readonly number?: number;
}

export function errorEvent(code: ErrorCode, message: string, number?: number): ErrorEvent {
  return { event: 'error', error: new CodecError(code, message), ...(number !== undefined && { number }) };
}
