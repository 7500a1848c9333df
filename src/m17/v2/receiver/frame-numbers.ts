// Serial number arithmetic (RFC 1982) on frame numbers, and the faults of senders that bend the rules for them.
import { SIGNATURE_FRAME_NUMBER } from '../digest.js';
import { FRAME_NUMBERS, type StreamContents } from '../frame.js';
import type { Setup } from '../link-setup.js';
import { isVersion3, unpackType } from '../type.js';

/** The 16 bits at the start of a stream frame's contents. */
export type Count = Pick<StreamContents, 'frameNumber' | 'last'>;

export const SWAPPED = 'the two bytes of each frame number are swapped, and were put back';

/** How far from the number that is due a swapped one is looked for. */
const NEAR = 16;

/** How many frames forward it is from one number to another. */
export function stepBetween(earlier: number, later: number): number {
  return (later - earlier + 2 * FRAME_NUMBERS) % FRAME_NUMBERS;
}

/** Whether a step is the jump to the four highest numbers that a signed stream makes. */
export function startsSignature(earlier: number, later: number, setup?: Setup): boolean {
  const jumps = later >= SIGNATURE_FRAME_NUMBER && earlier < SIGNATURE_FRAME_NUMBER - 1;
  return jumps && (!setup || isVersion3(setup.type) || unpackType(setup.type).signed);
}

/** Words a step that the time does not bear out. */
export function oddStep(earlier: number, later: number): string {
  const step = earlier === later ? `stays at ${later}` : `goes from ${earlier} to ${later}`;
  return `the frame number ${step} though the call goes on, so its frames are counted by their time`;
}

/** Whether two frames that are `elapsed` apart count up only once their bytes are swapped. */
export function looksSwapped(earlier: Count, later: Count, elapsed: number): boolean {
  const due = (unswap(earlier).frameNumber + elapsed) % FRAME_NUMBERS;
  return stepBetween(earlier.frameNumber, later.frameNumber) !== elapsed && unswap(later, due).frameNumber === due;
}

/**
 * Swaps the bytes back. Senders set the end flag before the swap or after it, so the top bit may be the flag or bit 7
 * of the count: the number that is `due` settles that.
 */
export function unswap({ frameNumber, last }: Count, due = Number.NaN): Count {
  const low = ((frameNumber & 0x7f) << 8) | (frameNumber >> 8);
  const count = [low, low | 0x80].find((each) => Math.abs(each - due) <= NEAR) ?? (last ? low | 0x80 : low);
  return { frameNumber: count, last: (frameNumber & 0x80) !== 0 || (last && count === low) };
}
