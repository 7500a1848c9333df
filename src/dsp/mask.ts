// Keeps a transmission inside its bandwidth: clipping, and then a windowed-sinc band-pass filter.
import type { Samples } from '../core/arrays.js';
import { bandPass, wholeSignalFilter } from './filter.js';

/** Where a mask is 6 dB down, in hertz. */
export interface Mask {
  readonly sampleRate: number;
  readonly lowHz: number;
  readonly highHz: number;
}

/** How far the filter reaches each way, and its Kaiser window. Together they give edges 80 Hz wide. */
const REACH_SECONDS = 0.016;
const BETA = 4;
/** An FSK frame ends at full amplitude, which would click. */
const RAMP_SECONDS = 0.002;

/** Makes a function that clips a frame in place at the amplitude 1, and gives it filtered, at `level`. */
export function createMask({ sampleRate, lowHz, highHz }: Mask): (audio: Samples, level: number) => Samples {
  const taps = 2 * Math.round(REACH_SECONDS * sampleRate) - 1;
  const filter = wholeSignalFilter(bandPass(taps, lowHz / sampleRate, highHz / sampleRate, BETA));
  const ramp = Math.round(RAMP_SECONDS * sampleRate);
  return (audio, level) => {
    const confined = clip(filter(clip(audio, level)), 1);
    for (let i = 0; i < ramp; i++) confined[confined.length - 1 - i] *= Math.sin((Math.PI * i) / (2 * ramp));
    return confined;
  };
}

function clip(audio: Samples, gain: number): Samples {
  for (let i = 0; i < audio.length; i++) audio[i] = gain * Math.max(-1, Math.min(1, audio[i]));
  return audio;
}
