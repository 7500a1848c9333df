// The one shape in which the page sees all the receivers.
import type { CarrierDetail } from '../../../dsp/index.js';
import type { Saved, Tone } from '../display.js';

export const PROTOCOLS = ['M17', 'M17 2020 draft', 'WINMOR', 'ARDOP'] as const;
export type Protocol = (typeof PROTOCOLS)[number];

/** The symbols of one carrier. M17's are `levels`, around ±1 and ±3. */
export type Plot = Omit<CarrierDetail, 'plot'> & { readonly plot: CarrierDetail['plot'] | 'levels' };

export interface HeardFrame {
  readonly time: number;
  readonly duration: number;
  /** The band that it fills, in hertz. In baseband or symbols it fills all. */
  readonly band?: readonly [number, number];
  /** It is `quiet` if no check vouches for it. */
  readonly tone: Tone;
  /** The first line sums it up. */
  readonly lines: readonly string[];
  readonly plots: readonly Plot[];
  readonly wires: readonly { readonly codec: string; readonly wire: Uint8Array; readonly options?: object }[];
}

export interface Transmission {
  readonly title: string;
  readonly contents: string;
  readonly tone: Tone;
  readonly log: readonly string[];
  readonly frames: readonly HeardFrame[];
  /** What can be saved, by the label of its button. The name is only the file's ending. */
  readonly saves: Readonly<Record<string, () => Saved>>;
}

export interface Listener<Input> {
  readonly protocol: Protocol;
  /** All that it has heard so far. */
  readonly frames: readonly HeardFrame[];
  push(input: Input): void;
  /** Ends the input. */
  finish(): Transmission[];
}
