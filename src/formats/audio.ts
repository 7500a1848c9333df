// From the bytes of a WAV file to what a demodulator takes: one channel, at the demodulator's own rate.
import type { Samples } from '../core/arrays.js';
import { concat } from '../core/bytes.js';
import { chain } from '../core/chain.js';
import { checkInteger, checkNumber, checkObject, refuse } from '../core/check.js';
import { renewing, type Stage } from '../core/stage.js';
import { createResampler, MAX_SAMPLE_RATE, MIN_SAMPLE_RATE } from '../dsp/resampler.js';
import { createMixer } from './mixer.js';
import { MAX_CHANNELS } from './wav-header.js';
import { createWavReader, type WavEvent } from './wav-reader.js';

/** Options of {@link createAudioReader}. */
export interface AudioReaderOptions {
  /** The rate to give, in hertz, whatever the file's own is. */
  readonly sampleRate: number;
  /** The one channel to read, 1 being left. By default the channels are mixed. */
  readonly channel?: number;
  /** Is told of a wrong length in the file's header. All of the audio is read even so. */
  readonly onWarning?: (message: string) => void;
}

/**
 * Reads a WAV file as it comes, and gives one channel of samples at `sampleRate`. As it has no events, it throws
 * `CodecError` for a file that it cannot read.
 */
export function createAudioReader(options: AudioReaderOptions): Stage<Uint8Array, Samples> {
  const { sampleRate, channel, onWarning } = checkObject('options', options);
  checkNumber('sampleRate', sampleRate, MIN_SAMPLE_RATE, MAX_SAMPLE_RATE);
  if (channel !== undefined) checkInteger('channel', channel, 1, MAX_CHANNELS);
  if (onWarning !== undefined && typeof onWarning !== 'function') refuse('onWarning', 'a function', onWarning);
  return renewing(() => {
    const reader = createWavReader();
    let convert: Stage<Float32Array, Samples> | undefined;
    function take(found: WavEvent): Samples[] {
      if (found.event === 'error') throw found.error;
      if (found.event === 'warning') onWarning?.(found.message);
      if (found.event === 'format') {
        const from = checkNumber("the WAV file's sample rate", found.sampleRate, MIN_SAMPLE_RATE, MAX_SAMPLE_RATE);
        convert = chain(createMixer(found.channels, channel), createResampler({ from, to: sampleRate }));
      }
      return found.event === 'samples' && convert ? [convert.push(found.samples)] : [];
    }
    return {
      push: (bytes) => concat(Float32Array, reader.push(bytes).flatMap(take)),
      flush: () => concat(Float32Array, [...reader.flush().flatMap(take), convert?.flush() ?? []]),
    };
  });
}
