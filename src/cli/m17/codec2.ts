// Sound to Codec 2 frames and back, through the programs c2enc and c2dec.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { CodecError } from '../../core/errors.js';
import { createAudioReader } from '../../formats/audio.js';
import { createPcmReader, encodePcm16 } from '../../formats/pcm.js';
import type { Codec2Mode } from '../../m17/events.js';
import { SPEECH_RATE, samplesInFrame } from '../../m17/monitor/codec2.js';
import type { AudioOutput } from '../io/audio.js';
import { inputError, usageError } from '../io/exit.js';
import { warn } from '../io/terminal.js';

type Program = 'c2enc' | 'c2dec';

/** What to say if a program cannot be started. */
export function lackOf(program: Program): string | undefined {
  if (!spawnSync(program, { stdio: 'ignore' }).error) return undefined;
  return `${program} is not installed: it is in the package codec2 (apt install codec2, or brew install codec2)`;
}

async function* run(program: Program, mode: Codec2Mode, input: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  // In a process group of its own it outlasts Ctrl-C, and ends when its input does.
  const child = spawn(program, [mode, '-', '-'], { detached: process.platform !== 'win32' });
  let said = '';
  child.stderr.on('data', (text) => {
    said = `${said}${text}`.slice(-200);
  });
  const ended = Promise.allSettled([pipeline(Readable.from(input), child.stdin), once(child, 'close')]);
  yield* child.stdout;
  const [fed, closed] = await ended;
  if (closed.status === 'rejected') throw closed.reason;
  const [status, signal] = closed.value;
  if (status !== 0) throw inputError(`${program} failed with ${signal ?? `status ${status}`}. ${said}`.trim());
  if (fed.status === 'rejected') throw fed.reason;
}

/** The Codec 2 frames of a WAV file. Silence makes them up to whole frames on the air, which last `seconds`. */
export function encodeSound(
  name: string,
  wav: AsyncIterable<Uint8Array>,
  mode: Codec2Mode,
  seconds: number,
): AsyncIterable<Uint8Array> {
  const lack = lackOf('c2enc');
  if (lack) throw usageError(`${name} is a WAV file, but ${lack}`);
  const reader = createAudioReader({ sampleRate: SPEECH_RATE, onWarning: (message) => warn(`${name}: ${message}`) });
  let count = 0;
  function pcm(read: () => Float32Array): Uint8Array {
    try {
      const samples = read();
      count += samples.length;
      return encodePcm16(samples);
    } catch (error) {
      throw error instanceof CodecError ? inputError(`${name}: ${error.message}`) : error;
    }
  }
  async function* sound(): AsyncGenerator<Uint8Array> {
    for await (const chunk of wav) yield pcm(() => reader.push(chunk));
    yield pcm(() => reader.flush());
    // Less than a Codec 2 frame is left out, as c2enc itself leaves it.
    const over = count % (seconds * SPEECH_RATE);
    if (over >= samplesInFrame(mode)) yield new Uint8Array(2 * (seconds * SPEECH_RATE - over));
  }
  return run('c2enc', mode, sound());
}

/** Turns the Codec 2 frames of one call into sound. */
export class SoundWriter {
  readonly mode: Codec2Mode;
  private readonly frames = new PassThrough();
  /** The silences that are still to come, each before the sample that has its index. */
  private readonly silences: { before: number; length: number }[] = [];
  private readonly done: Promise<void>;
  private samples = 0;

  constructor(mode: Codec2Mode, output: AudioOutput) {
    this.mode = mode;
    this.done = this.play(output);
    // A failure is thrown where `done` is next awaited.
    this.done.catch(() => this.frames.destroy());
  }

  /** Takes the Codec 2 frames of one frame on the air, and how many of those were lost before it. */
  async write(frames: readonly Uint8Array[], lostBefore: number): Promise<void> {
    const length = frames.length * samplesInFrame(this.mode);
    if (lostBefore > 0) this.silences.push({ before: this.samples, length: lostBefore * length });
    this.samples += length;
    await new Promise((resolve) => this.frames.write(Buffer.concat(frames), resolve));
    if (this.frames.destroyed) await this.done;
  }

  finish(): Promise<void> {
    this.frames.end();
    return this.done;
  }

  private async play(output: AudioOutput): Promise<void> {
    const reader = createPcmReader({ encoding: 's16', channels: 1, littleEndian: true });
    let written = 0;
    for await (const chunk of run('c2dec', this.mode, this.frames)) {
      const samples = reader.push(chunk);
      let from = 0;
      while (this.silences.length > 0 && this.silences[0].before < written + samples.length) {
        const [{ before, length }] = this.silences.splice(0, 1);
        output.write(samples.subarray(from, before - written));
        output.write(new Float32Array(length));
        from = before - written;
      }
      output.write(samples.subarray(from));
      written += samples.length;
    }
  }
}
