// Audio to frames. `listener` steps through the stream. `search` slides a `look` for the leader's two tones along a
// narrow baseband, `header` fits the ten symbols after them, and `header-code` decodes those. For the `body`, `filters`
// gives the symbols, `hard`, `soft-psk` or dsp/ decides them, and `blocks` corrects them and adds earlier receptions.
// `frame-reader` judges the evidence, and makes the event.
import { checkBoolean, checkNumber, checkObject } from '../../../core/check.js';
import { renewing, type Stage } from '../../../core/stage.js';
import { createResampler, MAX_SAMPLE_RATE } from '../../../dsp/resampler.js';
import { SAMPLE_RATE } from '../../modes.js';
import type { ModemEvent } from './events.js';
import { AUDIO_RATE } from './filters.js';
import { Listener } from './listener.js';

/** Options of {@link createDemodulator}. */
export interface DemodulatorOptions {
  /** Of the input, in hertz: 6000 to 768,000, and 12,000 by default. */
  readonly sampleRate?: number;
  /** Adds to each event its `detail`: the symbols for a plot, and the bytes as they were heard. Default false. */
  readonly detail?: boolean;
}

/** The lowest rate that carries the highest tone. */
export const MIN_DEMODULATOR_RATE = 6000;

/**
 * Makes a monitor, which hears every frame of every session. It takes audio at any level, and needs no hint of where
 * frames start.
 */
export function createDemodulator(options: DemodulatorOptions = {}): Stage<Float32Array, ModemEvent[]> {
  const { sampleRate = SAMPLE_RATE, detail = false } = checkObject('options', options);
  checkNumber('sampleRate', sampleRate, MIN_DEMODULATOR_RATE, MAX_SAMPLE_RATE);
  checkBoolean('detail', detail);
  const resampler = createResampler({ from: sampleRate, to: AUDIO_RATE });
  return renewing(() => {
    const listener = new Listener(sampleRate, detail);
    return {
      push: (samples) => listener.hear(resampler.push(samples)),
      flush: () => [...listener.hear(resampler.flush()), ...listener.finish()],
    };
  });
}
