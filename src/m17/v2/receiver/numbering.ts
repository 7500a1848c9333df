// A stream frame has no CRC, so its number and its end flag may be wrong. One wrong number must not end a stream or
// put its keystream out of step, so a surprising one waits for the next frame to bear it out.

import type { Fresh } from '../../../core/arrays.js';
import { FRAME_NUMBERS, type StreamFrame } from '../frame.js';
import type { Sighting } from './detector.js';
import { framesBetween } from './synchronizer.js';

/** A frame, and how it was heard. */
export interface Heard<T> extends Sighting {
  readonly frame: Fresh<T>;
  readonly corrected: number;
}

/** A stream frame with the number and the end flag that it most likely had. */
export interface Numbered extends Heard<StreamFrame> {
  readonly number: number;
  /** False where the number is only inferred from the time, or from frames too poor to rely on. */
  readonly sure: boolean;
  readonly last: boolean;
}

/** A frame of the first quality needs no other to bear it out. Below the second, two may well share one mistake. */
const BEYOND_DOUBT = 0.85;
const CREDIBLE = 0.1;

export class Numbering {
  /** The last frame whose own number was accepted. */
  private anchor?: Numbered;
  private waiting?: Heard<StreamFrame>;

  push(heard: Heard<StreamFrame>): Numbered[] {
    const settled = this.settle(heard);
    const { frame, quality } = heard;
    const expected = !frame.last && this.anchor?.sure === true && follows(heard, this.anchor);
    if (expected || quality >= BEYOND_DOUBT) return [...settled, this.accept(heard, true, frame.last)];
    this.waiting = heard;
    return settled;
  }

  /** Gives the frame that is waiting, as no other will follow. */
  flush(): Numbered[] {
    const settled = this.settle();
    this.anchor = undefined;
    return settled;
  }

  private settle(next?: Heard<StreamFrame>): Numbered[] {
    const { waiting, anchor } = this;
    this.waiting = undefined;
    if (!waiting) return [];
    if (next && follows(next, waiting)) {
      const sure =
        Math.min(waiting.quality, next.quality) >= CREDIBLE || (anchor?.sure === true && follows(waiting, anchor));
      if (sure || !anchor?.sure) return [this.accept(waiting, sure, false)];
    } else if (anchor?.sure && follows(waiting, anchor)) {
      const continued = next !== undefined && framesBetween(waiting.position, next.position) === 1;
      return [this.accept(waiting, true, waiting.frame.last && !continued)];
    }
    return [
      { ...waiting, number: anchor ? numberAt(waiting, anchor) : waiting.frame.frameNumber, sure: false, last: false },
    ];
  }

  private accept(heard: Heard<StreamFrame>, sure: boolean, last: boolean): Numbered {
    const numbered = { ...heard, number: heard.frame.frameNumber, sure, last };
    this.anchor = last ? undefined : numbered;
    return numbered;
  }
}

/** The number that is due at the time of a frame, going by an earlier one. */
function numberAt(later: Sighting, earlier: Heard<StreamFrame>): number {
  return (earlier.frame.frameNumber + framesBetween(earlier.position, later.position)) % FRAME_NUMBERS;
}

function follows(later: Heard<StreamFrame>, earlier: Heard<StreamFrame>): boolean {
  return later.frame.frameNumber === numberAt(later, earlier);
}
