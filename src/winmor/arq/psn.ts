// Packet sequence numbers (section 6.2.3). Each direction counts its blocks from 0 for the whole session, and only
// the PSN of that count goes on the air.

/** PSNs run from 1 to 255 and then start again, since 0 is reserved. */
const CYCLE = 255;

/**
 * How far a sender may run ahead of its oldest unacknowledged block. It is a third of the cycle, not half, so that a
 * receiver can tell new blocks, old blocks and blocks that only a misheard ACK can have let out.
 */
export const WINDOW = CYCLE / 3;

/** The PSN of a block. Index −1, the last block of a station that has had none, gives the reserved 0. */
export function psnOf(index: number): number {
  return (index % CYCLE) + 1;
}

/** The first index from `lowest` on that has this PSN. */
export function indexOf(psn: number, lowest: number): number {
  return lowest + ((((psn - 1 - lowest) % CYCLE) + CYCLE) % CYCLE);
}
