// What a demodulator heard of a frame, for plots and for `explain`.
import type { Bytes, Samples } from '../../core/arrays.js';

/** What the option `detail` of a demodulator adds to each `frame` and `error` event. */
export interface FrameDetail {
  /** The width of the band that the frame fills, around 1500 Hz plus its `offsetHz`. */
  readonly widthHz: number;
  /** Lowest first. */
  readonly carriers: readonly CarrierDetail[];
  /** The frame's bytes, or those of each carrier's block where the blocks stand alone. */
  readonly wires: readonly HeardWire[];
}

/** The symbols of one carrier. */
export interface CarrierDetail {
  /** Its frequency as sent. */
  readonly hz: number;
  /**
   * For a `constellation`, each symbol has an x and a y, and a clean one of full size lies on the unit circle. For
   * `tones`, each symbol has the sizes of its four tones, lowest first, and a clean one is 1.
   */
  readonly plot: 'constellation' | 'tones';
  readonly points: Samples;
}

/** Bytes as they were heard, before their parity corrected them. `explain(codec, wire, { options })` traces them. */
export interface HeardWire {
  readonly codec: string;
  readonly wire: Bytes;
  readonly options: Readonly<Record<string, string | number>>;
}
