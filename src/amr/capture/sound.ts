// Tracks as WAV files: each alone, and the two sides of a call together.
import type { Bytes } from '../../core/arrays.js';
import { encodePcm16 } from '../../formats/pcm.js';
import { encodeWavHeader } from '../../formats/wav-header.js';
import { findCalls } from './calls.js';
import { type StreamPlan, type TrackPlan, uniqueName } from './plan.js';
import { bandIn } from './reading.js';
import type { FrameSink } from './track.js';
import { BATCH, createVoice, type Voice } from './voice.js';

/** A file that is being written. */
export interface FileSink {
  /** The bytes are the callee's to keep. */
  write(bytes: Bytes): void;
  /** Writes the first bytes again, once the length in a WAV header is known. Without that it reads "to the end". */
  rewriteStart(header: Bytes): void;
  /** The file is complete. */
  commit(): void;
}

/** Gives what opens a WAV file, or nothing if it is not wanted. `tracks` has names. */
type Offer = (name: string, kind: 'sound' | 'call', tracks: string[]) => (() => FileSink) | undefined;

/** Gives the function that opens the WAV files of a track. */
export async function prepareSound(
  plans: readonly StreamPlan[],
  maxPauseMs: number,
  offer: Offer,
): Promise<(track: TrackPlan) => FrameSink> {
  const names = new Map<string, number>();
  const feeds = new Map<TrackPlan, { file: WavFile; voices: Voice[] }[]>();
  async function add(name: string, kind: 'sound' | 'call', tracks: TrackPlan[], leads = [0]): Promise<void> {
    const open = offer(
      name,
      kind,
      tracks.map((track) => track.name),
    );
    if (!open) return;
    const rate = Math.max(...tracks.map(({ reading }) => bandIn(reading).sampleRate));
    const file = new WavFile(rate, open);
    for (const [i, track] of tracks.entries()) {
      const make = (): Promise<Voice> => createVoice(track.reading, rate, Math.round(leads[i] * rate));
      const voices = await Promise.all(Array.from({ length: track.reading.channels }, make));
      file.voices.push(...voices);
      feeds.set(track, [...(feeds.get(track) ?? []), { file, voices }]);
    }
  }
  for (const { ssrc, tracks } of plans)
    for (const track of tracks) await add(uniqueName(ssrc, '.wav', names), 'sound', [track]);
  for (const [left, right] of findCalls(plans, maxPauseMs / 1000)) {
    const name = uniqueName(`call-${left.ssrc}-${right.ssrc}`, '.wav', names);
    await add(name, 'call', [left.track, right.track], [0, right.start - left.start]);
  }

  return (track) => {
    const own = feeds.get(track) ?? [];
    feeds.delete(track);
    let count = 0;
    return {
      push(frame) {
        const channel = count++ % track.reading.channels;
        for (const { voices } of own) voices[channel].push(frame);
        if (count % (BATCH * track.reading.channels) === 0) for (const { file } of own) file.write();
      },
      flush() {
        for (const { file, voices } of own) {
          for (const voice of voices) voice.end();
          file.write();
        }
      },
    };
  };
}

/** A file of some voices. One that ends before the others is followed by silence. */
class WavFile {
  readonly voices: Voice[] = [];
  private readonly rate: number;
  private readonly open: () => FileSink;
  private sink: FileSink | undefined;
  private bytes = 0;

  constructor(rate: number, open: () => FileSink) {
    this.rate = rate;
    this.open = open;
  }

  /** Writes as far as all voices have come, and completes the file when all have ended. */
  write(): void {
    const { voices, rate } = this;
    if (!this.sink) {
      this.sink = this.open();
      this.sink.write(encodeWavHeader(rate, voices.length));
    }
    for (;;) {
      for (const voice of voices) voice.fill();
      const count = Math.min(...voices.map(({ samples, isDone }) => samples.length || (isDone ? Infinity : 0)));
      if (count === 0) return;
      if (count === Infinity) break;
      const mixed = new Float32Array(count * voices.length);
      for (const [channel, voice] of voices.entries()) {
        const { samples } = voice;
        for (let i = 0; i < Math.min(count, samples.length); i++) mixed[i * voices.length + channel] = samples[i];
        voice.samples = samples.subarray(count);
      }
      this.bytes += 2 * mixed.length;
      this.sink.write(encodePcm16(mixed));
    }
    this.sink.rewriteStart(encodeWavHeader(rate, voices.length, this.bytes));
    this.sink.commit();
  }
}
