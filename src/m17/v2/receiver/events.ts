import type { Bytes, Fresh, Samples } from '../../../core/arrays.js';
import type { DataEvent, EndEvent, ErrorEvent, GapEvent, VoiceEvent } from '../../events.js';
import type { BertEvent } from '../bert.js';
import type { Frame } from '../frame.js';
import type { Setup } from '../link-setup.js';
import type { Meta } from '../meta.js';
import type { PacketData } from '../packet-data.js';
import type { TypeFields } from '../type.js';

/** A frame as it was on the air. */
export type FrameEvent = Fresh<Frame> & {
  readonly event: 'frame';
  /** From 0 to 1: how firmly the convolutional code vouches for the contents. At 0 they are a guess. */
  readonly quality: number;
  /** How many bits error correction repaired. */
  readonly corrected: number;
  /** Where the frame starts, in symbols from the start of the input. */
  readonly position: number;
  /** What is odd about the frame numbers of a stream, on the first frame that shows it. */
  readonly warning?: string;
  /** With `withSymbols`, its 192 soft symbols, the right way up. */
  readonly symbols?: Samples;
};

/** The link setup of a transmission, with its TYPE also as named values. */
export interface SetupEvent extends Fresh<Setup>, TypeFields {
  readonly event: 'setup';
  /** Whether it was rebuilt from the LICH. */
  readonly late: boolean;
}

/** Takes the place of `setup` for a transmission of the version 3 draft. Its frames follow, but not their contents. */
export interface Version3Event extends ErrorEvent {
  readonly version: 3;
  readonly destination: string;
  readonly source: string;
  readonly type: number;
}

/** New contents of META. What has no known layout, such as a nonce, comes as `other`. */
export type MetaEvent = (Exclude<Fresh<Meta>, { kind: 'none' }> | { readonly kind: 'other' }) & {
  readonly event: 'meta';
  readonly meta: Bytes;
};

/** A whole text. */
export interface TextEvent {
  readonly event: 'text';
  readonly from: 'meta' | 'sms';
  readonly text: string;
}

/** A packet that passed its CRC. It has no addresses if its link setup was missed. */
export interface PacketEvent extends Fresh<PacketData> {
  readonly event: 'packet';
  readonly destination?: string;
  readonly source?: string;
  /** Present if TYPE says that it is encrypted. The specification gives no way to undo that for a packet. */
  readonly encryption?: Exclude<TypeFields['encryption'], 'none'>;
}

/** What became of a signed stream. */
export interface SignatureEvent {
  readonly event: 'signature';
  /** It is `unchecked` if there is no `verify` option, and `incomplete` if any frame was not heard. */
  readonly verdict: 'valid' | 'invalid' | 'unchecked' | 'incomplete';
  /** The digest of the payloads that were heard. */
  readonly digest: Bytes;
  /** The 64 bytes, if all were heard. */
  readonly signature?: Bytes;
}

/** What the receiver reports. */
export type ReceiverEvent =
  | FrameEvent
  | SetupEvent
  | Version3Event
  | MetaEvent
  | TextEvent
  | VoiceEvent
  | DataEvent
  | PacketEvent
  | BertEvent
  | SignatureEvent
  | GapEvent
  | EndEvent
  | ErrorEvent;
