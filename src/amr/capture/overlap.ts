// No bit marks a repeated frame, so packets that claim the same slots are compared.
import { type Frame, isSpeech } from '../frame-types.js';
import { type Fit, framesOf } from './fit.js';
import { bandIn } from './reading.js';

/** A payload, and the slot of its first frame. */
export interface Placed {
  readonly slot: number;
  readonly fit: Fit;
}

/**
 * - `same`: a frame comes again bit for bit, which proves a repeat.
 * - `lower`: it may be a repeat in a lower mode.
 * - `clash`: two different frames claim one slot.
 * - `none`: no slot holds bits in both, or nothing that chance would not explain.
 */
export type Likeness = 'same' | 'lower' | 'clash' | 'none';

/** Compares a payload that is not interleaved with earlier ones. */
export function likeness({ slot, fit }: Placed, earlier: readonly Placed[], channels: number): Likeness {
  let found: Likeness = 'none';
  for (const other of earlier) {
    const shift = (slot - other.slot) * channels;
    if (shift >= other.fit.count || -shift >= fit.count) continue;
    const [frames, originals] = [framesOf(fit), framesOf(other.fit)];
    for (let i = Math.max(0, -shift); i < frames.length && i + shift < originals.length; i++) {
      const [frame, original] = [frames[i], originals[i + shift]];
      if (!isTelling(frame) || !isTelling(original)) continue;
      if (isSame(frame, original)) found = isSame(frame, frames[i + 1] ?? frames[i - 1]) ? found : 'same';
      else if (frame.type >= original.type || !isSpeech(original.type, bandIn(fit.reading))) return 'clash';
      else if (found === 'none') found = 'lower';
    }
  }
  return found;
}

/** How many frames at the start of a payload are the last ones of the payload before, whatever timestamps say. */
export function repeatedFrames(before: Fit, fit: Fit): number {
  if (fit.count === 1 || fit.reading.interleaved) return 0;
  const [originals, frames] = [framesOf(before), framesOf(fit)];
  for (let count = Math.min(originals.length, frames.length - 1); count > 0; count--) {
    const isRepeat = (frame: Frame, i: number): boolean => i >= count || isSame(frame, originals.at(i - count));
    const isProof = (frame: Frame, i: number): boolean =>
      i < count && isTelling(frame) && !isSame(frame, frames[i + 1]);
    if (frames.every(isRepeat) && frames.some(isProof)) return count;
  }
  return 0;
}

function isTelling({ data, quality }: Frame): boolean {
  return quality && data.length > 0;
}

/** The draft may cut a repeat short. */
function isSame(a: Frame, b: Frame | undefined): boolean {
  return a.type === b?.type && a.data.every((byte, i) => i >= b.data.length || byte === b.data[i]);
}
