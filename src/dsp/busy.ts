// Tells whether somebody is using a band. The receiver's gain and the slope of its audio matter to none of three tests:
// - energy detection with a constant false-alarm rate, in which each bin of a one-second periodogram (Bartlett's
//   method) is held against the noise on both sides of it;
// - spectral kurtosis, which finds what comes and goes in part of the band, as speech does;
// - a rise in level, which is all that shows of a flat signal that fills the passband.
import type { Stage } from '../core/stage.js';
import { fftOfSize } from './fft.js';
import { appendSamples } from './samples.js';
import { quantile } from './statistics.js';

/** The band to watch, in hertz, within 500 to 2500. */
export interface Band {
  readonly lowHz: number;
  readonly highHz: number;
}

const SIZE = 256;
const BIN_HZ = 8000 / SIZE;
/** The blocks in one verdict: 1.024 s. */
const BLOCKS = 32;
/** The bins in which any single-sideband receiver passes noise: 375 to 2625 Hz. */
const FIRST_BIN = 12;
const BINS = 73;
/** The neighbouring bins whose mean is one estimate of the noise. */
const SPAN = 3;
/** A signal has this many times the power of the noise beside it, or of the median recent second. */
const PEAK_RATIO = 4;
const RISE_RATIO = 10;
/** The mean square of a bin's power over the square of its mean is 2 in noise. It is averaged over this many bins. */
const KURTOSIS_LIMIT = 3.3;
const KURTOSIS_SPAN = 7;
/** The verdicts for which a level is remembered. */
const MEMORY = 30;

/** Takes audio at 8000 Hz, and gives one verdict a second: whether the band held anything but noise and static crashes. */
export function createBusyDetector({ lowHz, highHz }: Band): Stage<Float32Array, boolean[]> {
  const watched = Array.from({ length: BINS }, (_, bin) => bin).filter((bin) => {
    const hz = (FIRST_BIN + bin) * BIN_HZ;
    return hz >= lowHz && hz <= highHz;
  });
  let held: Float32Array = new Float32Array();
  let peaks: number[] = [];

  function judge(second: Float32Array): boolean {
    const { shape, kurtosis, levels } = spectrumOf(second);
    // A second with digital silence in it says nothing of the noise.
    if (!levels.includes(0)) peaks = [...peaks, quantile(levels, 0.9)].slice(-MEMORY);
    // Crashes raise the level, and a gain control then lowers it, but neither for a whole second.
    const hasRisen = quantile(levels, 0.1) > RISE_RATIO * quantile(Float64Array.from(peaks), 0.5);
    const noise = Array.from({ length: BINS - SPAN + 1 }, (_, bin) => mean(shape.subarray(bin, bin + SPAN)));
    const beside = (bin: number): number =>
      Math.max(Math.min(...noise.slice(0, bin)), Math.min(...noise.slice(bin + 1 - SPAN)));
    const isBursty = (bin: number): boolean =>
      mean(kurtosis.subarray(bin - (KURTOSIS_SPAN >> 1)).subarray(0, KURTOSIS_SPAN)) > KURTOSIS_LIMIT;
    return watched.some((bin) => shape[bin] > PEAK_RATIO * beside(bin) || isBursty(bin)) || hasRisen;
  }

  return {
    push(samples) {
      const verdicts: boolean[] = [];
      held = appendSamples(held, samples);
      for (; held.length >= BLOCKS * SIZE; held = held.subarray(BLOCKS * SIZE)) verdicts.push(judge(held));
      return verdicts;
    },
    flush() {
      held = new Float32Array();
      peaks = [];
      return [];
    },
  };
}

/** Each block is scaled by its own median power, so a crash or a silence counts like any block of noise. */
function spectrumOf(second: Float32Array): { shape: Float64Array; kurtosis: Float64Array; levels: Float64Array } {
  const shape = new Float64Array(BINS);
  const squares = new Float64Array(BINS);
  const levels = Float64Array.from({ length: BLOCKS }, (_, block) => {
    const powers = powersOf(second.subarray(block * SIZE));
    const level = quantile(powers, 0.5);
    for (let bin = 0; bin < BINS; bin++) {
      const power = level > 0 ? powers[bin] / level : 1;
      shape[bin] += power;
      squares[bin] += power ** 2;
    }
    return level;
  });
  return {
    shape,
    kurtosis: squares.map((sum, bin) => (BLOCKS * sum) / shape[bin] ** 2),
    levels,
  };
}

function powersOf(samples: Float32Array): Float64Array {
  const re = new Float64Array(SIZE).map((_, i) => samples[i] * Math.sin((Math.PI * i) / SIZE) ** 2);
  const im = new Float64Array(SIZE);
  fftOfSize(SIZE)(re, im);
  return new Float64Array(BINS).map((_, bin) => re[FIRST_BIN + bin] ** 2 + im[FIRST_BIN + bin] ** 2);
}

function mean(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value) / values.length;
}
