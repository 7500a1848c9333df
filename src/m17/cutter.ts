import type { Bytes } from '../core/arrays.js';
import { concatBytes, copyBytes } from '../core/bytes.js';
import { checkBytes } from '../core/check.js';
import type { Stage } from '../core/stage.js';

/** Cuts bytes into pieces of one size, for the senders. The last piece is filled with zeros. */
export function createCutter(size: number): Stage<Uint8Array, Bytes[]> {
  let held: Uint8Array = new Uint8Array();
  function push(data: Uint8Array): Bytes[] {
    const bytes = concatBytes([held, checkBytes('data', data)]);
    const pieces = cutBytes(bytes, size);
    held = copyBytes(bytes, pieces.length * size);
    return pieces;
  }
  return { push, flush: () => push(new Uint8Array((size - held.length) % size)) };
}

/** Copies of all the whole pieces of `size` bytes. */
export function cutBytes(bytes: Uint8Array, size: number): Bytes[] {
  return Array.from({ length: Math.floor(bytes.length / size) }, (_, i) => copyBytes(bytes, i * size, (i + 1) * size));
}
