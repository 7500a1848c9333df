import type { Samples } from '../../core/arrays.js';
import { concat } from '../../core/bytes.js';
import { renewing, type Stage } from '../../core/stage.js';
import { appendSamples } from '../../dsp/samples.js';
import { symbolPiecesOf } from '../symbol-pieces.js';
import { SYMBOL_RATE } from '../symbols.js';
import { type ModemOptions, REACH, sampleRateOf, shapingFilter } from './shaping.js';

/** The level of a steady +1, as in other programs' `.rrc` files. The highest peak of any signal is then just below 1. */
export const UNIT_LEVEL = 7168 / 32768;

/**
 * Turns bytes or symbols into the baseband that drives an FM transmitter. The output is longer by four symbols at each
 * end, where the filter rises and falls.
 */
export function createModulator(options: ModemOptions = {}): Stage<Uint8Array | Float32Array, Samples> {
  return modulatorAt(sampleRateOf(options));
}

export function modulatorAt(sampleRate: number): Stage<Uint8Array | Float32Array, Samples> {
  return renewing(() => {
    const filter = shapingFilter(SYMBOL_RATE, sampleRate, UNIT_LEVEL);
    let started = false;
    function shape(symbols: Float32Array): Samples {
      const lead = new Float32Array(started ? 0 : REACH);
      started = true;
      return filter.push(appendSamples(lead, symbols));
    }
    return {
      push: (input) => concat(Float32Array, Array.from(symbolPiecesOf(input), shape)),
      flush: () => concat(Float32Array, started ? [shape(new Float32Array(REACH)), filter.finish()] : []),
    };
  });
}
