// The 500 Hz around the pilot as complex samples, which is all that the search for frames looks at.
import { lazy } from '../../../core/lazy.js';
import { lowPass } from '../../../dsp/filter.js';
import { FSK_SYMBOL, PILOT_HZ, PSK_SYMBOL, SAMPLE_RATE } from '../../modes.js';

/** Audio samples for each sample of the band. It is 3 whole cycles of the pilot, so no oscillator is needed. */
export const DECIMATION = 16;
/** The band's sample rate in hertz, and the lengths of the two kinds of symbol in its samples. */
export const BAND_RATE = SAMPLE_RATE / DECIMATION;
export const BAND_PSK_SYMBOL = PSK_SYMBOL / DECIMATION;
export const BAND_FSK_SYMBOL = FSK_SYMBOL / DECIMATION;
/** A sample of the band needs this much audio on either side. */
export const FILTER_REACH = 64;
/** The mean power of white noise in the band over its density: the filter droops at the edges. */
export const NOISE_SHARE = 0.89;

/** One side of the filter, from its middle outward, as cosine and sine parts in turn. */
const taps = /* @__PURE__ */ lazy(() => {
  const side = lowPass(2 * FILTER_REACH + 1, 0.5 / DECIMATION, 5.5).subarray(FILTER_REACH);
  return Float64Array.from({ length: 2 * side.length }, (_, i) => {
    const angle = (-2 * Math.PI * PILOT_HZ * (i >> 1)) / SAMPLE_RATE;
    return side[i >> 1] * (i & 1 ? Math.sin(angle) : Math.cos(angle));
  });
});

/** Fills `band` (I and Q in turn) from audio whose sample `FILTER_REACH` is the time of the first. */
export function toPilotBand(audio: Float32Array, band: Float32Array): Float32Array {
  const side = taps();
  for (let at = 0, middle = FILTER_REACH; at < band.length; at += 2, middle += DECIMATION) {
    let re = side[0] * audio[middle];
    let im = 0;
    for (let i = 1; i <= FILTER_REACH; i++) {
      re += side[2 * i] * (audio[middle + i] + audio[middle - i]);
      im += side[2 * i + 1] * (audio[middle + i] - audio[middle - i]);
    }
    band[at] = re;
    band[at + 1] = im;
  }
  return band;
}
