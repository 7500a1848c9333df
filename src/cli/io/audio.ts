import { Option } from 'commander';
import { counted } from '../../core/text.js';
import { createMixer } from '../../formats/mixer.js';
import { encodePcm16 } from '../../formats/pcm.js';
import { encodeWavHeader } from '../../formats/wav-header.js';
import { createWavReader, type WavEvent } from '../../formats/wav-reader.js';
import { integer } from './arguments.js';
import { inputError, usageError } from './exit.js';
import { openOutput } from './output.js';
import { warn } from './terminal.js';

/** One channel of audio, as it is read. */
export interface AudioInput {
  readonly sampleRate: number;
  readonly chunks: AsyncIterable<Float32Array>;
}

/** The option that picks one channel of a WAV file. Its value is `audioChannel`. */
export function audioChannelOption(): Option {
  return new Option(
    '--audio-channel <n>',
    'read only this channel of a WAV file, 1 being left (default: mix them)',
  ).argParser(integer(1, 64));
}

/** Reads a WAV input as far as its format. `name` is for messages, and `channel` counts from 1. */
export async function readWav(name: string, bytes: AsyncIterable<Uint8Array>, channel?: number): Promise<AudioInput> {
  const events = wavEvents(name, bytes);
  const { value: format } = await events.next();
  if (format?.event !== 'format') throw inputError(`${name} has no audio`);
  const { sampleRate, channels } = format;
  if (channel !== undefined && channel > channels) {
    throw usageError(`--audio-channel is ${channel}, but ${name} has ${counted(channels, 'channel')}`);
  }
  const mixer = createMixer(channels, channel);
  async function* chunks(): AsyncGenerator<Float32Array> {
    for await (const found of events) if (found.event === 'samples') yield mixer.push(found.samples);
  }
  return { sampleRate, chunks: chunks() };
}

/** A 16-bit WAV file being written. */
export interface AudioOutput {
  write(samples: Float32Array): void;
  commit(): void;
  discard(): void;
}

/** Opens a WAV file to write, or standard output for `-`. It warns if any sample had to be clipped. */
export function openWavOutput(path: string, sampleRate: number, channels = 1): AudioOutput {
  const output = openOutput(path);
  let count = 0;
  let clipped = 0;
  output.write(encodeWavHeader(sampleRate, channels));
  return {
    write(samples) {
      count += samples.length;
      for (let i = 0; i < samples.length; i++) if (Math.abs(samples[i]) > 1) clipped++;
      output.write(encodePcm16(samples));
    },
    commit() {
      output.rewriteStart(encodeWavHeader(sampleRate, channels, 2 * count));
      output.commit();
      if (clipped > 0) warn(`clipped ${counted(clipped, 'sample')} of ${count} in ${path}`);
    },
    discard: output.discard,
  };
}

async function* wavEvents(name: string, bytes: AsyncIterable<Uint8Array>): AsyncGenerator<WavEvent, undefined> {
  const reader = createWavReader();
  function* sift(events: WavEvent[]): Generator<WavEvent> {
    for (const found of events) {
      if (found.event === 'error') throw inputError(`${name}: ${found.error.message}`);
      if (found.event === 'warning') warn(`${name}: ${found.message}`);
      else yield found;
    }
  }
  for await (const chunk of bytes) yield* sift(reader.push(chunk));
  yield* sift(reader.flush());
}
