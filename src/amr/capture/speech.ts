// A packet of AMR on its way to a file.
import type { Fit } from './fit.js';
import { repeatedFrames } from './overlap.js';
import type { Packet } from './traffic.js';

/** Repeats and short talkspurts may set the marker on so many packets in a row. */
const MAX_MARKED = 3;

/** A packet whose payload fits its reading, in the order of sequence numbers. */
export interface Speech {
  readonly packet: Packet;
  readonly fit: Fit;
  /** Whether its marker says that speech begins. */
  readonly isOnset: boolean;
  /** How many packets just before it are lost, or could not be read. */
  missing: number;
  /** Whether packets of something else, such as DTMF, came just before it. */
  readonly followsOthers: boolean;
  /** Whether its sequence number fits nowhere, so that only its timestamp can place it. */
  readonly isStray: boolean;
  /** Whether it is no packet, but a redundant block of one (RFC 2198). */
  readonly isBlock: boolean;
  readonly redundant: readonly Speech[] | undefined;
}

/** A packet with its slots. */
export interface Slotted {
  readonly speech: Speech;
  readonly fit: Fit;
  readonly slot: number;
  /** See {@link endOf}. */
  readonly end: number;
  /** Whether it stands in for a packet that was lost. */
  readonly isRepeat: boolean;
}

/** Tells the marker that begins a talkspurt from that of a sender that marks every packet. */
export class Markers {
  private inRow = 0;

  isOnset({ marker }: Packet): boolean {
    this.inRow = marker ? this.inRow + 1 : 0;
    return marker && this.inRow <= MAX_MARKED;
  }
}

/** The slot after a payload that begins at `slot`, or after its interleaving group. */
export function endOf({ index, packets, count, reading }: Fit, slot: number): number {
  return slot - index + (count / reading.channels) * packets;
}

/** The slot that follows from the frames and the sequence numbers alone, after some packets that are placed. */
export function slotAfter({ fit, missing }: Speech, placed: readonly Slotted[]): number {
  const last = placed[placed.length - 1];
  const { index, packets, count, reading } = last.fit;
  if (packets === fit.packets && fit.index === index + missing + 1) return last.slot + missing + 1;
  const repeated = Math.floor(repeatedFrames(last.fit, fit) / reading.channels);
  if (repeated > 0) return last.end - repeated;
  const groups = Math.max(0, Math.round((missing - (packets - 1 - index) - fit.index) / packets));
  if (groups === 0) return last.end + fit.index;
  // Lost packets are taken to be like the last, in their length and in how much of that was repeats.
  const length = (packets * count) / reading.channels;
  const fresh = reading.interleaved ? length : Math.min(length, last.end - (placed.at(-2)?.end ?? -Infinity));
  return last.end + fit.index + Math.max(0, (groups + 1) * fresh - length);
}
