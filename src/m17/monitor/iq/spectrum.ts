// Finds signals about as wide as M17 in a block of IQ samples. Welch's method gives the spectrum, and a peak counts if
// it stands well above the valleys beside it (a CFAR test), which needs no level of noise and bears a sloping floor.
import { type Fft, fftOfSize } from '../../../dsp/fft.js';
import { kaiser } from '../../../dsp/filter.js';
import { LARGEST_SAMPLE } from '../../../dsp/samples.js';

/** A signal in one block. */
export interface Peak {
  /** The centroid of its spectrum. */
  readonly hz: number;
  readonly power: number;
}

/** What a block holds. */
export interface Survey {
  /** Its signals, strongest first. */
  readonly peaks: readonly Peak[];
  /** The frequencies of its spectral lines, which may be carriers. */
  readonly lines: readonly number[];
  readonly power: number;
}

/** Bins are from half this width to this. */
export const WIDEST_BIN_HZ = 300;
/** A block's transforms overlap by half. In a wide span they take in only this many samples, or this share. */
const SAMPLES_A_BLOCK = 60_000;
const LEAST_SHARE = 0.35;
/** The window keeps a carrier within 3 bins each way, and its sidelobes 58 dB down. */
const BETA = 8;
const LINE_BINS = 6;
/** A bin this far above the sum of the two that are so many bins away is a carrier. */
const LINE_RATIO = 3;
/** One that is only this far above may be a carrier within a signal. */
const FAINT_LINE_RATIO = 2;
/** Half of each width: the strong middle of M17, and nearly all of it. */
const CORE_HZ = 2000;
const SIGNAL_HZ = 3500;
/** How far a valley is looked for. */
const VALLEY_HZ = 9000;
/** How far a peak must stand above the higher of its valleys. M17 at a carrier to noise of 2 dB gives about 3.7. */
const PROMINENCE = 2.4;
const CHANNEL_HZ = 12_500;
const CROWDING = 100;
const DIP = 1.05;
/** What is weaker than this share of the whole span's power may have leaked from elsewhere. */
export const DYNAMIC_RANGE = 1e-7;
/** Two sides of the spectrum that are this coherent are one signal and its image. */
const IMAGE_COHERENCE = 0.25;

export class SignalFinder {
  private readonly size: number;
  private readonly binHz: number;
  private readonly segments: number;
  private readonly fft: Fft;
  private readonly window: Float32Array;
  private readonly re: Float64Array;
  private readonly im: Float64Array;
  /** For each bin: its power, that without carriers, and the mean of that over the core. */
  private readonly raw: Float64Array;
  private readonly broad: Float64Array;
  private readonly smooth: Float64Array;
  /** For each bin up to the middle, the sum of its products with the bin at the opposite frequency. */
  private readonly mirrorRe: Float64Array;
  private readonly mirrorIm: Float64Array;

  constructor(sampleRate: number, blockSize: number) {
    const size = 1 << Math.ceil(Math.log2(sampleRate / WIDEST_BIN_HZ));
    this.size = size;
    this.binHz = sampleRate / size;
    this.segments = Math.round(Math.max(LEAST_SHARE * blockSize, Math.min(SAMPLES_A_BLOCK, 2 * blockSize)) / size);
    this.fft = fftOfSize(size);
    const window = new Float32Array(size).map((_, i) => kaiser((2 * i) / size - 1, BETA));
    // With this scale the bins add up to the mean power.
    const scale = 1 / Math.sqrt(size * this.segments * window.reduce((sum, each) => sum + each * each, 0));
    this.window = window.map((each) => scale * each);
    [this.re, this.im, this.raw, this.broad, this.smooth, this.mirrorRe, this.mirrorIm] = Array.from(
      { length: 7 },
      () => new Float64Array(size),
    );
  }

  /** `dc` has the offsets that are first taken off I and Q. */
  find(block: Float32Array, dc: readonly number[]): Survey {
    if (block.length < 2 * this.size) return { peaks: [], lines: [], power: 0 };
    const power = this.measure(block, dc);
    const lines = this.removeCarriers();
    const peaks: Peak[] = [];
    const { smooth, size } = this;
    for (let bin = 0; bin < size; bin++) {
      if (smooth[bin] <= smooth[(bin - 1) & (size - 1)] || smooth[bin] < smooth[(bin + 1) & (size - 1)]) continue;
      if (!this.standsOut(bin, 1) || !this.standsOut(bin, -1)) continue;
      const peak = this.peakAt(bin);
      if (peak.power > DYNAMIC_RANGE * power && !this.isImage(peak)) peaks.push(peak);
    }
    return { peaks: peaks.sort((a, b) => b.power - a.power), lines, power };
  }

  private measure(block: Float32Array, dc: readonly number[]): number {
    const { size, re, im, raw, segments } = this;
    for (const sums of [raw, this.mirrorRe, this.mirrorIm]) sums.fill(0);
    for (let segment = 0; segment < segments; segment++) {
      this.load(block, dc, 2 * Math.round(((segment + 0.5) * (block.length / 2 - size)) / segments));
      this.fft(re, im);
      // A value that is no number, or is absurdly large, spoils every bin.
      if (Math.abs(re[0]) + Math.abs(im[0]) < LARGEST_SAMPLE) this.accumulate();
    }
    let power = 0;
    for (let i = 0; i < size; i++) power += raw[i];
    return power;
  }

