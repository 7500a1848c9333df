// One channel of a track as sound, through opencore-amr.
import { concat, concatBytes } from '../../core/bytes.js';
import { createResampler } from '../../dsp/resampler.js';
import type { Frame } from '../frame-types.js';
import { encodeStorageHeader, storageFrameHeader } from '../storage.js';
import { bandIn, type Reading } from './reading.js';

type Decoder = Awaited<ReturnType<typeof import('@audio/decode-amr').decoder>>;

/** Slots that are decoded at once. */
export const BATCH = 50;
/** The highest sample of AMR, which has 13 bits. */
const PEAK = 32760 / 32768;

/** Makes a voice that begins with `lead` samples of silence. The decoder is loaded only here. */
export async function createVoice(reading: Reading, rate: number, lead: number): Promise<Voice> {
  const { decoder } = await import('@audio/decode-amr');
  return new Voice(await decoder(), reading, rate, lead);
}

/** While it waits for another channel it holds frames, which take a twentieth of the memory of samples. */
export class Voice {
  /** Samples that are ready. */
  samples: Float32Array = new Float32Array();
  isDone = false;
  private readonly decoder: Decoder;
  private readonly isWide: boolean;
  private readonly resampler: ReturnType<typeof createResampler> | undefined;
  private readonly batches: Uint8Array[] = [];
  private readonly batch: ArrayLike<number>[];
  private lead: number;
  private lastSample = 0;
  private hasEnded = false;

  constructor(decoder: Decoder, reading: Reading, rate: number, lead: number) {
    const from = bandIn(reading).sampleRate;
    this.decoder = decoder;
    this.isWide = reading.band === 'wide';
    this.resampler = from === rate ? undefined : createResampler({ from, to: rate });
    this.batch = [encodeStorageHeader({ wideband: this.isWide, channels: 1 })];
    this.lead = lead;
  }

  push(frame: Frame): void {
    if (this.batch.push([storageFrameHeader(frame)], frame.data) >= 2 * BATCH) this.closeBatch();
  }

  end(): void {
    this.closeBatch();
    this.hasEnded = true;
  }

  /** Makes samples ready if it can. */
  fill(): void {
    if (this.samples.length === 0 && this.lead > 0) {
      this.samples = new Float32Array(Math.min(this.lead, 320 * BATCH));
      this.lead -= this.samples.length;
    }
    while (this.samples.length === 0 && this.batches.length > 0) {
      const [decoded = new Float32Array()] = this.decoder.decode(this.batches.shift() as Uint8Array).channelData;
      if (!this.isWide) unwrapPeaks(decoded, this.lastSample);
      this.lastSample = decoded.at(-1) ?? 0;
      this.isDone = this.hasEnded && this.batches.length === 0;
      const { resampler } = this;
      this.samples = resampler
        ? concat(Float32Array, [resampler.push(decoded), this.isDone ? resampler.flush() : []])
        : decoded;
      if (this.isDone) this.decoder.free();
    }
  }

  private closeBatch(): void {
    this.batches.push(concatBytes(this.batch.splice(0)));
  }
}

/**
 * In this build of the narrowband decoder `pv_round` wraps where it should saturate, so a clipped positive peak is −1,
 * a loud click. The samples on either side of such a run tell which it was.
 */
function unwrapPeaks(samples: Float32Array, before: number): void {
  for (let start = samples.indexOf(-1), end = start; start >= 0; start = samples.indexOf(-1, end)) {
    for (end = start; samples[end] === -1; ) end++;
    if ((samples[start - 1] ?? before) + (samples[end] ?? 0) > 0) samples.fill(PEAK, start, end);
  }
}
