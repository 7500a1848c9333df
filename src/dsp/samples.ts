import type { Samples } from '../core/arrays.js';
import { concat } from '../core/bytes.js';
import { isTypedArray, refuse } from '../core/check.js';

/** Far above any real level, even that of 32-bit integers stored as floats, and small enough to square and sum. */
export const LARGEST_SAMPLE = 1e12;

/** Requires a `Float32Array`: audio, soft symbols or angles. */
export function checkSamples(field: string, samples: Float32Array): Float32Array {
  if (!(samples instanceof Float32Array || isTypedArray(samples, Float32Array)))
    refuse(field, 'a Float32Array', samples);
  return samples;
}

/** Requires a `Float32Array` of whole pairs of I and Q. */
export function checkIq(samples: Float32Array): Float32Array {
  if (checkSamples('samples', samples).length % 2) refuse('the number of I and Q values', 'even', samples.length);
  return samples;
}

/** A copy of `samples` after `head`. What is not a number or absurdly large becomes silence, lest a filter spread it. */
export function appendSamples(head: Float32Array, samples: Float32Array): Samples {
  const joined = new Float32Array(head.length + samples.length);
  joined.set(head);
  for (let i = 0; i < samples.length; i++) {
    if (Math.abs(samples[i]) < LARGEST_SAMPLE) joined[head.length + i] = samples[i];
  }
  return joined;
}

/** The same as a copy by {@link appendSamples}, but the samples themselves where all are in range. */
export function finiteSamples(samples: Float32Array): Float32Array {
  for (let i = 0; i < samples.length; i++) {
    if (!(Math.abs(samples[i]) < LARGEST_SAMPLE)) return appendSamples(new Float32Array(), samples);
  }
  return samples;
}

/** The mean of the squares of some samples, or 0 if there are none. */
export function meanPower(samples: Float32Array): number {
  checkSamples('samples', samples);
  let sum = 0;
  for (let i = 0; i < samples.length; i++) sum += samples[i] * samples[i];
  return sum / Math.max(1, samples.length);
}

const PIECE = 16384;

/** Long input in pieces, so that a stage's memory does not grow with it. */
export function* piecesOf<T extends Uint8Array | Float32Array>(input: T): Generator<T> {
  for (let at = 0; at < input.length; at += PIECE) yield input.subarray(at, at + PIECE) as T;
}

/** Does a step on long input piece by piece, and joins what it gives. */
export function inPieces(input: Float32Array, step: (piece: Float32Array) => Samples): Samples {
  return input.length <= PIECE ? step(input) : concat(Float32Array, Array.from(piecesOf(input), step));
}
