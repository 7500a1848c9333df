// The 1000 Hz around the pilot as complex baseband, by digital down-conversion. The search for frames sees no more.
import { lowPass } from '../../../dsp/filter.js';
import { Downconverter } from '../../../dsp/fir.js';
import { PILOT_HZ, PSK_SYMBOL, SAMPLE_RATE } from '../../modes.js';

/** Audio samples for each sample of the band. */
export const DECIMATION = 8;
/** The band's sample rate in hertz, and the length of a PSK symbol in its samples. */
export const BAND_RATE = SAMPLE_RATE / DECIMATION;
export const BAND_SYMBOL = PSK_SYMBOL / DECIMATION;

/** The filter is flat for 280 Hz each way, which holds the pilot however it is mistuned. */
export function createPilotBand(): Downconverter {
  const taps = lowPass(8 * DECIMATION + 1, 0.5 / DECIMATION, 5.5);
  return new Downconverter({ taps, factor: DECIMATION, frequency: PILOT_HZ / SAMPLE_RATE });
}
