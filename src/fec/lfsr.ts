import type { Bytes } from '../core/arrays.js';
import { parityOf } from '../core/bits.js';
import { checkInteger, checkList, checkObject, refuse } from '../core/check.js';
import { lazy } from '../core/lazy.js';

/** A linear-feedback shift register. */
export interface LfsrOptions {
  /** The exponents of the polynomial, without its constant term: x⁸ + x⁶ + x⁵ + x⁴ + 1 is `[8, 6, 5, 4]`. Up to 31. */
  readonly taps: readonly number[];
}

/**
 * A Fibonacci register that shifts left. Term xᵏ taps bit k − 1, and the XOR of the tapped bits is both the new bit 0
 * and the output. The caller holds the state.
 */
export interface Lfsr {
  /** The length of the register, which is the highest tap. */
  readonly bits: number;
  /** The state after one step. Its bit 0 is that step's output. */
  next(state: number): number;
  /** The state after any number of steps, in time that grows with their logarithm. */
  jump(state: number, steps: number): number;
  /** The next `length` bytes of output, most significant bit first. */
  keystream(state: number, length: number): Bytes;
}

/** Makes a Fibonacci linear-feedback shift register. */
export function lfsr(options: LfsrOptions): Lfsr {
  const taps = checkList('taps', checkObject('options', options).taps, 1, 31);
  let tapMask = 0;
  for (const tap of taps) {
    const bit = 1 << (checkInteger('tap', tap, 1, 31) - 1);
    if (tapMask & bit) refuse('tap', 'listed once', tap);
    tapMask |= bit;
  }
  const bits = Math.max(...taps);
  const mask = 2 ** bits - 1;
  const step = (state: number): number => ((state << 1) | parityOf(state & tapMask)) & mask;
  const checked = (state: number): number => checkInteger('state', state, 0, mask);

  // A step is linear over GF(2). Entry k is the matrix of 2^k steps, as the image of each single bit.
  const matrices = lazy(() => {
    const powers = [Int32Array.from({ length: bits }, (_, bit) => step(1 << bit))];
    for (let k = 0; k < 52; k++) powers.push(powers[k].map((column) => multiply(powers[k], column)));
    return powers;
  });

  return {
    bits,
    next: (state) => step(checked(state)),
    jump(state, steps) {
      let current = checked(state);
      let rest = checkInteger('steps', steps, 0, Number.MAX_SAFE_INTEGER);
      for (let k = 0; rest > 0; k++, rest = Math.floor(rest / 2)) {
        if (rest % 2) current = multiply(matrices()[k], current);
      }
      return current;
    },
    keystream(state, length) {
      let current = checked(state);
      const bytes = new Uint8Array(checkInteger('length', length, 0, 2 ** 28));
      for (let i = 0; i < length; i++) {
        let byte = 0;
        for (let bit = 0; bit < 8; bit++) {
          current = step(current);
          byte = (byte << 1) | (current & 1);
        }
        bytes[i] = byte;
      }
      return bytes;
    },
  };
}

function multiply(matrix: Int32Array, state: number): number {
  let product = 0;
  for (let bit = 0; bit < matrix.length; bit++) if ((state >>> bit) & 1) product ^= matrix[bit];
  return product;
}
