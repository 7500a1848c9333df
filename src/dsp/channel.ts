import type { Samples } from '../core/arrays.js';
import { chain } from '../core/chain.js';
import { checkChoice, checkInteger, checkNumber, checkObject } from '../core/check.js';
import { createRandom } from '../core/random.js';
import type { Stage } from '../core/stage.js';
import { FADINGS, type Fading } from './fading.js';
import { createPropagation } from './propagation.js';
import { createResampler } from './resampler.js';
import { appendSamples, checkSamples } from './samples.js';

/** Options of {@link createChannel}. An impairment that is left out does not happen. */
export interface ChannelOptions {
  /** In hertz, from 6000 to 384,000. */
  readonly sampleRate: number;
  /** Chooses the noise and the fading: 0 to 2³² − 1, and 1 by default. */
  readonly seed?: number;
  /** Adds white noise whose power in 3 kHz is this many decibels below `signalPower`. */
  readonly snrDb?: number;
  /** The mean power that `snrDb` refers to. The default of 0.5 is that of a sine wave at full scale. */
  readonly signalPower?: number;
  /** Shifts every frequency up, as a mistuned single-sideband radio does. */
  readonly offsetHz?: number;
  /** How fast that shift grows. */
  readonly driftHzPerSecond?: number;
  /** How fast the receiver's sample clock runs, in parts per million. Above zero, more samples come out than go in. */
  readonly clockPpm?: number;
  /** Two paths of equal mean power that fade independently (Watterson's model). Their mean gain together is 1. */
  readonly fading?: Fading;
}

type AudioStage = Stage<Float32Array, Samples>;

/** The bandwidth in which HF work states noise. */
export const NOISE_BANDWIDTH_HZ = 3000;

/**
 * A simulated HF channel: fading, mistuning, clock error and noise, in that order. Without `clockPpm`, each push gives
 * as many samples as it takes. Fading or mistuning delays the signal by 4 ms, and `flush` gives that tail.
 */
export function createChannel(options: ChannelOptions): Stage<Float32Array, Samples> {
  const { sampleRate, seed = 1, snrDb, signalPower = 0.5, fading } = checkObject('options', options);
  const { offsetHz = 0, driftHzPerSecond = 0, clockPpm = 0 } = options;
  checkNumber('sampleRate', sampleRate, 6000, 384_000);
  checkInteger('seed', seed, 0, 0xffffffff);
  if (snrDb !== undefined) checkNumber('snrDb', snrDb, -100, 200);
  checkNumber('signalPower', signalPower, 0, 1e12);
  checkNumber('offsetHz', offsetHz, -1000, 1000);
  checkNumber('driftHzPerSecond', driftHzPerSecond, -100, 100);
  checkNumber('clockPpm', clockPpm, -10_000, 10_000);
  if (fading !== undefined) checkChoice('fading', fading, Object.keys(FADINGS));

  const stages: AudioStage[] = [];
  if (fading || offsetHz || driftHzPerSecond) {
    stages.push(createPropagation({ sampleRate, seed, offsetHz, driftHzPerSecond, fading }));
  }
  if (clockPpm) stages.push(createResampler({ from: sampleRate, to: sampleRate * (1 + clockPpm / 1e6) }));
  const noiseInBand = snrDb === undefined ? 0 : signalPower / 10 ** (snrDb / 10);
  stages.push(createNoise(Math.sqrt((noiseInBand * sampleRate) / 2 / NOISE_BANDWIDTH_HZ), seed));

  const channel = stages.reduce((before, stage) => chain(before, stage));
  return { push: (samples) => channel.push(checkSamples('samples', samples)), flush: channel.flush };
}

function createNoise(deviation: number, seed: number): AudioStage {
  const none = new Float32Array();
  let random = createRandom(seed);
  return {
    push(samples) {
      const noisy = appendSamples(none, samples);
      if (deviation > 0) for (let i = 0; i < noisy.length; i++) noisy[i] += deviation * random.gaussian();
      return noisy;
    },
    flush() {
      random = createRandom(seed);
      return none;
    },
  };
}
