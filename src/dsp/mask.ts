// Keeps a frame inside its bandwidth at 26 dB down (section 4), which the bare waveform does not: the first side lobe
// of a half-sine is only 23 dB down, and lies just outside.
import type { Samples } from '../core/arrays.js';
import { bandPass, wholeSignalFilter } from './filter.js';
import { type Carriers, carrierHz, SAMPLE_RATE } from '../winmor/modes.js';

/** How far past the outer carriers the filter is 6 dB down. Their main lobes end at 94 Hz. */
const CUTOFF_HZ = 108;
const TAPS = 255;
const BETA = 4;
/** A 4FSK frame ends at full amplitude, which would click. */
const RAMP_SAMPLES = 16;

const filters: ((audio: Float32Array) => Samples)[] = [];

/** Clips a frame in place at the pilot's amplitude (the note in section 6.1), and gives it filtered, at `level`. */
export function confine(audio: Samples, carriers: Carriers, level: number): Samples {
  const low = (carrierHz(0, carriers) - CUTOFF_HZ) / SAMPLE_RATE;
  const high = (carrierHz(carriers - 1, carriers) + CUTOFF_HZ) / SAMPLE_RATE;
  filters[carriers] ??= wholeSignalFilter(bandPass(TAPS, low, high, BETA));
  const confined = clip(filters[carriers](clip(audio, level)), 1);
  for (let i = 0; i < RAMP_SAMPLES; i++)
    confined[confined.length - 1 - i] *= Math.sin((Math.PI * i) / (2 * RAMP_SAMPLES));
  return confined;
}

function clip(audio: Samples, gain: number): Samples {
  for (let i = 0; i < audio.length; i++) audio[i] = gain * Math.max(-1, Math.min(1, audio[i]));
  return audio;
}
