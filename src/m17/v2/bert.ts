// Section 2.10, BERT Mode, and appendix G, BERT Details.
import type { Bytes } from '../../core/arrays.js';
import { packBits, unpackBits } from '../../core/bits.js';
import { concatBytes } from '../../core/bytes.js';
import { checkInteger } from '../../core/check.js';
import { lazy } from '../../core/lazy.js';
import { renewing, type Stage } from '../../core/stage.js';
import { lfsr } from '../../fec/lfsr.js';
import { BERT_BITS, encodeFrame } from './frame.js';
import { endMarker, preamble } from './sync.js';

/** The running totals of a bit error rate test. */
export interface BertEvent {
  readonly event: 'bert';
  /** Whether the counter is in step with the sequence now. Bits count only while it is. */
  readonly locked: boolean;
  readonly bits: number;
  readonly errors: number;
}

/** The most frames in one call of the sender: an hour. */
const MAX_FRAMES = 90_000;
/** The counter locks after this many right bits in a row, and starts again at more than as many errors in a window. */
const LOCK_BITS = 18;
const WINDOW_BITS = 128;

/** PRBS9 is x⁹ + x⁵ + 1. */
const prbs9 = /* @__PURE__ */ lazy(() => lfsr({ taps: [9, 5] }));

/** Sends a bit error rate test of any length. It takes how many more frames to send, and gives the bytes for the air. */
export function createBertSender(): Stage<number, Bytes> {
  return renewing(() => {
    let state = 1;
    let started = false;
    function nextFrame(): Bytes {
      const bits = new Uint8Array(BERT_BITS).map(() => {
        state = prbs9().next(state);
        return state & 1;
      });
      return encodeFrame({ kind: 'bert', data: packBits(bits) });
    }
    return {
      push(frames) {
        const opening = checkInteger('frames', frames, 0, MAX_FRAMES) > 0 && !started ? preamble('bert') : [];
        started ||= frames > 0;
        return concatBytes([opening, ...Array.from({ length: frames }, nextFrame)]);
      },
      flush: () => (started ? endMarker() : new Uint8Array()),
    };
  });
}

/** Counts the wrong bits in BERT frames. */
export class BertCounter {
  private state = 1;
  private streak = 0;
  private bits = 0;
  private errors = 0;
  /** Where the errors of the last window were. */
  private recent: number[] = [];

  /** Takes a frame's data. `missed` frames went by unheard before it. */
  push(data: Uint8Array, missed = 0): BertEvent {
    this.state = prbs9().jump(this.state, missed * BERT_BITS);
    for (const bit of unpackBits(data, BERT_BITS)) {
      if (this.streak < LOCK_BITS) this.synchronize(bit);
      else this.validate(bit);
    }
    return { event: 'bert', locked: this.streak >= LOCK_BITS, bits: this.bits, errors: this.errors };
  }

  private synchronize(bit: number): void {
    const next = prbs9().next(this.state);
    this.state = (next & ~1) | bit;
    // A register of zeros would predict zeros for ever, but PRBS9 never reaches it.
    this.streak = (next & 1) === bit && this.state !== 0 ? this.streak + 1 : 0;
  }

  private validate(bit: number): void {
    this.state = prbs9().next(this.state);
    this.bits++;
    if ((this.state & 1) === bit) return;
    this.errors++;
    this.recent = [...this.recent.filter((at) => at > this.bits - WINDOW_BITS), this.bits];
    if (this.recent.length <= LOCK_BITS) return;
    this.streak = 0;
    this.recent = [];
  }
}
