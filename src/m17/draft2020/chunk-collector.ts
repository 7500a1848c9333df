// Section III.2.2: rebuilds Start Stream from the chunks of any nine slots.
import { concatBytes, copyBytes, equalBytes } from '../../core/bytes.js';
import { cutBytes } from '../cutter.js';
import { CHUNK_BYTES, type Frame } from './frame.js';
import type { Setup } from './start-stream.js';
import { readSuperframe, SUPERFRAME_FRAMES, slotOf } from './superframe.js';

/** How many damaged copies of a chunk take part in a vote. */
const VOTERS = 5;

export class ChunkCollector {
  /** For each slot but the preamble's, its chunk from an intact frame, and its latest ones from damaged frames. */
  private readonly slots: { sure?: Uint8Array; copies: Uint8Array[] }[] = Array.from(
    { length: SUPERFRAME_FRAMES - 1 },
    () => ({ copies: [] }),
  );

  /** Takes the body of the Start Stream packet, which the chunks will repeat. */
  expect(body: Uint8Array): void {
    for (const [slot, chunk] of cutBytes(body, CHUNK_BYTES).entries()) this.slots[slot].sure = chunk;
  }

  /** Whether the chunk of an intact frame is the one that its slot is known to have. If not, it is another stream's. */
  agrees({ sequence, chunk }: Frame): boolean {
    return equalBytes(this.slots[slotOf(sequence)]?.sure ?? chunk, chunk);
  }

  /** Takes a frame's chunk, and gives the setup if it now passes its CRC. */
  add({ sequence, chunk }: Frame, intact: boolean): Setup | undefined {
    const slot = this.slots[slotOf(sequence)];
    if (!slot) return undefined;
    if (intact) slot.sure = copyBytes(chunk);
    slot.copies = [...slot.copies.slice(1 - VOTERS), copyBytes(chunk)];
    if (this.slots.some(({ copies }) => copies.length === 0)) return undefined;
    const setup = readSuperframe(concatBytes(this.slots.map(({ sure, copies }) => sure ?? majorityOf(copies))));
    return setup.ok ? setup.value : undefined;
  }
}

/** Each bit as most copies have it. The newest breaks a tie. */
function majorityOf(copies: readonly Uint8Array[]): Uint8Array {
  const voters = copies.slice(1 - (copies.length % 2));
  return voters[0].map((_, i) => {
    let byte = 0;
    for (let mask = 1; mask < 256; mask <<= 1) {
      if (2 * voters.filter((copy) => copy[i] & mask).length > voters.length) byte |= mask;
    }
    return byte;
  });
}
