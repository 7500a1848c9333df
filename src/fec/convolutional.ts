import type { Bytes } from '../core/arrays.js';
import { packBits } from '../core/bits.js';
import {
  checkBoolean,
  checkInteger,
  checkList,
  checkObject,
  checkSymbols,
  isTypedArray,
  refuse,
} from '../core/check.js';
import { lazy } from '../core/lazy.js';
import { type Failure, fail, ok, type Result, type Success } from '../core/result.js';
import { kernelFor } from './kernel/viterbi-kernel.js';
import { buildTrellis, walk } from './trellis.js';
import { viterbi } from './viterbi.js';
import { type Candidate, listViterbi } from './viterbi-list.js';

/** A rate-1/2 convolutional code. */
export interface ConvolutionalOptions {
  /** The constraint length K, from 3 to 9. */
  readonly constraint: number;
  /** The taps of the first and the second coded bit, with the newest data bit in bit 0. */
  readonly polynomials: readonly [number, number];
  /** Whether K − 1 zeros end each block (the default). An open-ended block stops in any state. */
  readonly terminated?: boolean;
}

/** A convolutional encoder and its Viterbi decoder. Bits are one in each byte, and every block starts in state 0. */
export interface Convolutional {
  /** Two coded bits for each data bit, and for each bit of the tail. */
  encode(bits: Uint8Array): Bytes;
  /**
   * The most likely data bits. A soft value is positive for a one and negative for a zero, its size is the confidence,
   * and 0 stands for a punctured or erased bit. `corrected` counts the values whose sign was overruled.
   */
  decode(soft: Int8Array): Result<Bytes>;
  /** Like `decode`, but with the bits packed eight to a byte, most significant first, and padded with zeros. */
  decodeBytes(soft: Int8Array): Result<Bytes>;
  /** Up to `count` readings, most likely first, for a CRC to choose among. */
  decodeList(soft: Int8Array, count: number): Result<Candidate[]>;
  /**
   * Which decoder `decode` runs here; both give the same output. The WebAssembly SIMD one serves K = 5 and K = 7 with
   * polynomials that tap both ends of the register, as all good codes do, wherever WebAssembly is allowed.
   */
  engine(): 'simd' | 'typescript';
}

/** The decoder keeps a decision for every state at every step, and a list decoder a margin too. */
const MAX_STEPS = 2 ** 22;
const MAX_LIST_STEPS = 2 ** 14;
const MAX_LIST_COUNT = 1024;

/** Makes a rate-1/2 convolutional codec. */
export function convolutional(options: ConvolutionalOptions): Convolutional {
  const { constraint, polynomials, terminated = true } = checkObject('options', options);
  checkInteger('constraint', constraint, 3, 9);
  checkBoolean('terminated', terminated);
  const taps = checkList('polynomials', polynomials, 2, 2).map((polynomial) =>
    checkInteger('polynomial', polynomial, 1, (1 << constraint) - 1),
  );
  const trellis = lazy(() => buildTrellis(constraint, taps, terminated));
  const kernel = lazy(() => kernelFor(trellis()));

  function faultIn(soft: Int8Array, maxSteps: number): Failure | undefined {
    if (!(soft instanceof Int8Array || isTypedArray(soft, Int8Array))) refuse('soft', 'an Int8Array', soft);
    const least = 2 * trellis().tail;
    if (soft.length % 2 || soft.length < least) {
      return fail('bad-length', `a block has an even number of soft values, at least ${least}, but has ${soft.length}`);
    }
    if (soft.length <= 2 * maxSteps) return undefined;
    return fail('over-limit', `a block has at most ${2 * maxSteps} soft values, but has ${soft.length}`);
  }

  return {
    engine: () => (kernel() ? 'simd' : 'typescript'),
    encode: (bits) => walk(trellis(), checkSymbols('bits', bits, 1)),
    decode: (soft) => faultIn(soft, MAX_STEPS) ?? kernel()?.(soft) ?? viterbi(trellis(), soft),
    decodeBytes: (soft) => faultIn(soft, MAX_STEPS) ?? kernel()?.(soft, true) ?? packed(viterbi(trellis(), soft)),
    decodeList(soft, count) {
      checkInteger('count', count, 1, MAX_LIST_COUNT);
      const fault = faultIn(soft, MAX_LIST_STEPS);
      if (fault) return fault;
      const candidates = listViterbi(trellis(), soft, count);
      return ok(candidates, candidates[0].corrected);
    },
  };
}

function packed({ value, corrected }: Success<Uint8Array>): Success<Bytes> {
  return ok(packBits(value), corrected);
}
