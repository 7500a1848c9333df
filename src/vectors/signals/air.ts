import type { Samples } from '../../core/arrays.js';
import type { Random } from '../../core/random.js';

/** What stands between a transmitter and the receiver under test. */
export interface Conditions {
  /** The signal to noise ratio, as the manifest's `snr` defines it. */
  readonly snrDb: number;
  /** How far the signal is above where the receiver is tuned. */
  readonly offsetHz: number;
  /** How fast the receiver's sample clock runs, in parts per million. */
  readonly clockPpm: number;
}

/** A clean signal, and what a receiver should find in it. */
export interface Sent {
  readonly audio: Float32Array;
  /** The mean power that the SNR refers to. */
  readonly power: number;
  /** Random, so that no two are alike. `time` is the start of the frame that holds one, in seconds. */
  readonly payloads: readonly { readonly time: number; readonly data: Uint8Array }[];
}

/** A protocol on the air: all that the test signals need to know of it. */
export interface Air {
  readonly name: string;
  readonly sampleRate: number;
  /** The first is the default. */
  readonly modes: readonly string[];
  /** What the SNR means. */
  readonly snr: string;
  /** The default number of frames in a file, and the offset and clock error that files have besides 0. */
  readonly defaults: { readonly frames: number; readonly offsetHz: number; readonly clockPpm: number };
  /** What a payload is, and whatever else a receiver needs to be told. */
  describe(mode: string): string;
  /** About where airwire loses a tenth of the payloads. The default levels lie around it. */
  thresholdDb(mode: string): number;
  transmit(mode: string, frames: number, random: Random): Sent;
  /** What a receiver's sound card is given. */
  channel(sent: Sent, conditions: Conditions, seed: number): Samples;
  /** The payloads that airwire finds. */
  receive(mode: string, audio: Float32Array): Uint8Array[];
}
