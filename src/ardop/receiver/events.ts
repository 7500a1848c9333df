import type { Bytes } from '../../core/arrays.js';

/** Whose data a transfer is: a broadcast, or one direction of a session. */
export interface Parties {
  readonly kind: 'broadcast' | 'session';
  readonly session: number;
  /** The sender, if its ID frame or the connect request was heard. */
  readonly from?: string;
  /** The receiver, if the connect request was heard. */
  readonly to?: string;
}

/** A place where data is missing. Frames have no numbers, so its length is unknown. */
export interface Hole {
  /** How many bytes of the transfer come before it. */
  readonly offset: number;
  /** When it became apparent. */
  readonly seconds: number;
  /** False if there are only signs that frames were missed, which may have been repeats. */
  readonly certain: boolean;
  readonly message: string;
}

/** What a reassembler reports. `transfer` counts from 0, in the order in which they open. */
export type TransferEvent = { readonly transfer: number } & (
  | ({ readonly event: 'open'; readonly seconds: number } & Parties)
  | { readonly event: 'data'; readonly offset: number; readonly data: Bytes }
  | ({ readonly event: 'hole' } & Hole)
  | {
      readonly event: 'close';
      readonly bytes: number;
      /** Whether the end was heard: a disconnect, or in a broadcast a last frame that is not full. */
      readonly ended: boolean;
    }
);

/** A whole broadcast, or one direction of a session. */
export interface Transfer extends Parties {
  /** When its first data frame starts. */
  readonly seconds: number;
  /** In order and without repeats. What comes after a hole follows it directly. */
  readonly data: Bytes;
  readonly holes: readonly Hole[];
  /** Whether the end was heard: a disconnect, or in a broadcast a last frame that is not full. */
  readonly ended: boolean;
}
