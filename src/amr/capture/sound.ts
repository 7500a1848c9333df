// Tracks as WAV files, through opencore-amr. The decoder is loaded only here, and only when sound is asked for.
import type { Bytes } from '../../core/arrays.js';
import { concat, concatBytes } from '../../core/bytes.js';
import { createResampler } from '../../dsp/resampler.js';
import { encodePcm16 } from '../../formats/pcm.js';
import { encodeWavHeader } from '../../formats/wav-header.js';
import type { Frame } from '../frame-types.js';
import { encodeStorageHeader, storageFrameHeader } from '../storage.js';
import { findCalls } from './calls.js';
import { type StreamPlan, type TrackPlan, uniqueName } from './plan.js';
import { bandIn } from './reading.js';
import type { FrameSink } from './track.js';

/** A file that is being written. */
export interface FileSink {
  /** The bytes are the callee's to keep. */
  write(bytes: Bytes): void;
  /** Writes the first bytes again, once the length in a WAV header is known. Without that it reads "to the end". */
  rewriteStart(header: Bytes): void;
  /** The file is complete. */
  commit(): void;
}

type Decoder = Awaited<ReturnType<typeof import('@audio/decode-amr').decoder>>;

/** Slots that are decoded at once. */
const BATCH = 50;

/** Gives the function that opens the WAV files of a track. `open` gets their names, their kind and their tracks' names. */
export async function prepareSound(
  plans: readonly StreamPlan[],
  maxPauseMs: number,
  open: (name: string, kind: 'sound' | 'call', tracks: string[]) => FileSink,
): Promise<(track: TrackPlan) => FrameSink> {
  const names = new Map<string, number>();
  const feeds = new Map<TrackPlan, { file: WavFile; voices: Voice[] }[]>();
  async function add(name: string, kind: 'sound' | 'call', tracks: TrackPlan[], leads = [0]): Promise<void> {
    const { decoder } = await import('@audio/decode-amr');
    const rate = Math.max(...tracks.map(({ reading }) => bandIn(reading).sampleRate));
    const file = new WavFile(rate, () =>
      open(
        name,
        kind,
        tracks.map((track) => track.name),
      ),
    );
    for (const [i, track] of tracks.entries()) {
      const decoders = await Promise.all(Array.from({ length: track.reading.channels }, decoder));
      const voices = decoders.map((each) => new Voice(each, track, rate, Math.round(leads[i] * rate)));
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

/** One channel. While it waits for another, it holds frames, which take a twentieth of the memory of samples. */
class Voice {
  /** Samples that are ready. */
  samples: Float32Array = new Float32Array();
  isDone = false;
  private readonly decoder: Decoder;
  private readonly resampler: ReturnType<typeof createResampler> | undefined;
  private readonly batches: Uint8Array[] = [];
  private batch: ArrayLike<number>[];
  /** Samples of silence that come first. */
  private lead: number;
  private hasEnded = false;

  constructor(decoder: Decoder, { reading }: TrackPlan, rate: number, lead: number) {
    const from = bandIn(reading).sampleRate;
    this.decoder = decoder;
    this.resampler = from === rate ? undefined : createResampler({ from, to: rate });
    this.batch = [encodeStorageHeader({ wideband: reading.band === 'wide', channels: 1 })];
    this.lead = lead;
  }

  push(frame: Frame): void {
    if (this.batch.push([storageFrameHeader(frame)], frame.data) >= 2 * BATCH)
      this.batches.push(concatBytes(this.batch.splice(0)));
  }

  end(): void {
    this.batches.push(concatBytes(this.batch.splice(0)));
    this.hasEnded = true;
  }

  /** Makes samples ready if it can. */
  fill(): void {
    while (this.samples.length === 0 && !this.isDone && (this.lead > 0 || this.batches.length > 0)) {
      if (this.lead > 0) {
        this.samples = new Float32Array(Math.min(this.lead, 320 * BATCH));
        this.lead -= this.samples.length;
        continue;
      }
      const [decoded = new Float32Array()] = this.decoder.decode(this.batches.shift() as Uint8Array).channelData;
      this.isDone = this.hasEnded && this.batches.length === 0;
      const { resampler } = this;
      this.samples = resampler
        ? concat(Float32Array, [resampler.push(decoded), this.isDone ? resampler.flush() : []])
        : decoded;
      if (this.isDone) this.decoder.free();
    }
  }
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
