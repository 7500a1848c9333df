// Rebuilds Start Stream from the chunks of any nine slots (section III.2.2), by majority vote and a CRC-aided search.
import { concatBytes, copyBytes, equalBytes } from '../../../core/bytes.js';
import { cutBytes } from '../../cutter.js';
import { CHUNK_BYTES, type Frame } from '../frame.js';
import type { Setup } from '../start-stream.js';
import { hasGoodCrc, readSuperframe, SUPERFRAME_FRAMES, slotOf } from '../superframe.js';

/** How many damaged copies of a chunk take part in a vote. */
const VOTERS = 5;
/** How many ways to join damaged chunks are tried. Each is another chance in 2³² that a wrong one passes. */
const MOST_TRIES = 256;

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

  add({ sequence, chunk }: Frame, intact: boolean): void {
    const slot = this.slots[slotOf(sequence)];
    if (!slot) return;
    if (intact) slot.sure = copyBytes(chunk);
    slot.copies = [...slot.copies.slice(1 - VOTERS), copyBytes(chunk)];
  }

  /** The setup, if some choice among the chunks passes its CRC. */
  rebuild(): Setup | undefined {
    let superframes: Uint8Array[] = [new Uint8Array()];
    for (const { sure, copies } of this.slots) {
      const choices = sure ? [sure] : choicesAmong(copies);
      const tried = choices.slice(0, Math.floor(MOST_TRIES / superframes.length));
      if (tried.length === 0) return undefined;
      superframes = superframes.flatMap((start) => tried.map((chunk) => concatBytes([start, chunk])));
    }
    const found = superframes.find(hasGoodCrc);
    const setup = found && readSuperframe(found);
    return setup?.ok ? setup.value : undefined;
  }
}

/** What a slot may hold, most likely first. If two copies are what the vote gives, that settles it. */
function choicesAmong(copies: readonly Uint8Array[]): Uint8Array[] {
  if (copies.length === 0) return [];
  const majority = majorityOf(copies);
  const others = copies.filter((copy) => !equalBytes(copy, majority));
  return copies.length - others.length >= 2 ? [majority] : [majority, ...others];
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
