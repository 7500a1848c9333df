// From a discriminator's output to soft symbols. The matched filter (../shaping.ts) gives four samples a symbol, of
// which timing.ts picks one. emphasis.ts undoes a radio's de-emphasis, levels.ts brings the levels to ±1 and ±3 with
// the help of fit.ts, and equalizer.ts takes off what the audio path has left of each symbol in its neighbours.
import type { Samples } from '../../../core/arrays.js';
import { concat } from '../../../core/bytes.js';
import { renewing, type Stage } from '../../../core/stage.js';
import { checkSamples, finiteSamples, inPieces } from '../../../dsp/samples.js';
import { SYMBOL_RATE } from '../../symbols.js';
import { type ModemOptions, sampleRateOf, shapingFilter } from '../shaping.js';
import { Emphasis } from './emphasis.js';
import { Equalizer } from './equalizer.js';
import { LevelTracker } from './levels.js';
import { OVERSAMPLING, SymbolClock } from './timing.js';

/**
 * Turns the output of an FM discriminator into soft symbols around ±1 and ±3, about 120 ms behind its input. It
 * finds timing, level, DC offset and de-emphasis by itself. An inverted signal gives inverted symbols, which both
 * receivers recognise.
 */
export function createDemodulator(options: ModemOptions = {}): Stage<Float32Array, Samples> {
  const sampleRate = sampleRateOf(options);
  return renewing(() => {
    const filter = shapingFilter(sampleRate, OVERSAMPLING * SYMBOL_RATE);
    const steps = [new SymbolClock(), new Emphasis(), new LevelTracker(), new Equalizer()];
    const demodulate = (samples: Float32Array): Samples =>
      steps.reduce((values, step) => step.push(values), filter.push(finiteSamples(samples)));
    return {
      push: (samples) => inPieces(checkSamples('samples', samples), demodulate),
      flush: () =>
        steps.reduce((values, step) => concat(Float32Array, [step.push(values), step.finish()]), filter.finish()),
    };
  });
}
