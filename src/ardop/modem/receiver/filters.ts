// From a frame's audio to its symbols: matched filters, at the timing and the clock that the symbols show.
import { FilterBank } from '../../../dsp/demodulation/filter-bank.js';
import { fitLine, ripplesOf, timingOf } from '../../../dsp/demodulation/timing.js';
import type { History } from '../../../dsp/history.js';
import { cleanAudio } from '../../../dsp/interference/index.js';
import { weighSymbols } from '../../../dsp/interference/weights.js';
import { createResampler } from '../../../dsp/resampler.js';
import { carrierHz, symbolsOf } from '../../modes.js';
import type { Layout } from '../../types.js';
import type { Symbols } from './psk-track.js';

/** The receiver's own rate, at which a symbol of 50 or 100 baud is a power of two samples long. */
export const AUDIO_RATE = 12_800;
/** The same for 600 baud. */
const FM_RATE = 9600;
/** The audio that is read before and after a body, in samples. It covers the worst clock error. */
export const MARGIN = 384;

/** The outputs of a body's matched filters. */
export interface Filtered {
  /** Lowest first. */
  readonly carriers: readonly Symbols[];
  /** Where the body ends, in samples of the audio. */
  readonly end: number;
  /** The power of an output in white noise, over that of the audio. It is unknown once the symbols are weighed. */
  readonly noiseGain?: number;
}

/** The samples of audio in a body. */
export function bodyLength({ signal, bytes }: Layout): number {
  return (symbolsOf(signal, bytes) * AUDIO_RATE) / signal.baud;
}

/** With the header's timing; with the timing and the clock that the symbols show; or with interference taken out too. */
export type Effort = 'as announced' | 'timed' | 'cleaned';

/** Filters the body that should begin at `start`. */
export function filterBody(
  history: History,
  start: number,
  layout: Layout,
  offsetHz: number,
  effort: Effort,
): Filtered {
  const { modulation, baud, carriers } = layout.signal;
  // A tone that was there before the body is the more surely another station's.
  const lead = effort === 'cleaned' ? AUDIO_RATE / 2 : MARGIN;
  const first = Math.floor(start) - lead;
  const heard = history.read(first, new Float32Array(lead + Math.ceil(bodyLength(layout)) + MARGIN));
  const blanking = effort === 'cleaned' && cleanAudio(heard, { sampleRate: AUDIO_RATE, from: lead });
  const rate = baud === 600 ? FM_RATE : AUDIO_RATE;
  const audio = rate === AUDIO_RATE ? heard : createResampler({ from: AUDIO_RATE, to: rate }).push(heard);
  const isFsk = modulation === '4FSK';
  const bank = new FilterBank(audio, {
    kind: isFsk ? '4fsk' : 'psk',
    length: rate / baud,
    symbols: symbolsOf(layout.signal, layout.bytes),
    frequency: (carrierHz(carriers >> 1, carriers) + offsetHz) / rate,
  });
  const from = ((start - first) * rate) / AUDIO_RATE;
  const timing =
    effort === 'as announced'
      ? { start: from, period: bank.length }
      : timingOf(bank, from, fitLine(ripplesOf(bank, from, carriers), bank.length));
  const end = first + ((timing.start + bank.symbols * timing.period) * AUDIO_RATE) / rate;
  // 600 baud leaves no free frequencies at which to measure each symbol's noise.
  if (blanking && baud !== 600) return { carriers: weighSymbols(bank, timing, carriers, blanking), end };
  const noiseGain = ((isFsk ? bank.length : bank.length / 2) * rate) / AUDIO_RATE;
  return { carriers: bank.outputs(timing, carriers).map((outputs) => ({ outputs })), end, noiseGain };
}
