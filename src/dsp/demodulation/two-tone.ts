// Finds a leader of tuning symbols by a periodogram. Half-sines of alternating sign are two steady tones, half the
// symbol rate either side of the carrier: their frequencies give the tuning, and the phase between them the timing.
import { fftOfSize } from '../fft.js';

/** A stretch of complex baseband that may be tuning symbols. */
export interface Leader {
  readonly offsetHz: number;
  /** The sample at which its first whole symbol starts. */
  readonly boundary: number;
}

/** What to search. Both lengths are powers of two, in complex samples. */
export interface LeaderSearch {
  readonly sampleRate: number;
  readonly symbolLength: number;
  readonly windowLength: number;
  readonly maxOffsetHz: number;
}

/** A pair with a greater ratio of powers is one steady tone beside noise. */
const MAX_IMBALANCE = 16;
const MAX_LEADERS = 3;
/** A pair whose product is below this share of the best one's is a side lobe of it. */
const SIDE_LOBE = 0.005;

/**
 * Makes a function that gives the likeliest leaders in a window of baseband, I and Q in turn. `threshold` is their
 * least energy over the window's mean density, which is `windowLength` where there is nothing else.
 */
export function createLeaderSearch(search: LeaderSearch): (band: Float32Array, threshold: number) => Leader[] {
  const { sampleRate, symbolLength, windowLength, maxOffsetHz } = search;
  const size = 2 * windowLength;
  const toneBins = windowLength / symbolLength;
  const fft = fftOfSize(size);
  const re = new Float64Array(size);
  const im = new Float64Array(size);
  const powers = new Float64Array(size);
  const maxBin = Math.ceil((maxOffsetHz * size) / sampleRate);
  const above = (bin: number): number => (bin + toneBins) & (size - 1);
  const below = (bin: number): number => (bin - toneBins) & (size - 1);
  const product = (bin: number): number => powers[above(bin)] * powers[below(bin)];

  function leaderAt(bin: number): Leader {
    const [upper, lower] = [above(bin), below(bin)];
    const angle = Math.atan2(
      re[upper] * im[lower] - im[upper] * re[lower],
      -re[upper] * re[lower] - im[upper] * im[lower],
    );
    const between = vertex(product(bin - 1) ** 0.25, product(bin) ** 0.25, product(bin + 1) ** 0.25);
    return {
      offsetHz: ((bin + between) * sampleRate) / size,
      boundary: Math.round(0.5 - (angle * symbolLength) / (2 * Math.PI)) & (symbolLength - 1),
    };
  }

  return (band, threshold) => {
    let energy = 0;
    for (let i = 0; i < windowLength; i++) {
      re[i] = band[2 * i];
      im[i] = band[2 * i + 1];
      energy += re[i] * re[i] + im[i] * im[i];
    }
    if (energy === 0) return [];
    fft(re.fill(0, windowLength), im.fill(0, windowLength));
    for (let i = 0; i < size; i++) powers[i] = re[i] * re[i] + im[i] * im[i];

    const least = ((threshold * energy) / 2) ** 2;
    const peaks: number[] = [];
    for (let bin = -maxBin; bin <= maxBin; bin++) {
      const upper = powers[(bin + toneBins) & (size - 1)];
      const lower = powers[(bin - toneBins) & (size - 1)];
      const here = upper * lower;
      if (here < least || here < product(bin - 1) || here <= product(bin + 1)) continue;
      if (Math.max(upper, lower) ** 2 <= MAX_IMBALANCE * here) peaks.push(bin);
    }
    peaks.sort((a, b) => product(b) - product(a));
    return peaks
      .filter((bin, rank) => rank < MAX_LEADERS && product(bin) > SIDE_LOBE * product(peaks[0]))
      .map(leaderAt);
  };
}

/** Where a parabola through three values one step apart peaks, in steps from the middle one, and within one step. */
export function vertex(before: number, middle: number, after: number): number {
  const bend = 2 * middle - before - after;
  return bend > 0 ? Math.max(-1, Math.min(1, (after - before) / (2 * bend))) : 0;
}
