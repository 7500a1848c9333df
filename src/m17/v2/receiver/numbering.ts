// A flywheel for frame numbers, with a decision delay of one frame. A stream frame has no CRC, so its number and its end
// flag may be wrong. One wrong number must not end a stream or put its keystream out of step, so a surprising one waits
// for the next frame to bear it out.
import type { Fresh } from '../../../core/arrays.js';
import { FRAME_NUMBERS, type Frame, type StreamFrame } from '../frame.js';
import type { Candidate } from './detector.js';
import type { FrameEvent } from './events.js';
import { looksSwapped, stepBetween, unswap } from './frame-numbers.js';
import { framesBetween } from './synchronizer.js';

/** A frame, and how it was heard. */
export interface Heard<T> extends Candidate {
  readonly frame: Fresh<T>;
  readonly corrected: number;
}

/** A stream frame with the number and the end flag that it most likely had. */
export interface Numbered extends Heard<StreamFrame> {
  readonly number: number;
  readonly last: boolean;
  /** False where the number is only inferred from the time, or from frames too poor to rely on. */
  readonly sure: boolean;
  /** Whether its bytes had to be swapped. */
  readonly swapped: boolean;
}

/** A frame of the first quality needs no other to bear it out. Below the last, two may well share one mistake. */
const BEYOND_DOUBT = 0.85;
const FAIR = 0.3;
const CREDIBLE = 0.1;
/** This many fair frames in a row with surprising numbers show that the sender is at fault, and not the noise. */
const MOST_SURPRISES = 3;

export class Numbering {
  /** The frame before, and the last one whose own number was accepted. */
  private previous?: Numbered;
  private anchor?: Numbered;
  private waiting?: Numbered;
  private swapped = false;
  private surprises = 0;

  push(sent: Heard<StreamFrame>): Numbered[] {
    const heard = this.read(sent);
    const settled = this.settle(heard);
    const { number, last, quality } = heard;
    const expected = this.anchor?.sure === true && follows(heard, this.anchor);
    if (expected) this.surprises = 0;
    // An end flag on a surprising number may be no flag at all.
    const clear = quality >= BEYOND_DOUBT && (expected || !last || number === 0);
    if (clear || (expected && !last)) settled.push(this.accept(heard, true, last));
    else this.waiting = heard;
    return settled;
  }

  /** Gives the frame that is waiting, as no other will follow. */
  flush(): Numbered[] {
    const settled = this.settle();
    [this.previous, this.anchor, this.swapped, this.surprises] = [undefined, undefined, false, 0];
    return settled;
  }

  /** A frame with its own number, in the byte order that the stream has shown. */
  private read(sent: Heard<StreamFrame>): Numbered {
    const { previous } = this;
    if (previous && Math.min(previous.quality, sent.quality) >= FAIR) {
      const elapsed = framesBetween(previous.position, sent.position);
      if (stepBetween(previous.frame.frameNumber, sent.frame.frameNumber) === elapsed) this.swapped = false;
      else if (!this.swapped && looksSwapped(previous.frame, sent.frame, elapsed)) {
        this.swapped = true;
        this.anchor &&= numbered(this.anchor, true);
        this.waiting &&= numbered(this.waiting, true);
      }
    }
    this.previous = numbered(sent, this.swapped, this.anchor && numberAt(sent, this.anchor));
    return this.previous;
  }

  private settle(next?: Numbered): Numbered[] {
    const { waiting, anchor } = this;
    this.waiting = undefined;
    if (!waiting) return [];
    const { quality } = waiting;
    const expected = anchor?.sure === true && follows(waiting, anchor);
    if (next && follows(next, waiting)) {
      const sure = Math.min(quality, next.quality) >= CREDIBLE || expected;
      if (sure || !anchor?.sure) return [this.accept(waiting, sure, false)];
    } else if (expected || quality >= BEYOND_DOUBT || (quality >= FAIR && ++this.surprises >= MOST_SURPRISES)) {
      const continued = next !== undefined && framesBetween(waiting.position, next.position) === 1;
      return [this.accept(waiting, true, waiting.last && !continued)];
    }
    return [{ ...waiting, number: anchor ? numberAt(waiting, anchor) : waiting.number, sure: false, last: false }];
  }

  private accept(heard: Numbered, sure: boolean, last: boolean): Numbered {
    const accepted = sure && last === heard.last ? heard : { ...heard, sure, last };
    this.anchor = last ? undefined : accepted;
    return accepted;
  }
}

export function frameEvent(
  { frame, quality, corrected, position, symbols }: Heard<Frame>,
  warning?: string,
): FrameEvent {
  return {
    event: 'frame',
    ...frame,
    quality,
    corrected,
    position,
    ...(warning && { warning }),
    ...(symbols && { symbols }),
  };
}

function numbered(heard: Heard<StreamFrame>, swapped: boolean, due?: number): Numbered {
  const { frameNumber, last } = swapped ? unswap(heard.frame, due) : heard.frame;
  return { sure: true, ...heard, number: frameNumber, last, swapped };
}

/** The number that is due at the time of a frame, going by an earlier one. */
function numberAt(later: Candidate, earlier: Numbered): number {
  return (earlier.number + framesBetween(earlier.position, later.position)) % FRAME_NUMBERS;
}

function follows(later: Numbered, earlier: Numbered): boolean {
  return later.number === numberAt(later, earlier);
}
