// From the symbols of a frame to its soft type 3 bits: the way back through the randomizer and the interleaver.
import { lazy } from '../../core/lazy.js';
import { cellOf, likelihoodsFor } from '../likelihood.js';
import { permutation } from './interleaver.js';
import { randomizerBits } from './randomizer.js';
import { FRAME_SYMBOLS, PAYLOAD_BITS, SYNC_SYMBOLS } from './sync.js';

/**
 * Symbols that lie on their levels may still be wrong: they come from a file of hard decisions, or from between two
 * fades. Assuming this much noise keeps any one of them from outweighing the code, and costs nothing.
 */
const LEAST_ASSUMED_NOISE = 0.6;

/** −1 for each bit on the air that the randomizer turns over, and 1 for the others. */
const signs = /* @__PURE__ */ lazy(() => Int8Array.from(randomizerBits(), (bit) => 1 - 2 * bit));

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
  const { firstBit, secondBit } = likelihoodsFor(noise);
  const places = permutation();
  const sign = signs();
  for (let i = SYNC_SYMBOLS, bit = 0; bit < PAYLOAD_BITS; i++, bit += 2) {
    const cell = cellOf(polarity * symbols[i]);
    soft[places[bit]] = sign[bit] * firstBit[cell];
    soft[places[bit + 1]] = sign[bit + 1] * secondBit[cell];
  }
  return soft;
}
