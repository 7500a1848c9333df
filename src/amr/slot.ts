// One channel of one slot may be offered several frames (RFC 4867 section 4.1). It keeps the best, and knows the rest.
import { countOnes } from '../core/bits.js';
import type { SlotFrame } from './events.js';

/**
 * How a frame stands to those that were offered before it.
 *
 * - `same`: it is a copy of one.
 * - `new`: it is the first, or another version: at another rate, cut short or damaged.
 * - `conflict`: it cannot be the same 20 ms of sound.
 */
export type Likeness = 'same' | 'new' | 'conflict';

/** The worth of a frame that has some of its bits, has all but is damaged, or is sound. */
const PARTIAL = 1000;
const DAMAGED = 2000;
const SOUND = 3000;
/** Comfort noise has at most this many bytes, and speech has more. */
const NOISE_BYTES = 6;

/** The frames that were offered for one channel of one slot. */
export class Slot {
  /** The best of them. */
  frame: SlotFrame | undefined;
  /** The packet that it came in. */
  sequence: number | undefined;
  private worth = -1;
  /** The first frame of each form. A hash stands for its bits, which are the caller's once they have gone out. */
  private readonly versions: { form: number; hash: number; isNoise: boolean }[] = [];

  /** Keeps a frame if it is the best so far. */
  keep(frame: SlotFrame, sequence?: number): void {
    const worth = 2 * worthOf(frame) + (frame.status === 'received' ? 1 : 0);
    if (worth <= this.worth) return;
    this.frame = frame;
    this.sequence = sequence;
    this.worth = worth;
  }

  /** Whether a frame has more to give than a mere change of rate. */
  lacks(frame: SlotFrame): boolean {
    return this.worth < 2 * Math.min(SOUND, worthOf(frame));
  }

  /** Compares a frame that has data with the earlier ones, and remembers it if `note` is set. */
  compare(frame: SlotFrame, note: boolean): Likeness {
    const form = 16 * worthOf(frame) + frame.type;
    const isNoise = frame.data.length <= NOISE_BYTES;
    let hash = 0;
    for (let i = 0; i < frame.data.length; i++) hash = Math.imul(hash ^ frame.data[i], 0x01000193) + 1;
    for (const version of this.versions) {
      if (version.isNoise !== isNoise) return 'conflict';
      if (version.form === form) return version.hash === hash ? 'same' : 'conflict';
    }
    if (note) this.versions.push({ form, hash, isNoise });
    return 'new';
  }
}

/** Sound before damaged before partial, and then the highest rate. */
function worthOf({ status, quality, data, known }: SlotFrame): number {
  if (known) return PARTIAL + known.reduce((sum, byte) => sum + countOnes(byte), 0);
  if (data.length === 0) return status === 'lost' ? 1 : 0;
  return (quality ? SOUND : DAMAGED) + data.length;
}
