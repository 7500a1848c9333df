// Matched filters for all carriers of a frame at once, by one Fourier transform for each symbol.
import { type Fft, fftOfSize } from '../fft.js';

/**
 * The symbols of a frame: half-sine pulses on carriers twice the symbol rate apart, or phase-continuous 4FSK whose
 * tones are the symbol rate apart, on carriers four times that apart.
 */
export interface Layout {
  readonly kind: 'psk' | '4fsk';
  /** The samples in a symbol: a power of two. */
  readonly length: number;
  readonly symbols: number;
  /** The frequency of the middle carrier, or of the one above the middle, in cycles a sample. */
  readonly frequency: number;
}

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

interface Window {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

/** The filters for one frame. */
export class FilterBank {
  /** The samples in a symbol. */
  readonly length: number;
  /** The filters of each carrier: one for PSK, and four for 4FSK. */
  readonly tones: number;
  readonly symbols: number;
  private readonly audio: Float32Array;
  private readonly frequency: number;
  /** The distance of bin 0 from the middle carrier, in bins. */
  private readonly firstBin: number;
  /** The symbol's envelope times an oscillator that brings bin 0 down to zero. */
  private readonly window: Window;
  /** The same for a cosine, which is orthogonal to every PSK symbol. */
  private readonly complement: Window;
  private readonly fft: Fft;
  private readonly re: Float64Array;
  private readonly im: Float64Array;

  constructor(audio: Float32Array, { kind, length, symbols, frequency }: Layout) {
    const psk = kind === 'psk';
    this.audio = audio;
    this.symbols = symbols;
    this.length = length;
    this.tones = psk ? 1 : 4;
    this.frequency = frequency;
    this.firstBin = psk ? 0 : -1.5;
    const turn = -2 * Math.PI * (frequency + this.firstBin / length);
    const windowOf = (shape: (angle: number) => number): Window => {
      const weights = new Float64Array(length).map((_, i) => (psk ? shape((Math.PI * (i + 0.5)) / length) : 1));
      return {
        re: weights.map((weight, i) => weight * Math.cos(turn * i)),
        im: weights.map((weight, i) => weight * Math.sin(turn * i)),
      };
    };
    this.window = windowOf(Math.sin);
    this.complement = psk ? windowOf(Math.cos) : this.window;
    this.re = new Float64Array(psk ? length / 2 : length);
    this.im = new Float64Array(this.re.length);
    this.fft = fftOfSize(this.re.length);
  }

  /** For each carrier, a row with the power of each symbol: in its strongest filter, and in all of them. */
  powers({ start, period }: Timing, carriers: number, window = this.window): Powers {
    const { re, im, tones, symbols } = this;
    const peaks = new Float64Array(carriers * symbols);
    const totals = new Float64Array(carriers * symbols);
    for (let symbol = 0; symbol < symbols; symbol++) {
      this.transform(Math.round(start + symbol * period), window);
      for (let to = symbol, bin = -tones * (carriers >> 1); to < peaks.length; to += symbols) {
        for (let tone = 0; tone < tones; tone++, bin++) {
          const at = bin & (re.length - 1);
          const power = re[at] * re[at] + im[at] * im[at];
          if (power > peaks[to]) peaks[to] = power;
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
      this.transform(whole, this.window);
      // The middle carrier's oscillator runs on, while the others are measured from the symbol's own start.
      const perBin = (-2 * Math.PI * (whole - exact)) / re.length;
      const halfTurns = 2 * this.frequency * whole + (tones > 1 ? symbol : 0);
      const angle = perBin * (this.firstBin + lowestBin) - Math.PI * (halfTurns % 2);
      const turnRe = Math.cos(perBin);
      const turnIm = Math.sin(perBin);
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

  /**
   * For each carrier, a row with the power of each symbol's noise, on the scale of the outputs. In 4FSK three filters
   * hold only noise. In PSK each half of a symbol repeats the other, so their weighted difference has no signal.
   */
  noises(timing: Timing, carriers: number): Float64Array {
    const { peaks, totals } = this.powers(timing, carriers, this.complement);
    return this.tones > 1 ? totals.map((total, i) => (total - peaks[i]) / (this.tones - 1)) : totals;
  }

  private transform(start: number, { re: windowRe, im: windowIm }: Window): void {
    const { audio, re, im } = this;
    const size = re.length;
    const first = start | 0;
    if (this.tones > 1) {
      for (let i = 0; i < size; i++) {
        const value = audio[first + i];
        re[i] = value * windowRe[i];
        im[i] = value * windowIm[i];
      }
    } else {
      // A PSK symbol holds two cycles of the carrier spacing, so its halves fold onto each other.
      for (let i = 0, k = size; i < size; i++, k++) {
        const early = audio[first + i];
        const late = audio[first + k];
        re[i] = early * windowRe[i] + late * windowRe[k];
        im[i] = early * windowIm[i] + late * windowIm[k];
      }
    }
    this.fft(re, im);
  }
}
