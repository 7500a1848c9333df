// Frequency modulation and its inverse, on IQ samples: I and Q by turns.
import type { Samples } from '../core/arrays.js';
import { checkNumber, checkObject } from '../core/check.js';
import { renewing, type Stage } from '../core/stage.js';
import { appendSamples, checkIq, checkSamples, finiteSamples } from './samples.js';

/** Options of {@link createFmModulator} and {@link createFmDiscriminator}. All are in hertz. */
export interface FmOptions {
  /** The rate of both the baseband and the IQ samples. */
  readonly sampleRate: number;
  /** How far a baseband value of 1 moves the carrier. */
  readonly deviationHz: number;
  /** Where the carrier is. Default 0. */
  readonly offsetHz?: number;
}

/** The deviation and the offset, in radians a sample. */
function anglesOf(options: FmOptions): { deviation: number; offset: number } {
  const { sampleRate, deviationHz, offsetHz = 0 } = checkObject('options', options);
  const scale = (2 * Math.PI) / checkNumber('sampleRate', sampleRate, 1000, 1e8);
  return {
    deviation: scale * checkNumber('deviationHz', deviationHz, 1, sampleRate / 2),
    offset: scale * checkNumber('offsetHz', offsetHz, -sampleRate / 2, sampleRate / 2),
  };
}

/** Turns baseband into a carrier of amplitude 1, with one I and one Q for each sample. */
export function createFmModulator(options: FmOptions): Stage<Float32Array, Samples> {
  const { deviation, offset } = anglesOf(options);
  return renewing(() => {
    let held = 0;
    return {
      push(samples) {
        const baseband = finiteSamples(checkSamples('samples', samples));
        const iq = new Float32Array(2 * baseband.length);
        let phase = held;
        for (let i = 0; i < baseband.length; i++) {
          phase += offset + deviation * baseband[i];
          phase -= 2 * Math.PI * Math.floor(phase / (2 * Math.PI) + 0.5);
          iq[2 * i] = Math.cos(phase);
          iq[2 * i + 1] = Math.sin(phase);
        }
        held = phase;
        return iq;
      },
      flush: () => new Float32Array(),
    };
  });
}

/**
 * Turns IQ samples into baseband: the angle from each sample to the next. It has no filter, so the input should hold
 * one signal only. The first sample, and any of amplitude 0, give 0.
 */
export function createFmDiscriminator(options: FmOptions): Stage<Float32Array, Samples> {
  const { deviation, offset } = anglesOf(options);
  const [cos, sin] = [Math.cos(offset), Math.sin(offset)];
  return renewing(() => {
    let last = new Float32Array(2);
    return {
      push(samples) {
        const iq = appendSamples(last, checkIq(samples));
        const baseband = new Float32Array(samples.length / 2);
        for (let i = 0, at = 0; i < baseband.length; i++, at += 2) {
          const re = iq[at + 2] * iq[at] + iq[at + 3] * iq[at + 1];
          const im = iq[at + 3] * iq[at] - iq[at + 2] * iq[at + 1];
          if (re !== 0 || im !== 0) baseband[i] = Math.atan2(im * cos - re * sin, re * cos + im * sin) / deviation;
        }
        last = iq.slice(-2);
        return baseband;
      },
      flush: () => new Float32Array(),
    };
  });
}
