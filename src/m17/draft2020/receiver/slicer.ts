// Hard decisions on the recent symbols, and the Hamming distance of a header from the one that is due.
import { countOnes } from '../../../core/bits.js';
import { History } from '../../../dsp/history.js';
import { dibitOf, sliceBytes } from '../../symbols.js';
import { HEADER_BYTES, SYNC } from '../sync.js';

export const HEADER_SYMBOLS = 4 * HEADER_BYTES;

/** A `polarity` of −1 turns the symbols over first. */
export class Slicer extends History {
  bytes(position: number, length: number, polarity: number): Uint8Array {
    return sliceBytes(this.values, position - this.start, length, polarity);
  }

  /** The 16 bits at a position. */
  word(position: number, polarity: number): number {
    const { values, start } = this;
    let word = 0;
    for (let i = 0; i < 8; i++) word = (word << 2) | dibitOf(polarity * values[position - start + i]);
    return word;
  }

  headerErrors(position: number, polarity: number, sequence: number): number {
    const sync = this.word(position, polarity);
    return countOnes(sync ^ SYNC) + countOnes(this.word(position + HEADER_SYMBOLS / 2, polarity) ^ sequence);
  }
}
