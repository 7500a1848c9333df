import type { Bytes } from './arrays.js';
import { checkInteger } from './check.js';

/** Seeded random numbers. All but `gaussian` use exact arithmetic only, so every engine gives the same ones. */
export interface Random {
  /** Uniform from 0 up to, but not including, 1. */
  float(): number;
  /** A whole number from `min` to `max`, both included. The range may span up to 2⁵³. */
  integer(min: number, max: number): number;
  /** True with the given probability. */
  chance(probability: number): boolean;
  /** Normal, with mean 0 and deviation 1. */
  gaussian(): number;
  /** Uniform bytes. */
  bytes(length: number): Bytes;
  /** One item of a list. */
  pick<T>(items: ArrayLike<T>): T;
  /** `count` different whole numbers below `limit`, in random order. */
  distinct(count: number, limit: number): number[];
}

/** A generator (sfc32) for a seed from 0 to 2³² − 1. It is for simulations and vectors, never for keys. */
export function createRandom(seed: number): Random {
  const state = Int32Array.of(0, checkInteger('seed', seed, 0, 0xffffffff), 0x9e3779b9, 1);
  const word = (): number => {
    const sum = (state[0] + state[1] + state[3]++) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + sum;
    return sum >>> 0;
  };
  // Close seeds give close states until these rounds have mixed them.
  for (let i = 0; i < 16; i++) word();

  const float = (): number => ((word() >>> 5) * 2 ** 26 + (word() >>> 6)) / 2 ** 53;
  const integer = (min: number, max: number): number => min + Math.floor(float() * (max - min + 1));

  // Marsaglia's polar method makes two values at a time.
  const spare = Float64Array.of(Number.NaN);
  const gaussian = (): number => {
    const held = spare[0];
    spare[0] = Number.NaN;
    if (!Number.isNaN(held)) return held;
    for (;;) {
      const x = (word() + 0.5) / 2 ** 31 - 1;
      const y = (word() + 0.5) / 2 ** 31 - 1;
      const radius = x * x + y * y;
      if (radius >= 1) continue;
      const scale = Math.sqrt((-2 * Math.log(radius)) / radius);
      spare[0] = y * scale;
      return x * scale;
    }
  };

  return {
    float,
    integer,
    gaussian,
    chance: (probability) => float() < probability,
    bytes: (length) => new Uint8Array(length).map(() => word() >>> 24),
    pick: (items) => items[integer(0, items.length - 1)],
    distinct(count, limit) {
      checkInteger('count', count, 0, limit);
      const chosen = new Set<number>();
      while (chosen.size < count) chosen.add(integer(0, limit - 1));
      return [...chosen];
    },
  };
}
