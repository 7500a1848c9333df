import { isTypedArray, refuse } from '../core/check.js';
import { piecesOf } from '../dsp/samples.js';
import { bytesToSymbols } from './symbols.js';

/** A receiver's input as pieces of symbols. */
export function* symbolPiecesOf(input: Uint8Array | Float32Array): Generator<Float32Array> {
  if (isTypedArray(input, Float32Array)) yield* piecesOf(input);
  else if (isTypedArray(input, Uint8Array)) for (const bytes of piecesOf(input)) yield bytesToSymbols(bytes);
  else refuse('input', 'a Uint8Array of bytes or a Float32Array of symbols', input);
}
