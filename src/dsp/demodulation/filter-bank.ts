// The matched filters of all carriers at once, by one Fourier transform for each symbol.
import { type Fft, fftOfSize } from '../fft.js';
import {
  CARRIER_SPACING_HZ,
  FSK_SYMBOL,
  PILOT_HZ,
  PSK_SYMBOL,
  SAMPLE_RATE,
  TONE_SPACING_HZ,
  toneHz,
} from '../../winmor/modes.js';
import { envelope } from '../../winmor/modem/waveform.js';

/** When the symbols of a frame come, in samples of its audio. */
export interface Timing {
  readonly start: number;
  readonly period: number;
}

/** What {@link FilterBank.powers} gives. */
export interface Powers {
  readonly peaks: Float64Array;
  readonly totals: Float64Array;
}

/** The filters for one frame. */
export class FilterBank {
  /** The samples in a symbol. */
  readonly length: number;
  /** The filters of each carrier: one for PSK, and four for 4FSK. */
  readonly tones: number;
  readonly symbols: number;
  private readonly audio: Float32Array;
  private readonly pilotHz: number;
  /** The distance between bins, and that of bin 0 from the pilot. */
  private readonly binHz: number;
  private readonly firstBinHz: number;
  /** The symbol's envelope times an oscillator that brings bin 0 down to zero. */
  private readonly windowRe: Float64Array;
  private readonly windowIm: Float64Array;
  private readonly fft: Fft;
  private readonly re: Float64Array;
  private readonly im: Float64Array;

  constructor(audio: Float32Array, psk: boolean, symbols: number, offsetHz: number) {
    this.audio = audio;
    this.symbols = symbols;
    this.length = psk ? PSK_SYMBOL : FSK_SYMBOL;
    this.tones = psk ? 1 : 4;
    this.pilotHz = PILOT_HZ + offsetHz;
    this.binHz = psk ? CARRIER_SPACING_HZ : TONE_SPACING_HZ;
    this.firstBinHz = psk ? 0 : toneHz(0);
    const turn = (-2 * Math.PI * (this.pilotHz + this.firstBinHz)) / SAMPLE_RATE;
    const shape = psk ? envelope() : new Float64Array(FSK_SYMBOL).fill(1);
    this.windowRe = shape.map((weight, i) => weight * Math.cos(turn * i));
    this.windowIm = shape.map((weight, i) => weight * Math.sin(turn * i));
    this.re = new Float64Array(SAMPLE_RATE / this.binHz);
    this.im = new Float64Array(this.re.length);
    this.fft = fftOfSize(this.re.length);
  }

  /** For each carrier, a row with the power of each symbol: in its strongest filter, and in all of them. */
  powers({ start, period }: Timing, carriers: number): Powers {
    const { re, im, tones, symbols } = this;
    const peaks = new Float64Array(carriers * symbols);
    const totals = new Float64Array(carriers * symbols);
    for (let symbol = 0; symbol < symbols; symbol++) {
      this.transform(Math.round(start + symbol * period));
      for (let to = symbol, bin = -tones * (carriers >> 1); to < peaks.length; to += symbols) {
        for (let tone = 0; tone < tones; tone++, bin++) {
          const at = bin & (re.length - 1);
          const power = re[at] * re[at] + im[at] * im[at];
          peaks[to] = Math.max(peaks[to], power);
          totals[to] += power;
        }
      }
    }
    return { peaks, totals };
  }

  /**
   * For each carrier, the complex output of each filter for each symbol. A steady signal keeps its phase from one
   * symbol to the next, and in 4FSK from one tone to another.
   */
  outputs({ start, period }: Timing, carriers: number): Float32Array[] {
    const { re, im, tones, symbols } = this;
    const outputs = Array.from({ length: carriers }, () => new Float32Array(2 * tones * symbols));
    const lowestBin = -tones * (carriers >> 1);
    for (let symbol = 0; symbol < symbols; symbol++) {
      const exact = start + symbol * period;
      const whole = Math.round(exact);
      this.transform(whole);
      // The pilot's oscillator runs on, while carriers and tones are measured from the symbol's own start.
      const perHz = (-2 * Math.PI * (whole - exact)) / SAMPLE_RATE;
      const halfTurns = (2 * this.pilotHz * whole) / SAMPLE_RATE + (tones > 1 ? symbol : 0);
      const angle = perHz * (this.firstBinHz + lowestBin * this.binHz) - Math.PI * (halfTurns % 2);
      const turnRe = Math.cos(perHz * this.binHz);
      const turnIm = Math.sin(perHz * this.binHz);
      for (
        let carrier = 0, bin = lowestBin, cos = Math.cos(angle), sin = Math.sin(angle);
        carrier < carriers;
        carrier++
      ) {
        for (let tone = 0, to = 2 * tones * symbol; tone < tones; tone++, bin++) {
          const at = bin & (re.length - 1);
          outputs[carrier][to++] = re[at] * cos - im[at] * sin;
          outputs[carrier][to++] = re[at] * sin + im[at] * cos;
          const turned = cos * turnRe - sin * turnIm;
          sin = cos * turnIm + sin * turnRe;
          cos = turned;
        }
      }
    }
    return outputs;
  }

  private transform(start: number): void {
    const { audio, re, im, windowRe, windowIm } = this;
    const size = re.length;
    const first = start | 0;
    for (let i = 0; i < size; i++) {
      re[i] = audio[first + i] * windowRe[i];
      im[i] = audio[first + i] * windowIm[i];
    }
    // A PSK symbol holds two cycles of the carrier spacing, so its halves fold onto each other.
    for (let i = size; i < windowRe.length; i++) {
      re[i - size] += audio[first + i] * windowRe[i];
      im[i - size] += audio[first + i] * windowIm[i];
    }
    this.fft(re, im);
  }
}
