// Dibits and 4FSK symbols: table 1 of the draft, and section 1.2 of version 2.

import type { Bytes, Samples } from '../core/arrays.js';
import { checkBytes } from '../core/check.js';
import { fail, ok, type Result } from '../core/result.js';
import { checkSamples } from '../dsp/samples.js';

/** Symbols a second. */
export const SYMBOL_RATE = 4800;

/** The symbol of each dibit. One unit is 800 Hz of deviation. */
export const SYMBOL_OF_DIBIT: readonly number[] = [+1, +3, -1, -3];

/** Four symbols of ±1 and ±3 for each byte, the most significant dibit first. */
export function bytesToSymbols(bytes: Uint8Array): Samples {
  const symbols = new Float32Array(4 * checkBytes('bytes', bytes).length);
  for (let i = 0; i < symbols.length; i++) symbols[i] = SYMBOL_OF_DIBIT[(bytes[i >> 2] >> (6 - 2 * (i & 3))) & 3];
  return symbols;
}

/** The inverse of {@link bytesToSymbols}. A soft symbol counts as the level that is nearest. */
export function symbolsToBytes(symbols: Float32Array): Result<Bytes> {
  const stray = checkSamples('symbols', symbols).findIndex(Number.isNaN);
  if (stray >= 0) return fail('bad-format', `symbol ${stray} must be a number, but is NaN`);
  if (symbols.length % 4 === 0) return ok(sliceBytes(symbols, 0, symbols.length / 4, 1));
  return fail('bad-length', `symbols must come in fours to fill bytes, but there are ${symbols.length}`);
}

/** The dibit of the nearest level: the sign, and then whether it is an outer one. */
export function dibitOf(symbol: number): number {
  return (Number(symbol < 0) << 1) | Number(Math.abs(symbol) > 2);
}

/** Decides `length` bytes from the symbols at `start`. A `polarity` of −1 turns the symbols over first. */
export function sliceBytes(symbols: Float32Array, start: number, length: number, polarity: number): Bytes {
  const bytes = new Uint8Array(length);
  for (let i = 0; i < 4 * length; i++) bytes[i >> 2] |= dibitOf(polarity * symbols[start + i]) << (6 - 2 * (i & 3));
  return bytes;
}
