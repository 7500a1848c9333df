// Soft demapping: from the symbols of a frame to the log-likelihood ratios of its type 3 bits, by way of the randomizer
// and the interleaver.
import { lazy } from '../../../core/lazy.js';
import { cellOf, likelihoodsFor } from '../../receiver/likelihood.js';
import { permutation } from '../interleaver.js';
import { randomizerBits } from '../randomizer.js';
import { FRAME_SYMBOLS, PAYLOAD_BITS, SYNC_SYMBOLS } from '../sync.js';

/**
 * Symbols that lie on their levels may still be wrong: they come from a file of hard decisions, or from between two
 * fades. Assuming this much noise keeps any one of them from outweighing the code, and costs nothing.
 */
const LEAST_ASSUMED_NOISE = 0.6;

/**
 * For each symbol on the air, 16 bits for each bit of its dibit: the place among the type 3 bits, and in the low five
 * the shift that brings its soft value out of a word of `softBits`, turned over if the randomizer turns it.
 */
const routes = /* @__PURE__ */ lazy(() => {
  const route = (bit: number): number => (permutation()[bit] << 5) | (8 * (2 * (bit % 2) + randomizerBits()[bit]));
  return Int32Array.from({ length: PAYLOAD_BITS / 2 }, (_, i) => route(2 * i) | (route(2 * i + 1) << 16));
});

/** The deviation of the noise on a frame's symbols, judged by how far they lie from the nearest level. */
export function noiseOf(symbols: Float32Array): number {
  let sum = 0;
  for (let i = SYNC_SYMBOLS | 0, end = FRAME_SYMBOLS | 0; i < end; i += 2) {
    const distance = Math.abs(Math.abs(symbols[i]) - 2) - 1;
    // A click counts for no more than this, and so does what is not a number.
    sum += distance < 2 ? distance * distance : 4;
  }
  // A straight line that fits within 0.05 for deviations from 0.6 to 1.5.
  return Math.max(LEAST_ASSUMED_NOISE, 0.19 + (1.6 * sum) / ((FRAME_SYMBOLS - SYNC_SYMBOLS) / 2));
}

/** Writes the 368 soft bits of a frame's 192 symbols. A `polarity` of −1 turns the symbols over first. */
export function softBitsOf(symbols: Float32Array, polarity: number, noise: number, soft: Int8Array): Int8Array {
  const { softBits } = likelihoodsFor(noise);
  const route = routes();
  // Two symbols in a pass make this loop, the costliest of the decoder, cheaper.
  for (let i = 0, at = SYNC_SYMBOLS | 0; i < route.length; i += 2, at += 2) {
    place(soft, route[i], softBits[cellOf(polarity * symbols[at])]);
    place(soft, route[i + 1], softBits[cellOf(polarity * symbols[at + 1])]);
  }
  return soft;
}

/** Sends the two soft bits of a symbol along their routes. */
function place(soft: Int8Array, route: number, word: number): void {
  soft[(route & 0xffff) >> 5] = word >> (route & 31);
  soft[route >> 21] = word >> ((route >> 16) & 31);
}
