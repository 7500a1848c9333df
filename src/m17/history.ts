import type { Samples } from '../core/arrays.js';
import { isTypedArray, refuse } from '../core/check.js';
import { bytesToSymbols } from './symbols.js';

/** The recent part of an endless series of values, which keep their positions as older ones are dropped. */
export class History {
  /** The value at a position is `values[position - start]`. */
  values = new Float32Array(4096);
  start: number;
  /** The position after the newest value. */
  end = 0;

  /** `lead` zeros come before position 0. */
  constructor(lead = 0) {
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

  /** The values between two positions, valid until the next `append`. */
  view(from: number, to: number): Samples {
    return this.values.subarray(from - this.start, to - this.start);
  }
}

const PIECE = 16384;

/** Long input in pieces, so that a stage's memory does not grow with it. */
export function* piecesOf<T extends Uint8Array | Float32Array>(input: T): Generator<T> {
  for (let at = 0; at < input.length; at += PIECE) yield input.subarray(at, at + PIECE) as T;
}

/** A receiver's input as pieces of symbols. */
export function* symbolPiecesOf(input: Uint8Array | Float32Array): Generator<Float32Array> {
  if (isTypedArray(input, Float32Array)) yield* piecesOf(input);
  else if (isTypedArray(input, Uint8Array)) for (const bytes of piecesOf(input)) yield bytesToSymbols(bytes);
  else refuse('input', 'a Uint8Array of bytes or a Float32Array of symbols', input);
}
