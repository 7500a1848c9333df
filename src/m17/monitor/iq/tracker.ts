// Joins the peaks of successive blocks into tracks, by nearest neighbour. A track follows drift with a first-order
// loop, and jumps where another transmitter takes over. It looks ahead, so that it is in tune for a call's first frame.
import type { Peak } from './spectrum.js';

/** A peak this near belongs to a track. Channels are at least 12.5 kHz apart. */
const CAPTURE_HZ = 5000;
/** The share of its error that a track takes up in each block. */
const LOOP_GAIN = 0.2;
/** A track jumps if all the blocks in view put the signal this far to one side. */
const JUMP_HZ = 400;
/** Two seconds, which outlasts the fade that a receiver keeps its timing through. */
const HANG_BLOCKS = 25;

export interface Track {
  hz: number;
  /** Blocks since there was any sign of a signal. */
  idle: number;
}

export class Tracker {
  tracks: Track[] = [];
  private readonly only?: number;

  /** With `only`, there is just one track, which stays near that offset and never ends. */
  constructor(only?: number) {
    this.only = only;
    if (only !== undefined) this.tracks.push({ hz: only, idle: HANG_BLOCKS });
  }

  /** Tunes the tracks for a block, given its peaks and those of the blocks after it. */
  advance(view: readonly (readonly Peak[])[]): void {
    for (const track of this.tracks) steer(track, offsetsNear(this.only ?? track.hz, view));
    if (this.only !== undefined) return;
    // Of two tracks that have come to the same signal, the older one stays.
    const kept: Track[] = [];
    const isFree = (hz: number, distance: number): boolean => kept.every((other) => Math.abs(other.hz - hz) > distance);
    for (const track of this.tracks) if (track.idle < HANG_BLOCKS && isFree(track.hz, CAPTURE_HZ / 2)) kept.push(track);
    for (const { hz } of view.flat()) if (isFree(hz, CAPTURE_HZ)) kept.push({ hz, idle: 0 });
    this.tracks = kept;
  }
}

/** For each block, the offset of the strongest peak within reach. */
function offsetsNear(hz: number, view: readonly (readonly Peak[])[]): (number | undefined)[] {
  return view.map((peaks) => peaks.find((peak) => Math.abs(peak.hz - hz) <= CAPTURE_HZ)?.hz);
}

function steer(track: Track, offsets: readonly (number | undefined)[]): void {
  const errors = offsets.flatMap((hz) => (hz === undefined ? [] : [hz - track.hz])).sort((a, b) => a - b);
  if (errors.length > 0) {
    const median = (errors[errors.length >> 1] + errors[(errors.length - 1) >> 1]) / 2;
    const jump = errors[0] > JUMP_HZ || errors[errors.length - 1] < -JUMP_HZ;
    track.hz += jump ? median : LOOP_GAIN * Math.max(-JUMP_HZ, Math.min(JUMP_HZ, median));
  }
  track.idle = errors.length > 0 ? 0 : track.idle + 1;
}
