import type { Bytes } from '../core/arrays.js';
import { parityOf } from '../core/bits.js';

/**
 * A rate-1/2 code as a graph. The register holds `constraint` bits with the newest in bit 0, and a state is its newest
 * `constraint` − 1 bits. So the two branches into state s are the registers s and s + `states`.
 */
export interface Trellis {
  readonly constraint: number;
  readonly polynomials: readonly [number, number];
  readonly states: number;
  /** The number of zeros that end a block: `constraint` − 1, or 0 for an open-ended code. */
  readonly tail: number;
  /** For each register, its two coded bits, the first in bit 1. */
  readonly outputs: Uint8Array;
}

/** Lays out the trellis of a code. */
export function buildTrellis(constraint: number, [first, second]: readonly number[], terminated: boolean): Trellis {
  const states = 1 << (constraint - 1);
  return {
    constraint,
    polynomials: [first, second],
    states,
    tail: terminated ? constraint - 1 : 0,
    outputs: new Uint8Array(2 * states).map((_, bits) => 2 * parityOf(bits & first) + parityOf(bits & second)),
  };
}

/** The coded bits of some data bits and the tail. */
export function walk({ states, tail, outputs }: Trellis, bits: Uint8Array): Bytes {
  const coded = new Uint8Array(2 * (bits.length + tail));
  for (let step = 0, register = 0; step < bits.length + tail; step++) {
    register = ((register << 1) | (step < bits.length ? bits[step] : 0)) & (2 * states - 1);
    coded[2 * step] = outputs[register] >> 1;
    coded[2 * step + 1] = outputs[register] & 1;
  }
  return coded;
}

/** The number of soft values whose sign disagrees with the coded form of some data bits. */
export function countDisagreements(trellis: Trellis, bits: Uint8Array, soft: Int8Array): number {
  const coded = walk(trellis, bits);
  let count = 0;
  for (let i = 0; i < coded.length; i++) if (coded[i] ? soft[i] < 0 : soft[i] > 0) count++;
  return count;
}
