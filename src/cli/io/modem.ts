// What the commands of the HF modems share.

import { counted } from '../../core/text.js';
import { createResampler, MAX_SAMPLE_RATE } from '../../dsp/resampler.js';
import { type AudioInput, openWavOutput, readWav } from './audio.js';
import { inputError } from './exit.js';
import { nameOf, readChunks } from './input.js';
import { showProgress, tell } from './terminal.js';

/** Reads a WAV input, which must have at least `leastRate` samples a second. */
export async function readRecording(file: string, leastRate: number, channel?: number): Promise<AudioInput> {
  const input = await readWav(nameOf(file), readChunks(file), channel);
  if (input.sampleRate < leastRate || input.sampleRate > MAX_SAMPLE_RATE) {
    throw inputError(
      `${nameOf(file)} has ${input.sampleRate} samples a second, but needs ${leastRate} to ${MAX_SAMPLE_RATE}`,
    );
  }
  return input;
}

/** The frames that carry a file. Lengths count samples at the modem's `rate`. */
export interface Transmission<Frame> {
  readonly file: string;
  readonly bytes: number;
  readonly frames: readonly Frame[];
  readonly rate: number;
  /** The silence around each frame. */
  readonly gap: number;
  lengthOf(frame: Frame): number;
  modulate(frame: Frame): Float32Array;
}

/** The 16-bit samples that a WAV file's length field can count. */
const MAX_WAV_SAMPLES = 2 ** 31 - 32;

/** Writes a transmission as a WAV file, one frame at a time, and tells what it holds. */
export async function writeFrames<Frame>(path: string, sampleRate: number, sent: Transmission<Frame>): Promise<void> {
  const { frames, rate } = sent;
  const seconds = frames.reduce((samples, frame) => samples + sent.lengthOf(frame) + sent.gap, sent.gap) / rate;
  if (seconds * sampleRate > MAX_WAV_SAMPLES) {
    throw inputError(
      `${nameOf(sent.file)} needs ${(seconds / 3600).toFixed(1)} hours in this mode, too long for a WAV file`,
    );
  }
  const output = openWavOutput(path, sampleRate);
  const resampler = createResampler({ from: rate, to: sampleRate });
  const gap = new Float32Array(sent.gap);
  output.write(resampler.push(gap));
  for (const [index, frame] of frames.entries()) {
    output.write(resampler.push(sent.modulate(frame)));
    output.write(resampler.push(gap));
    await showProgress(index / frames.length, `frame ${index + 1} of ${frames.length}`);
  }
  output.write(resampler.flush());
  output.commit();
  tell(`${counted(sent.bytes, 'byte')} in ${counted(frames.length, 'frame')}, ${seconds.toFixed(1)} s of audio`);
}
