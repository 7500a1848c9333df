// What the examples are made of.
import type { Stage } from '../../../index.js';

export const CALLER = 'N0CALL';
export const TARGET = 'AB1CD';
export const TEXT = 'QST de N0CALL: the quick brown fox jumps over the lazy dog. ';

export function utf8(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}

/** All that a stage gives for some inputs, piece by piece. */
export function through<In, Out>(stage: Stage<In, Out>, ...inputs: In[]): Out[] {
  return [...inputs.map((input) => stage.push(input)), stage.flush()];
}

/** A number from 0 to 1 that looks random, but is always the same for an index (the finaliser of MurmurHash3). */
export function scatter(index: number): number {
  let hash = Math.imul(index + 1, 0x9e3779b9);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return ((hash ^ (hash >>> 16)) >>> 0) / 2 ** 32;
}
