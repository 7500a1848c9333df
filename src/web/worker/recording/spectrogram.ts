// A short-time Fourier transform with a Hann window, of a recording in any format that the monitor has named.
import { createResampler, fftOfSize, type Stage } from '../../../dsp/index.js';
import {
  createAudioReader,
  createIqReader,
  createSigmfArchiveReader,
  createSigmfDataReader,
  createWavReader,
  type IqFormat,
  isSigmfArchive,
  type SigmfEvent,
  type WavEvent,
} from '../../../formats/index.js';
import { chain } from '../../../index.js';
import { createSymbolReader, isSymbolLayout } from '../../../m17/monitor/index.js';
import { bytesOf, piecesOf } from '../source.js';
import { type Heard, LISTENING } from './listen.js';

export interface Spectrogram {
  /** Column by column, `rows` levels from the lowest frequency up, in half decibels. */
  readonly levels: Uint8Array;
  readonly rows: number;
  readonly columnSeconds: number;
  readonly band: readonly [number, number];
  readonly duration: number;
}

const SIZE = 512;
const ROWS = 256;
/** When there are this many, every other one is dropped. */
const MAX_COLUMNS = 1 << 15;
const SYMBOL_RATE = 4800;

interface Signal {
  readonly reader: Stage<Uint8Array, Float32Array | Float32Array[]>;
  readonly rate: number;
  readonly isIq?: boolean;
}

export async function spectrogramOf(file: File, heard: Heard): Promise<Spectrogram | undefined> {
  const signal = await signalOf(file, heard);
  if (!signal) return undefined;
  const columns = new Columns(signal);
  function take(read: Float32Array | Float32Array[]): void {
    for (const samples of [read].flat()) columns.push(samples);
  }
  for await (const piece of piecesOf(file, LISTENING, 1)) take(signal.reader.push(piece));
  take(signal.reader.flush());
  return columns.finish();
}

async function signalOf(file: File, { input, options, protocol }: Heard): Promise<Signal | undefined> {
  if (!input || input.format === 'pcap') return undefined;
  const { format, sampleRate = 0 } = input;
  // Bytes of any kind can be taken for symbols, so only those with frames in them are drawn.
  if (isSymbolLayout(format)) return protocol && { reader: createSymbolReader(format), rate: SYMBOL_RATE };
  const rate = protocol === 'WINMOR' || protocol === 'ARDOP' ? 6400 : 9600;
  if (format === 'wav') return { reader: createAudioReader({ sampleRate: rate, channel: options.audioChannel }), rate };
  // Raw baseband has the bytes of cs16, with one sample in the place of each I and each Q.
  if (format === 'raw')
    return { reader: chain(createIqReader('cs16'), createResampler({ from: sampleRate, to: rate })), rate };
  const iq = { rate: sampleRate, isIq: true };
  if (format === 'iq-wav') return { reader: samplesOf(createWavReader()), ...iq };
  if (format !== 'sigmf') return { reader: createIqReader(format as IqFormat), ...iq };
  const isPair = options.sigmf && !isSigmfArchive(await bytesOf(file.slice(0, 512)));
  return {
    reader: samplesOf(isPair ? createSigmfDataReader(options.sigmf) : createSigmfArchiveReader(options.sigmf)),
    ...iq,
  };
}

function samplesOf(reader: Stage<Uint8Array, (WavEvent | SigmfEvent)[]>): Signal['reader'] {
  const samplesIn = (found: WavEvent | SigmfEvent): Float32Array[] =>
    found.event === 'samples' ? [found.samples] : [];
  return chain(reader, { push: samplesIn, flush: () => [] });
}

class Columns {
  private readonly signal: Signal;
  /** The values in one sample, and the samples in one window. A real signal's window is padded to twice its length. */
  private readonly width: number;
  private readonly window: Float64Array;
  private readonly fft = fftOfSize(SIZE);
  private readonly re = new Float64Array(SIZE);
  private readonly im = new Float64Array(SIZE);
  private readonly levels = new Uint8ClampedArray(MAX_COLUMNS * ROWS);
  private count = 0;
  private hop = 32;
  /** The last samples, and the number of the first of them. The first window is centred on the start. */
  private held: Float32Array;
  private first: number;

  constructor(signal: Signal) {
    const length = signal.isIq ? SIZE : SIZE / 2;
    this.signal = signal;
    this.width = signal.isIq ? 2 : 1;
    this.window = Float64Array.from({ length }, (_, i) => (4 / length) * Math.sin((Math.PI * (i + 0.5)) / length) ** 2);
    this.first = -length / 2;
    this.held = new Float32Array((this.width * length) / 2);
  }

  push(samples: Float32Array): void {
    const { width, window } = this;
    const all = new Float32Array(this.held.length + samples.length);
    all.set(this.held);
    all.set(samples, this.held.length);
    for (;;) {
      const at = width * (this.count * this.hop - window.length / 2 - this.first);
      if (at + width * window.length > all.length) break;
      this.addColumn(all.subarray(at));
      if (this.count === MAX_COLUMNS) this.thin();
    }
    this.held = all.slice(-width * window.length);
    this.first += (all.length - this.held.length) / width;
  }

  finish(): Spectrogram {
    const { rate, isIq } = this.signal;
    return {
      levels: new Uint8Array(this.levels.buffer).slice(0, this.count * ROWS),
      rows: ROWS,
      columnSeconds: this.hop / rate,
      band: [isIq ? -rate / 2 : 0, rate / 2],
      duration: (this.first + this.held.length / this.width) / rate,
    };
  }

  private addColumn(samples: Float32Array): void {
    const { re, im, window, width } = this;
    re.fill(0);
    im.fill(0);
    for (let i = 0; i < window.length; i++) {
      re[i] = window[i] * samples[width * i];
      if (width === 2) im[i] = window[i] * samples[2 * i + 1];
    }
    this.fft(re, im);
    for (let row = 0; row < ROWS; row++) {
      let power = 0;
      // IQ has twice the bins, of which the upper half are below the middle of the span.
      const start = width === 2 ? (2 * row + SIZE / 2) % SIZE : row;
      for (let bin = start; bin < start + width; bin++) power += re[bin] ** 2 + im[bin] ** 2;
      this.levels[this.count * ROWS + row] = 230 + 20 * Math.log10(power);
    }
    this.count++;
  }

  private thin(): void {
    this.count /= 2;
    this.hop *= 2;
    for (let i = 1; i < this.count; i++) this.levels.copyWithin(i * ROWS, 2 * i * ROWS, (2 * i + 1) * ROWS);
  }
}
