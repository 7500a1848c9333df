import type { Fresh, Samples } from '../../../core/arrays.js';
import type { DataEvent, EndEvent, ErrorEvent, GapEvent, VoiceEvent } from '../../events.js';
import type { Frame } from '../frame.js';
import type { Packet } from '../packet.js';
import type { Setup } from '../start-stream.js';

/** A frame as it was on the air, but with the sequence number that it should have had. */
export interface FrameEvent extends Fresh<Frame> {
  readonly event: 'frame';
  /** Whether its CRC failed. */
  readonly damaged: boolean;
  /** Where the frame starts, in symbols from the start of the input. */
  readonly position: number;
  /** With `withSymbols`, its 384 soft symbols, the right way up. */
  readonly symbols?: Samples;
}

/** What Start Stream says of a stream. */
export interface SetupEvent extends Setup {
  readonly event: 'setup';
  /** Whether it was rebuilt from the chunks of a superframe. */
  readonly late: boolean;
}

/** A packet that passed its CRC. */
export interface PacketEvent extends Fresh<Packet> {
  readonly event: 'packet';
  /** With `withSymbols`, where its sync word starts, and its soft symbols from there on. */
  readonly position?: number;
  readonly symbols?: Samples;
}

/** What the receiver reports. */
export type ReceiverEvent =
  FrameEvent | SetupEvent | VoiceEvent | DataEvent | PacketEvent | GapEvent | EndEvent | ErrorEvent;
