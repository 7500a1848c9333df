// What a band and a radio add to a signal: noise, other stations, lightning and automatic gain control.
import type { Samples } from '../core/arrays.js';
import { checkNumber, checkObject } from '../core/check.js';
import { createRandom } from '../core/random.js';
import { renewing, type Stage } from '../core/stage.js';
import { createKey, DEFAULT_WPM } from './morse.js';
import { appendSamples } from './samples.js';

/** A steady carrier. */
export interface CarrierInterference {
  /** Its frequency as it is heard, up to half the sample rate. */
  readonly hz: number;
  /** Its power over `signalPower`. */
  readonly db: number;
}

/** A carrier that is keyed with a text again and again. `db` holds while the key is down. */
export interface MorseInterference extends CarrierInterference {
  /** Words a minute: 5 to 60, and 20 by default. */
  readonly wpm?: number;
  /** By default, a general call. */
  readonly text?: string;
}

/** Bursts of white noise that come at random (a Poisson process), start at once and decay exponentially. */
export interface StaticCrashes {
  /** On average. */
  readonly perSecond: number;
  /** The power below 4 kHz at which each starts, over `signalPower`. */
  readonly db: number;
  /** The time in which the amplitude falls by the factor e: 20 by default. */
  readonly decayMs?: number;
}

/** A gain control that holds peaks at half of full scale. It attacks at once, and recovers exponentially. */
export interface GainControl {
  /** The time in which the gain rises by the factor e. */
  readonly decayMs: number;
}

/** What all impairments of one channel share. */
export interface Medium {
  readonly sampleRate: number;
  readonly seed: number;
  readonly signalPower: number;
}

/** A part of a channel. */
export type AudioStage = Stage<Float32Array, Samples>;

/** The bandwidth in which HF work states noise. */
export const NOISE_BANDWIDTH_HZ = 3000;

/** At 8000 samples a second, this is all of a crash. */
const CRASH_BANDWIDTH_HZ = 4000;
const GENERAL_CALL = 'CQ CQ CQ DE N0CALL N0CALL K';
const AGC_PEAK = 0.5;
/** Audio that is weaker than this is not brought up any further. */
const AGC_THRESHOLD = 1e-4;

/** Adds white noise. */
export function createNoise(medium: Medium, snrDb: number | undefined): AudioStage {
  const deviation =
    snrDb === undefined ? 0 : deviationOf(medium, -checkNumber('snrDb', snrDb, -100, 200), NOISE_BANDWIDTH_HZ);
  return inPlace(() => {
    const random = createRandom(medium.seed);
    return (audio) => {
      if (deviation > 0) for (let i = 0; i < audio.length; i++) audio[i] += deviation * random.gaussian();
    };
  });
}

/** Adds a steady carrier. */
export function createCarrier(medium: Medium, carrier: CarrierInterference): AudioStage {
  return createTone(medium, 'carrier', checkObject('carrier', carrier), () => 1);
}

/** Adds Morse. */
export function createMorse(medium: Medium, morse: MorseInterference): AudioStage {
  const { text = GENERAL_CALL, wpm = DEFAULT_WPM } = checkObject('morse', morse);
  return createTone(medium, 'morse', morse, createKey(text, wpm));
}

/** Adds static crashes. */
export function createCrashes(medium: Medium, crashes: StaticCrashes): AudioStage {
  const { perSecond, db, decayMs = 20 } = checkObject('crashes', crashes);
  const chance = checkNumber('crashes.perSecond', perSecond, 0, 1000) / medium.sampleRate;
  const onset = deviationOf(medium, checkNumber('crashes.db', db, -100, 100), CRASH_BANDWIDTH_HZ) ** 2;
  const decay = decayOf(medium, checkNumber('crashes.decayMs', decayMs, 0.1, 10_000)) ** 2;
  return inPlace(() => {
    const random = createRandom((medium.seed ^ 0x85ebca6b) >>> 0);
    const wait = (): number => -Math.log(random.float()) / chance;
    const state = Float64Array.of(0, wait());
    return (audio) => {
      let [variance, until] = state;
      for (let i = 0; i < audio.length; i++, until--, variance *= decay) {
        for (; until <= 0; until += wait()) variance += onset;
        if (variance > 1e-12 * onset) audio[i] += Math.sqrt(variance) * random.gaussian();
        else variance = 0;
      }
      state.set([variance, until]);
    };
  });
}

/** Divides by the output of a peak detector. */
export function createGainControl(medium: Medium, agc: GainControl): AudioStage {
  const decay = decayOf(medium, checkNumber('agc.decayMs', checkObject('agc', agc).decayMs, 1, 10_000));
  return inPlace(() => {
    let held = 0;
    return (audio) => {
      let peak = held;
      for (let i = 0; i < audio.length; i++) {
        peak = Math.max(Math.abs(audio[i]), decay * peak, AGC_THRESHOLD);
        audio[i] *= AGC_PEAK / peak;
      }
      held = peak;
    };
  });
}

/** The seed chooses the phase, and where in its text a keyed tone starts. */
function createTone(
  medium: Medium,
  name: string,
  { hz, db }: CarrierInterference,
  key: (time: number) => number,
): AudioStage {
  const { sampleRate, seed, signalPower } = medium;
  checkNumber(`${name}.hz`, hz, 0, sampleRate / 2);
  const amplitude = Math.sqrt(2 * signalPower * 10 ** (checkNumber(`${name}.db`, db, -100, 100) / 10));
  const start = 1000 * createRandom((seed ^ 0xc2b2ae35) >>> 0).float();
  return inPlace(() => {
    let count = 0;
    return (audio) => {
      for (let i = 0; i < audio.length; i++, count++) {
        const time = start + count / sampleRate;
        const turns = hz * time;
        audio[i] += amplitude * key(time) * Math.sin(2 * Math.PI * (turns - Math.floor(turns)));
      }
    };
  });
}

/** A stage that changes a copy of each chunk, and holds nothing back. */
function inPlace(start: () => (audio: Samples) => void): AudioStage {
  return renewing(() => {
    const change = start();
    return {
      push(samples) {
        const audio = appendSamples(new Float32Array(), samples);
        change(audio);
        return audio;
      },
      flush: () => new Float32Array(),
    };
  });
}

/** The deviation of white noise whose power in some bandwidth is `db` above the signal's. */
function deviationOf({ sampleRate, signalPower }: Medium, db: number, bandwidthHz: number): number {
  return Math.sqrt(((signalPower / 10 ** (-db / 10)) * sampleRate) / 2 / bandwidthHz);
}

/** What is left after one sample of an amplitude with some time constant. */
function decayOf({ sampleRate }: Medium, decayMs: number): number {
  return Math.exp(-1000 / (decayMs * sampleRate));
}
