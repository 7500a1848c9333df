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

/** For each bit on the air, twice its place among the type 3 bits, plus 1 if the randomizer turns it over. */
const routes = /* @__PURE__ */ lazy(() => Uint16Array.from(randomizerBits(), (flip, i) => 2 * permutation()[i] + flip));

/** The deviation of the noise on a frame's symbols, judged by how far they lie from the nearest level. */
export function noiseOf(symbols: Float32Array): number {
  let sum = 0;
  for (let i = SYNC_SYMBOLS; i < FRAME_SYMBOLS; i += 2) {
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
  for (let i = SYNC_SYMBOLS, bit = 0; bit < PAYLOAD_BITS; i += 2, bit += 4) {
    const first = 4 * cellOf(polarity * symbols[i]);
    const second = 4 * cellOf(polarity * symbols[i + 1]);
    place(soft, route[bit], softBits, first);
    place(soft, route[bit + 1], softBits, first + 2);
    place(soft, route[bit + 2], softBits, second);
    place(soft, route[bit + 3], softBits, second + 2);
  }
  return soft;
}

/** Sends the soft bit at `at`, or its opposite after it, along a route. */
function place(soft: Int8Array, route: number, softBits: Int8Array, at: number): void {
  soft[route >> 1] = softBits[at | (route & 1)];
}
