// Finds tuning symbols (section 6.1). Half-sines of alternating sign are two steady tones, 31.25 Hz either side of the
// pilot: their frequencies give the tuning, and the phase between them the symbol timing.
import { fftOfSize } from '../fft.js';
import { BAND_PSK_SYMBOL, BAND_RATE } from '../../winmor/modem/receiver/pilot-band.js';

/** A stretch of the band that may be tuning symbols. */
export interface Leader {
  readonly offsetHz: number;
  /** Where its first whole symbol starts, in samples of the band: 0 to 7. */
  readonly boundary: number;
}

/** The samples of the band in one look: 16 symbols. */
export const LEADER_WINDOW = 16 * BAND_PSK_SYMBOL;

/** Section 5 allows 100 Hz. Clock error and drift come on top. */
const MAX_OFFSET_HZ = 120;
/** A pair with a greater ratio of powers is one steady tone beside noise. */
const MAX_IMBALANCE = 16;
const MAX_LEADERS = 3;

const SIZE = 2 * LEADER_WINDOW;
const TONE_BINS = SIZE / (2 * BAND_PSK_SYMBOL);

/**
 * Makes a function that gives the likeliest leaders in a window of the band. `threshold` is their least energy over
 * the window's mean density, which is 128 where there is nothing else.
 */
export function createLeaderSearch(): (band: Float32Array, threshold: number) => Leader[] {
  const fft = fftOfSize(SIZE);
  const re = new Float64Array(SIZE);
  const im = new Float64Array(SIZE);
  const powers = new Float64Array(SIZE);
  const maxBin = Math.ceil((MAX_OFFSET_HZ * SIZE) / BAND_RATE);
  const above = (bin: number): number => (bin + TONE_BINS) & (SIZE - 1);
  const below = (bin: number): number => (bin - TONE_BINS) & (SIZE - 1);
  const product = (bin: number): number => powers[above(bin)] * powers[below(bin)];

  function leaderAt(bin: number): Leader {
    const [upper, lower] = [above(bin), below(bin)];
    const angle = Math.atan2(
      re[upper] * im[lower] - im[upper] * re[lower],
      -re[upper] * re[lower] - im[upper] * im[lower],
    );
    const between = vertex(product(bin - 1) ** 0.25, product(bin) ** 0.25, product(bin + 1) ** 0.25);
    return {
      offsetHz: ((bin + between) * BAND_RATE) / SIZE,
      boundary: Math.round(0.5 - (angle * BAND_PSK_SYMBOL) / (2 * Math.PI)) & (BAND_PSK_SYMBOL - 1),
    };
  }

  return (band, threshold) => {
    let energy = 0;
    for (let i = 0; i < LEADER_WINDOW; i++) {
      re[i] = band[2 * i];
      im[i] = band[2 * i + 1];
      energy += re[i] * re[i] + im[i] * im[i];
    }
    if (energy === 0) return [];
    fft(re.fill(0, LEADER_WINDOW), im.fill(0, LEADER_WINDOW));
    for (let i = 0; i < SIZE; i++) powers[i] = (re[i] * re[i] + im[i] * im[i]) / energy;

    const peaks: number[] = [];
    for (let bin = -maxBin; bin <= maxBin; bin++) {
      const here = product(bin);
      if (here < (threshold / 2) ** 2 || here < product(bin - 1) || here <= product(bin + 1)) continue;
      if (Math.max(powers[above(bin)], powers[below(bin)]) ** 2 <= MAX_IMBALANCE * here) peaks.push(bin);
    }
    return peaks
      .sort((a, b) => product(b) - product(a))
      .slice(0, MAX_LEADERS)
      .map(leaderAt);
  };
}

/** Where a parabola through three values one step apart peaks, in steps from the middle one, and within one step. */
export function vertex(before: number, middle: number, after: number): number {
  const bend = 2 * middle - before - after;
  return bend > 0 ? Math.max(-1, Math.min(1, (after - before) / (2 * bend))) : 0;
}
