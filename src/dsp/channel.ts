import type { Samples } from '../core/arrays.js';
import { chain } from '../core/chain.js';
import { checkBoolean, checkChoice, checkInteger, checkNumber, checkObject } from '../core/check.js';
import type { Stage } from '../core/stage.js';
import { FADINGS, type Fading } from './fading.js';
import {
  type AudioStage,
  type CarrierInterference,
  createCarrier,
  createCrashes,
  createGainControl,
  createMorse,
  createNoise,
  type GainControl,
  type MorseInterference,
  type StaticCrashes,
} from './impairments.js';
import { createPropagation } from './propagation.js';
import { createResampler } from './resampler.js';
import { checkSamples } from './samples.js';

export { NOISE_BANDWIDTH_HZ } from './impairments.js';

/** Options of {@link createChannel}. An impairment that is left out does not happen. */
export interface ChannelOptions {
  /** In hertz, from 6000 to 384,000. */
  readonly sampleRate: number;
  /** Chooses all that is random: 0 to 2³² − 1, and 1 by default. */
  readonly seed?: number;
  /** Adds white noise whose power in 3 kHz is this many decibels below `signalPower`. */
  readonly snrDb?: number;
  /** The mean power that `snrDb` and each `db` refer to. The default of 0.5 is that of a sine wave at full scale. */
  readonly signalPower?: number;
  /** Shifts every frequency up, as a mistuned single-sideband radio does. */
  readonly offsetHz?: number;
  /** How fast that shift grows. */
  readonly driftHzPerSecond?: number;
  /** How fast the receiver's sample clock runs, in parts per million. Above zero, more samples come out than go in. */
  readonly clockPpm?: number;
  /** Two paths of equal mean power that fade independently (Watterson's model). Their mean gain together is 1. */
  readonly fading?: Fading;
  /** Mirrors the spectrum about 1500 Hz, as a radio on the other sideband does once it is tuned in. */
  readonly wrongSideband?: boolean;
  /** Adds a steady carrier. */
  readonly carrier?: CarrierInterference;
  /** Adds a station that sends Morse. */
  readonly morse?: MorseInterference;
  /** Adds static crashes. */
  readonly crashes?: StaticCrashes;
  /** Passes all of it through the receiver's automatic gain control. */
  readonly agc?: GainControl;
}

/**
 * A simulated HF channel: fading, sideband, mistuning, clock error, interference, noise and gain control, in that order.
 * Without `clockPpm`, each push gives as many samples as it takes. Any of the first three delays the signal by 4 ms,
 * and `flush` gives that tail.
 */
export function createChannel(options: ChannelOptions): Stage<Float32Array, Samples> {
  const { sampleRate, seed = 1, snrDb, signalPower = 0.5, fading } = checkObject('options', options);
  const {
    offsetHz = 0,
    driftHzPerSecond = 0,
    clockPpm = 0,
    wrongSideband = false,
    carrier,
    morse,
    crashes,
    agc,
  } = options;
  checkNumber('sampleRate', sampleRate, 6000, 384_000);
  checkInteger('seed', seed, 0, 0xffffffff);
  checkNumber('signalPower', signalPower, 0, 1e12);
  checkNumber('offsetHz', offsetHz, -1000, 1000);
  checkNumber('driftHzPerSecond', driftHzPerSecond, -100, 100);
  checkNumber('clockPpm', clockPpm, -10_000, 10_000);
  checkBoolean('wrongSideband', wrongSideband);
  if (fading !== undefined) checkChoice('fading', fading, Object.keys(FADINGS));

  const stages: AudioStage[] = [];
  if (fading || offsetHz || driftHzPerSecond || wrongSideband) {
    stages.push(createPropagation({ sampleRate, seed, offsetHz, driftHzPerSecond, fading, wrongSideband }));
  }
  if (clockPpm) stages.push(createResampler({ from: sampleRate, to: sampleRate * (1 + clockPpm / 1e6) }));
  const medium = { sampleRate, seed, signalPower };
  if (carrier !== undefined) stages.push(createCarrier(medium, carrier));
  if (morse !== undefined) stages.push(createMorse(medium, morse));
  if (crashes !== undefined) stages.push(createCrashes(medium, crashes));
  stages.push(createNoise(medium, snrDb));
  if (agc !== undefined) stages.push(createGainControl(medium, agc));

  const channel = stages.reduce((before, stage) => chain(before, stage));
  return { push: (samples) => channel.push(checkSamples('samples', samples)), flush: channel.flush };
}
