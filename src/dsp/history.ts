import type { Samples } from '../core/arrays.js';

/** The recent part of an endless series of values, which keep their positions as older ones are dropped. */
export class History {
  /** The value at a position is `values[position - start]`. */
  values: Samples;
  start: number;
  /** The position after the newest value. */
  end = 0;

  /** `lead` zeros come before position 0. */
  constructor(lead = 0) {
    this.values = new Float32Array(lead + 4096);
    this.start = -lead;
  }

  /** Adds values, and may drop those before the position `keep`. */
  append(more: Float32Array, keep: number): void {
    if (this.end - this.start + more.length > this.values.length) {
      const first = Math.min(this.end, Math.max(this.start, keep));
      const kept = this.view(first, this.end);
      const size = 2 * (kept.length + more.length);
      if (size > this.values.length) this.values = new Float32Array(size);
      this.values.set(kept);
      this.start = first;
    }
    this.values.set(more, this.end - this.start);
    this.end += more.length;
  }

  /** Fills `target` from the position `from` on. What has been dropped, or is yet to come, reads as zero. */
  read(from: number, target: Float32Array): Float32Array {
    const first = Math.max(from, this.start);
    const last = Math.min(from + target.length, this.end);
    target.fill(0);
    if (first < last) target.set(this.view(first, last), first - from);
    return target;
  }

  /** The values between two positions, valid until the next `append`. */
  view(from: number, to: number): Samples {
    return this.values.subarray(from - this.start, to - this.start);
  }
}
