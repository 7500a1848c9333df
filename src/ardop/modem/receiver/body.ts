// From a frame's audio to soft decisions: matched filters, at the timing and the clock that the symbols show.
import type { CarrierDetail } from '../../../dsp/demodulation/detail.js';
import { FilterBank } from '../../../dsp/demodulation/filter-bank.js';
import type { Soft } from '../../../dsp/demodulation/soft.js';
import { softFsk } from '../../../dsp/demodulation/soft-fsk.js';
import { fitLine, ripplesOf, timingOf } from '../../../dsp/demodulation/timing.js';
import type { History } from '../../../dsp/history.js';
import { createResampler } from '../../../dsp/resampler.js';
import { CENTRE_HZ, carrierHz, symbolsOf } from '../../modes.js';
import type { Layout } from '../../types.js';
import { softPsk } from './soft-psk.js';

/** The receiver's own rate, at which a symbol of 50 or 100 baud is a power of two samples long. */
export const AUDIO_RATE = 12_800;
/** The same for 600 baud. */
const FM_RATE = 9600;
/** The audio that is read before and after a body, in samples. It covers the worst clock error. */
export const MARGIN = 384;

/** What was heard of a body. */
export interface Body {
  /** One for each block, or one for the whole of a body that has none. */
  readonly softs: readonly Soft[];
  /** Where it ends, in samples of the audio. */
  readonly end: number;
  /** What the output of a filter is in white noise: this many times the audio's power. */
  readonly noiseGain: number;
  plots(): CarrierDetail[];
}

/** The samples of audio in a body. */
export function bodyLength({ signal, bytes }: Layout): number {
  return (symbolsOf(signal, bytes) * AUDIO_RATE) / signal.baud;
}

/** Demodulates the body that should begin at `start`. */
export function hearBody(history: History, start: number, layout: Layout, offsetHz: number): Body {
  const { modulation, baud, carriers } = layout.signal;
  const first = Math.floor(start) - MARGIN;
  const heard = history.read(first, new Float32Array(Math.ceil(bodyLength(layout)) + 2 * MARGIN));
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
  const timing = timingOf(bank, from, fitLine(ripplesOf(bank, from, carriers), bank.length));
  const outputs = bank.outputs(timing, carriers);
  const end = first + ((timing.start + bank.symbols * timing.period) * AUDIO_RATE) / rate;
  const noiseGain = ((isFsk ? bank.length : bank.length / 2) * rate) / AUDIO_RATE;

  if (!isFsk) {
    const softs = softPsk(outputs, modulation);
    const plots = (): CarrierDetail[] =>
      softs.map((soft, i) => ({
        hz: carrierHz(i, carriers),
        plot: 'constellation',
        points: soft.constellation().slice(),
      }));
    return { softs, end, noiseGain, plots };
  }
  const blocks = layout.mode?.blocks ?? 1;
  const size = outputs[0].length / blocks;
  const softs = Array.from({ length: blocks }, (_, i) => softFsk(outputs[0].subarray(i * size, (i + 1) * size)));
  return { softs, end, noiseGain, plots: () => [{ hz: CENTRE_HZ, plot: 'tones', points: new Float32Array() }] };
}
