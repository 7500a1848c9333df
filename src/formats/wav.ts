import type { Bytes, Fresh } from '../core/arrays.js';
import { concat, concatBytes } from '../core/bytes.js';
import { checkObject, refuse } from '../core/check.js';
import { ok, type Result } from '../core/result.js';
import { checkSamples } from '../dsp/samples.js';
import { encodePcm16 } from './pcm.js';
import { encodeWavHeader } from './wav-header.js';
import { createWavReader } from './wav-reader.js';

/** The audio of a WAV file. */
export interface Wav {
  readonly sampleRate: number;
  /** Default 1. */
  readonly channels?: number;
  /** From −1 to 1, with the channels interleaved. */
  readonly samples: Float32Array;
}

/** A 16-bit WAV file. A sample beyond ±1 is refused and not clipped. */
export function encodeWav(wav: Wav): Bytes {
  const { sampleRate, channels = 1, samples } = checkObject('wav', wav);
  checkSamples('samples', samples);
  const header = encodeWavHeader(sampleRate, channels, 2 * samples.length);
  if (samples.length % channels) refuse('the number of samples', `a multiple of ${channels}`, samples.length);
  const loud = samples.findIndex((sample) => !(Math.abs(sample) <= 1));
  if (loud >= 0) refuse(`samples[${loud}]`, 'from -1 to 1', samples[loud]);
  return concatBytes([header, encodePcm16(samples)]);
}

/** Reads a whole WAV file, whatever its length fields say. `createWavReader` streams, and also reports those faults. */
export function decodeWav(file: Uint8Array): Result<Fresh<Required<Wav>>> {
  const reader = createWavReader();
  const parts: Float32Array[] = [];
  let format = { sampleRate: 0, channels: 0 };
  for (const found of [...reader.push(file), ...reader.flush()]) {
    if (found.event === 'error') return { ok: false, error: found.error };
    if (found.event === 'format') format = { sampleRate: found.sampleRate, channels: found.channels };
    if (found.event === 'samples') parts.push(found.samples);
  }
  return ok({ ...format, samples: concat(Float32Array, parts) });
}
