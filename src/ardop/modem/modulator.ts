// Frames to audio.
import type { Samples } from '../../core/arrays.js';
import { checkInteger, checkNumber, checkObject } from '../../core/check.js';
import { bandPass, wholeSignalFilter } from '../../dsp/filter.js';
import { encodeFrame } from '../frame.js';
import { type Bandwidth, CENTRE_HZ, FSK_AMPLITUDE, LEADER_SYMBOLS, SAMPLE_RATE } from '../modes.js';
import { type Frame, type Layout, layoutOf } from '../types.js';
import { synthesize } from './waveform.js';

/** Options of {@link modulate}. */
export interface ModulateOptions {
  /** The leader's symbols of 20 ms, its sync symbol included: 5 to 50, and 12 by default. */
  readonly leaderSymbols?: number;
  /**
   * The header's amplitude, up to 0.9. No mode clips at the default of 0.45. Above it the peaks of the wider modes are
   * clipped before the filter, which buys mean power with some distortion.
   */
  readonly level?: number;
}

/** The audio of one frame, at 12,000 Hz. */
export function modulate(frame: Frame, options: ModulateOptions = {}): Samples {
  const { leaderSymbols = LEADER_SYMBOLS.usual, level = 0.45 } = checkObject('options', options);
  checkInteger('leaderSymbols', leaderSymbols, LEADER_SYMBOLS.least, LEADER_SYMBOLS.most);
  checkNumber('level', level, 0, 0.9);
  const wire = encodeFrame(frame);
  const { signal } = layoutOf(wire[0]) as Layout;
  const audio = clip(synthesize(wire, signal, leaderSymbols), level / FSK_AMPLITUDE, 0.9);
  return clip(signal.baud === 600 ? audio : filterFor(signal.bandwidth)(audio), 1, 1);
}

function clip(audio: Samples, gain: number, peak: number): Samples {
  for (let i = 0; i < audio.length; i++) audio[i] = Math.max(-peak, Math.min(peak, gain * audio[i]));
  return audio;
}

/**
 * The bare waveform is too wide for section 2.2: a half-sine's first side lobe is only 23 dB down, and one carrier's
 * main lobe spans 300 Hz. For each bandwidth: how far from the centre the filter is 6 dB down, its length, and the share
 * of the signal that bypasses it. At 200 Hz it cuts into the symbols, and so takes off no more than it must. The outer
 * tones of 600 baud lie 1800 Hz apart and are each 1200 Hz wide, so those FM modes go unfiltered.
 */
const FILTERS: Readonly<Record<Bandwidth, readonly [reachHz: number, taps: number, bypass: number]>> = {
  200: [95, 2001, 0.15],
  500: [235, 601, 0],
  1000: [470, 301, 0],
  2000: [940, 301, 0],
};
const filters: ((audio: Float32Array) => Samples)[] = [];

function filterFor(bandwidth: Bandwidth): (audio: Float32Array) => Samples {
  const [reach, length, bypass] = FILTERS[bandwidth];
  const edge = (side: number): number => (CENTRE_HZ + side * reach) / SAMPLE_RATE;
  filters[bandwidth] ??= wholeSignalFilter(
    bandPass(length, edge(-1), edge(1), 2).map((tap, i) => (1 - bypass) * tap + (i === length >> 1 ? bypass : 0)),
  );
  return filters[bandwidth];
}