  private load(block: Float32Array, dc: readonly number[], start: number): void {
    const { size, window, re, im } = this;
    const dcI = dc[0];
    const dcQ = dc[1];
    for (let i = 0, at = start | 0; i < size; i++, at += 2) {
      re[i] = window[i] * (block[at] - dcI);
      im[i] = window[i] * (block[at + 1] - dcQ);
    }
  }

  private accumulate(): void {
    const { size, re, im, raw, mirrorRe, mirrorIm } = this;
    for (const i of [0, size >> 1]) raw[i] += re[i] * re[i] + im[i] * im[i];
    for (let i = 1, j = size - 1; i < j; i++, j--) {
      const a = re[i];
      const b = im[i];
      const c = re[j];
      const d = im[j];
      raw[i] += a * a + b * b;
      raw[j] += c * c + d * d;
      mirrorRe[i] += a * c - b * d;
      mirrorIm[i] += a * d + b * c;
    }
  }

  /** Gives the frequencies of the lines. */
  private removeCarriers(): number[] {
    const { size, raw, broad, smooth } = this;
    const wrap = size - 1;
    const lines: number[] = [];
    for (let i = 0; i < size; i++) {
      const below = raw[(i - LINE_BINS) & wrap];
      const above = raw[(i + LINE_BINS) & wrap];
      broad[i] = raw[i] > LINE_RATIO * (below + above) ? Math.max(below, above) : raw[i];
      if (raw[i] > FAINT_LINE_RATIO * (below + above) && raw[i] > Math.max(raw[(i - 1) & wrap], raw[(i + 1) & wrap]))
        lines.push(this.hzOf(i));
    }
    const reach = this.bins(CORE_HZ);
    const share = 1 / (2 * reach + 1);
    let sum = 0;
    for (let i = -reach - 1; i < reach; i++) sum += broad[i & wrap];
    for (let i = 0; i < size; i++) {
      sum += broad[(i + reach) & wrap] - broad[(i - reach - 1) & wrap];
      smooth[i] = share * sum;
    }
    return lines;
  }

  /** Beside a far stronger signal in the next channel, the valley is filled by its skirt, and any dip will do. */
  private standsOut(bin: number, direction: number): boolean {
    const { smooth, size } = this;
    const crowded = smooth[(bin + direction * this.bins(CHANNEL_HZ)) & (size - 1)] > CROWDING * smooth[bin];
    return smooth[bin] > (crowded ? DIP : PROMINENCE) * this.valley(bin, direction);
  }

  /** The lowest level to one side of a bin, before there is higher ground. */
  private valley(bin: number, direction: number): number {
    const { smooth, size } = this;
    let lowest = smooth[bin];
    for (let step = 1, last = this.bins(VALLEY_HZ); step <= last; step++) {
      const level = smooth[(bin + direction * step) & (size - 1)];
      if (level > smooth[bin]) break;
      if (level < lowest) lowest = level;
    }
    return lowest;
  }

  /** Moves a window onto the centroid of what stands above the floor (mean shift). */
  private peakAt(bin: number): Peak {
    const { broad, size } = this;
    const floor = Math.max(this.valley(bin, 1), this.valley(bin, -1));
    const reach = this.bins(SIGNAL_HZ);
    let [middle, power] = [bin, 0];
    for (let round = 0; round < 3; round++) {
      const nearest = Math.round(middle);
      let moment = 0;
      power = 0;
      for (let i = -reach; i <= reach; i++) {
        const excess = Math.max(0, broad[(nearest + i) & (size - 1)] - floor);
        power += excess;
        moment += i * excess;
      }
      middle = nearest + moment / power;
    }
    return { hz: this.hzOf(middle), power };
  }

  /** A receiver whose I and Q differ in gain or phase shows a faint copy of each signal at the opposite offset. */
  private isImage({ hz }: Peak): boolean {
    const { raw, size } = this;
    const [middle, reach] = [this.bins(Math.abs(hz)), this.bins(CORE_HZ)];
    if (middle <= reach) return false;
    let [re, im, above, below] = [0, 0, 0, 0];
    for (let i = middle - reach; i <= Math.min(middle + reach, size / 2 - 1); i++) {
      re += this.mirrorRe[i];
      im += this.mirrorIm[i];
      above += raw[i];
      below += raw[size - i];
    }
    // Where the two are alike, as they are in real samples, the one above counts.
    return hz > 0 === below > 2 * above && re * re + im * im > IMAGE_COHERENCE * above * below;
  }

  private hzOf(bin: number): number {
    return this.binHz * (bin - this.size * Math.round(bin / this.size));
  }

  private bins(hz: number): number {
    return Math.round(hz / this.binHz) | 0;
  }
}
