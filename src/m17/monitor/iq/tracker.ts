// Joins the peaks of successive blocks into tracks, by nearest neighbour. A track follows drift with a first-order
// loop, and jumps where another transmitter takes over. It looks ahead, so that it is in tune for a call's first frame.
import { median } from './median.js';
import type { Peak } from './spectrum.js';

/** A peak this near belongs to a track. Channels are at least 12.5 kHz apart. */
const CAPTURE_HZ = 5000;
/** The share of its error that a track takes up in each block. */
const LOOP_GAIN = 0.2;
/** A track jumps if all the blocks in view put the signal this far to one side. */
const JUMP_HZ = 600;
/** The offset that is reported is the median of this many blocks. */
const SEEN_BLOCKS = 9;
/** Two seconds, which outlasts the fade that a receiver keeps its timing through. */
const HANG_BLOCKS = 25;

export interface Track {
  hz: number;
  /** Blocks since there was any sign of a signal. */
  idle: number;
  /** Whether the last block had a peak, and whether the track has jumped since its last peak. */
  present: boolean;
  jumped: boolean;
  /** The offsets of its latest peaks. */
  seen: number[];
}

const trackAt = (hz: number): Track => ({ hz, idle: 0, present: false, jumped: false, seen: [] });

export class Tracker {
  tracks: Track[] = [];
  private readonly only?: number;

  /** With `only`, there is just one track, which stays near that offset and never ends. */
  constructor(only?: number) {
    this.only = only;
    if (only !== undefined) this.tracks.push(trackAt(only));
  }

  /** Tunes the tracks for a block, given its peaks and those of the blocks after it. */
  advance(view: readonly (readonly Peak[])[]): void {
    if (this.only === undefined) this.renew(view);
    const offsets = this.tracks.map((track) => view.map((peaks) => peaks.find(({ hz }) => this.owns(track, hz))?.hz));
    for (const [i, track] of this.tracks.entries()) steer(track, offsets[i]);
  }

  private owns(track: Track, hz: number): boolean {
    const distance = Math.abs(hz - (this.only ?? track.hz));
    return (
      distance <= CAPTURE_HZ && this.tracks.every((other) => other === track || Math.abs(hz - other.hz) >= distance)
    );
  }

  private renew(view: readonly (readonly Peak[])[]): void {
    // Of two tracks that have come to the same signal, the older one stays.
    const kept: Track[] = [];
    const isFree = (hz: number, distance: number): boolean => kept.every((other) => Math.abs(other.hz - hz) > distance);
    for (const track of this.tracks) if (track.idle < HANG_BLOCKS && isFree(track.hz, CAPTURE_HZ / 2)) kept.push(track);
    for (const { hz } of view.flat()) if (isFree(hz, CAPTURE_HZ)) kept.push(trackAt(hz));
    this.tracks = kept;
  }
}

/** `offsets` has that of the track's strongest peak, if any, for each block in view. */
function steer(track: Track, offsets: readonly (number | undefined)[]): void {
  const errors = offsets.flatMap((hz) => (hz === undefined ? [] : [hz - track.hz]));
  const error = median(errors) || 0;
  // Within a call only all the blocks together can move it, since an end marker lies far to one side.
  const agreed = errors.length === offsets.length && errors.every((each) => each * Math.sign(error) > JUMP_HZ);
  const jump = agreed || (!track.present && Math.abs(error) > JUMP_HZ / 2);
  track.hz += jump ? error : LOOP_GAIN * Math.max(-JUMP_HZ, Math.min(JUMP_HZ, error));
  track.idle = errors.length > 0 ? 0 : track.idle + 1;
  track.jumped ||= jump;
  const [now] = offsets;
  track.present = now !== undefined;
  if (now === undefined) return;
  track.seen = [...(track.jumped ? [] : track.seen.slice(1 - SEEN_BLOCKS)), now];
  track.jumped = false;
}

/** Where the signal has been of late. That is steadier than the tuning, and does not run ahead of the events. */
export function offsetOf({ seen, hz }: Track): number {
  return seen.length > 0 ? median(seen) : hz;
}
