import type { Bytes, Fresh } from '../../core/arrays.js';
import type { CodecError } from '../../core/errors.js';
import type { ReceiverEvent as DraftEvent } from '../draft2020/receiver/events.js';
import type { Codec2Mode, EndEvent } from '../events.js';
import type { Datagram } from '../v2/ip.js';
import type { SignatureEvent, ReceiverEvent as V2Event } from '../v2/receiver/events.js';
import type { Layout } from './formats.js';

/** How the file is read. It comes once, before anything that is heard. */
export interface InputEvent {
  readonly event: 'input';
  readonly format: Layout;
  /** Of baseband or IQ, in hertz. */
  readonly sampleRate?: number;
  /** The radio frequency of the middle of an IQ span in hertz, where the file gives it. */
  readonly frequency?: number;
  /** When a capture starts, in seconds since 1970. */
  readonly startTime?: number;
}

/** A datagram of a capture. `from` and `to` are an IP address and a port. */
export type DatagramEvent = Fresh<Datagram> & {
  readonly event: 'datagram';
  readonly from: string;
  readonly to: string;
};

/** When and where something was heard. */
export interface Place {
  /** Seconds from the start of the input to the start of the frame, or of the latest frame. */
  readonly time: number;
  /** In IQ, the signal's distance from the middle of the span. */
  readonly offsetHz?: number;
  /** In a capture, the stream's ID. */
  readonly streamId?: number;
}

/** What the monitor adds to the events of a receiver. */
export interface Heard extends Place {
  /** Which transmission it is part of, counted from 1. A control datagram or a lone error is part of none. */
  readonly transmission?: number;
  /** How many seconds a frame lasts on the air, or a packet of the draft. */
  readonly duration?: number;
  /** With `withSymbols`, the bytes that a frame's symbols are nearest to, before any correction; or a datagram's own. */
  readonly wire?: Bytes;
  /** On `voice`, how many frames of the stream were lost just before it, which a player fills with silence. */
  readonly lostBefore?: number;
}

/** An event of either revision's receiver, or a datagram. */
export type HeardEvent = (V2Event | DraftEvent | DatagramEvent) & Heard;

/** The summary of a transmission, which is its last event. `time` is its start. What was not heard is left out. */
export interface TransmissionEvent extends Place {
  readonly event: 'transmission';
  readonly transmission: number;
  /** In seconds. */
  readonly duration: number;
  readonly source?: string;
  readonly destination?: string;
  readonly can?: number;
  readonly contents?: 'voice' | 'data' | 'voice+data' | 'packet' | 'bert' | 'version 3';
  readonly mode?: Codec2Mode;
  readonly encryption?: 'scrambler' | 'aes' | 'other';
  /** Its text message, or the latest text in META. */
  readonly text?: string;
  /** Its frames, without link setups: those that were heard, those that were not, and in the draft those with a bad CRC. */
  readonly frames: number;
  readonly lost: number;
  readonly damaged: number;
  /** The mean quality of frames of version 2. */
  readonly quality?: number;
  readonly bert?: { readonly bits: number; readonly errors: number };
  readonly signature?: SignatureEvent['verdict'];
  /** Why some or all of it could not be read: a fault of keys if there was one, or else the first. */
  readonly error?: CodecError;
  /** How it ended. A packet of the draft has no end. */
  readonly reason?: EndEvent['reason'];
}

/** Something odd that did not stop the reading. */
export interface WarningEvent {
  readonly event: 'warning';
  readonly message: string;
}

/** Why the input as a whole has failed. Nothing follows it. The code is `bad-value` if an option does not suit the file. */
export interface FailureEvent {
  readonly event: 'failure';
  readonly error: CodecError;
  /** Whether the speech and data that were given are still to be kept, as when only some calls lacked their key. */
  readonly keep: boolean;
}

/** What the monitor reports. */
export type MonitorEvent = InputEvent | HeardEvent | TransmissionEvent | WarningEvent | FailureEvent;

/** What the readers of the formats give. Signals that are heard at once differ in their `channel`. */
export type Found = InputEvent | WarningEvent | (HeardEvent & { readonly channel?: number });
