// A continuity check on the frames of one stream. Their numbers are believed where the time and the LICH counter allow.
// Where they do not, steady timing and unchanged addresses in the LICH still make it one call.
import { copyBytes, equalBytes } from '../../../core/bytes.js';
import type { GapEvent } from '../../events.js';
import { MOST_DROPPED } from '../../receiver/receiving.js';
import { FRAME_NUMBERS } from '../frame.js';
import { SUPERFRAME_FRAMES } from '../lich.js';
import { FRAME_SYMBOLS } from '../sync.js';
import { CERTAIN_LICH } from './detector.js';
import { oddStep, SWAPPED, startsSignature, stepBetween } from './frame-numbers.js';
import type { Numbered } from './numbering.js';
import type { SetupReader } from './setup-reader.js';
import { framesBetween } from './synchronizer.js';

/** Where a frame lies in its stream. */
interface Place {
  readonly index: number;
  readonly gap?: GapEvent;
  readonly warning?: string;
}

/** How many bytes of each LICH chunk are addresses. */
const ADDRESS_BYTES_IN = [5, 5, 2];
/** The symbols that a clock may slip by between two frames of a steady signal. */
const MOST_SLIP = 2;

export class Continuity {
  private readonly link: SetupReader;
  private previous?: Numbered;
  private index = 0;
  /** Whether any number so far was sure, which makes the inferred ones after it count too. */
  private counting = false;
  private warned = false;
  private readonly addresses: Uint8Array[] = [];

  constructor(link: SetupReader) {
    this.link = link;
  }

  /** Whether the first of some frames belongs to this stream; undefined if that takes more, unless they are `final`. */
  continues(frames: readonly Numbered[], final: boolean): boolean | undefined {
    const { previous } = this;
    if (!previous || this.stepTo(frames[0], previous) !== undefined) return true;
    if (!isSteady(previous, frames[0])) return false;
    const run = frames.filter((each) => isSteady(previous, each));
    if (run.some((each) => this.hasOtherAddresses(each))) return false;
    const allSeen = ADDRESS_BYTES_IN.every((_, slot) => run.some(({ frame }) => frame.lichCounter === slot));
    const over = final || frames.length >= SUPERFRAME_FRAMES || frames.some(({ last }) => last);
    return this.warned || allSeen || over ? true : undefined;
  }

  /** Moves on to a frame. */
  advance(heard: Numbered): Place {
    const { previous, counting } = this;
    const believed = previous ? this.stepTo(heard, previous) : 1;
    this.previous = heard;
    this.counting ||= heard.sure;
    const addresses = addressesIn(heard);
    if (addresses) this.addresses[heard.frame.lichCounter] = addresses;
    if (!previous) {
      const missedFirst =
        this.link.setup &&
        heard.sure &&
        heard.number > 0 &&
        heard.number <= MOST_DROPPED &&
        mayCount(heard, heard.number);
      return { index: 0, gap: missedFirst ? { event: 'gap', number: 0, missing: heard.number } : undefined };
    }
    const step = believed ?? framesBetween(previous.position, heard.position);
    this.index += Math.max(1, step);
    const number = counting && { number: (previous.number + 1) % FRAME_NUMBERS };
    const gap = step > 1 ? ({ event: 'gap', ...number, missing: step - 1 } as const) : undefined;
    if (this.warned || (believed !== undefined && !heard.swapped)) return { index: this.index, gap };
    this.warned = true;
    return {
      index: this.index,
      gap,
      warning: heard.swapped ? SWAPPED : oddStep(previous.frame.frameNumber, heard.number),
    };
  }

  /** How many frames on from the one before a frame is, or undefined if its number cannot be believed. */
  private stepTo(heard: Numbered, previous: Numbered): number | undefined {
    const elapsed = framesBetween(previous.position, heard.position);
    const step = stepBetween(previous.number, heard.number);
    if (step === elapsed || !this.counting || !heard.sure) return elapsed;
    if (startsSignature(previous.number, heard.number, this.link.setup)) return elapsed;
    if (step > elapsed + MOST_DROPPED) return undefined;
    if (!isSteady(previous, heard)) return step;
    if (this.warned && !heard.swapped) return undefined;
    const counted = previous.lichLlr <= CERTAIN_LICH || mayCount(heard, previous.frame.lichCounter + step);
    return step > 0 && counted ? step : undefined;
  }

  private hasOtherAddresses(heard: Numbered): boolean {
    const [known, found] = [this.addresses[heard.frame.lichCounter], addressesIn(heard)];
    return known !== undefined && found !== undefined && !equalBytes(known, found);
  }
}

/** The part of the addresses that a frame's LICH holds, if it is beyond doubt. */
function addressesIn({ frame, lichLlr }: Numbered): Uint8Array | undefined {
  const length = ADDRESS_BYTES_IN[frame.lichCounter];
  return length && lichLlr > CERTAIN_LICH ? copyBytes(frame.lichChunk, 0, length) : undefined;
}

/** Where a recording has dropped whole frames, the LICH counter jumps with the number. */
function mayCount({ frame, lichLlr }: Numbered, count: number): boolean {
  return lichLlr <= CERTAIN_LICH || frame.lichCounter === count % SUPERFRAME_FRAMES;
}

function isSteady(earlier: Numbered, later: Numbered): boolean {
  return (later.position - earlier.position + MOST_SLIP) % FRAME_SYMBOLS <= 2 * MOST_SLIP;
}
