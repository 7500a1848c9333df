// Cuts IQ samples into blocks, and takes out the DC offset that a direct-conversion receiver adds. That is the median
// of the blocks' means, which a signal in the middle of the span moves only while its preamble lasts.

import { median } from './median.js';

/** How many blocks the median takes in. */
const MEANS = 15;

export class BlockCutter {
  private readonly length: number;
  private block: Float32Array;
  private filled = 0;
  private readonly spare: Float32Array[] = [];
  private readonly means: [number[], number[]] = [[], []];

  /** `size` counts pairs of I and Q. */
  constructor(size: number) {
    this.length = 2 * size;
    this.block = new Float32Array(this.length);
  }

  /** Gives each block as it fills. */
  *push(samples: Float32Array): Generator<Float32Array> {
    for (let at = 0; at < samples.length; ) {
      const piece = samples.subarray(at, at + this.length - this.filled);
      this.block.set(piece, this.filled);
      this.filled += piece.length;
      at += piece.length;
      if (this.filled === this.length) yield this.take();
    }
  }

  /** Gives what there is of the next block. */
  take(): Float32Array {
    const block = this.block.subarray(0, this.filled);
    if (this.filled > 0) this.measure(block);
    this.block = this.spare.pop() ?? new Float32Array(this.length);
    this.filled = 0;
    return block;
  }

  /** The DC offset of I and of Q, as it is known by now. */
  offset(): number[] {
    return this.means.map((means) => median(means) || 0);
  }

  /** Takes the offset out of a block. */
  centre(block: Float32Array): void {
    const [i, q] = this.offset();
    for (let at = 0; at < block.length; at += 2) {
      block[at] -= i;
      block[at + 1] -= q;
    }
  }

  /** Takes back a whole block that is no longer needed. */
  recycle(block: Float32Array): void {
    if (block.length === this.length) this.spare.push(block);
  }

  private measure(block: Float32Array): void {
    const [i, q] = sumsOf(block);
    if (!Number.isFinite(i + q)) return;
    for (const [part, sum] of [i, q].entries()) {
      if (this.means[part].push((2 * sum) / block.length) > MEANS) this.means[part].shift();
    }
  }
}

/** Of I and of Q. Two sums of each keep the adder from waiting for its last result. */
function sumsOf(block: Float32Array): number[] {
  let i = 0;
  let q = 0;
  let nextI = 0;
  let nextQ = 0;
  let at = 0;
  for (const end = block.length - 3; at < end; at += 4) {
    i += block[at];
    q += block[at + 1];
    nextI += block[at + 2];
    nextQ += block[at + 3];
  }
  return [i + nextI + (at < block.length ? block[at] : 0), q + nextQ + (at < block.length ? block[at + 1] : 0)];
}
