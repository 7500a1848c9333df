import type { Random } from '../../core/random.js';

/** What happened to some data on its way through a protocol and a bad channel. */
export interface Trip {
  readonly title: string;
  /** What was measured, as a label and a text for each line. */
  readonly lines: readonly (readonly [string, string])[];
  readonly sent: Uint8Array;
  readonly received: Uint8Array;
}

/** The channel of a trip. */
export interface Conditions {
  readonly random: Random;
  /** Scales the length of bursts and the amplitude of noise. */
  readonly damage: number;
}

/** The number of places at which two byte strings differ, counting those that only one of them has. */
export function countDifferences(a: Uint8Array, b: Uint8Array): number {
  const [longer, shorter] = a.length < b.length ? [b, a] : [a, b];
  return longer.filter((byte, i) => byte !== shorter[i]).length;
}
