import type { Samples } from '../../../core/arrays.js';
import { concat } from '../../../core/bytes.js';
import { renewing, type Stage } from '../../../core/stage.js';
import { appendSamples, checkSamples, inPieces } from '../../../dsp/samples.js';
import { SYMBOL_RATE } from '../../symbols.js';
import { type ModemOptions, sampleRateOf, shapingFilter } from '../shaping.js';
import { Equalizer } from './equalizer.js';
import { LevelTracker } from './levels.js';
import { OVERSAMPLING, SymbolClock } from './timing.js';

/**
 * Turns the output of an FM discriminator into soft symbols around ±1 and ±3, about 90 ms behind its input. It finds
 * timing, level and DC offset by itself. An inverted signal gives inverted symbols, which both receivers recognise.
 */
export function createDemodulator(options: ModemOptions = {}): Stage<Float32Array, Samples> {
  const sampleRate = sampleRateOf(options);
  const none = new Float32Array();
  return renewing(() => {
    const filter = shapingFilter(sampleRate, OVERSAMPLING * SYMBOL_RATE);
    const steps = [filter, new SymbolClock(), new LevelTracker(), new Equalizer()];
    const demodulate = (samples: Float32Array): Samples =>
      steps.reduce((values, step) => step.push(values), appendSamples(none, samples));
    return {
      push: (samples) => inPieces(checkSamples('samples', samples), demodulate),
      flush: () => steps.reduce((values, step) => concat(Float32Array, [step.push(values), step.finish()]), none),
    };
  });
}
