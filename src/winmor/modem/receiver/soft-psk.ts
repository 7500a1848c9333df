// Soft decisions for trellis-coded PSK.

import { byteReliability, DOUBT, NOISE_FLOOR, type Reading, type Soft } from '../../../dsp/demodulation/soft.js';
import {
  dot,
  meanOfNeighbours,
  measureDrift,
  removeDrift,
  timesConjugate,
  trackGain,
} from '../../../dsp/demodulation/tracking.js';
import { BLOCK_LAYOUTS, type PskModulation } from '../../modes.js';
import { joinSymbols, splitSymbols } from '../../symbols.js';
import { phasesOf, phasorsOf, stepsOfSymbols } from '../../trellis-code.js';
import { advancesOf, decodeAdvances } from '../../trellis-plain.js';
import { decodeSurvivors } from './trellis-survivor.js';

/** The memory of the survivors' references: at first, once the tuning error is known, and for fast fading. */
const FIRST_MEMORY = 0.8;
const STEADY_MEMORY = 0.94;
const FADING_MEMORY = 0.5;
/** The two memories with which a reading is weighed. */
const SHORT_MEMORY = 0.6;
const LONG_MEMORY = 0.85;
/** The energy of a symbol over the noise density at which nearly all blocks are lost. */
const FEEBLE = { '4psk': 1.1, '8psk': 3.8, '16psk': 16 };
/** The memory with which the amplitude is followed. */
const AMPLITUDE_MEMORY = 0.8;
/** Symbols in each sum that measures the tuning error, which may then be up to 5 Hz. */
const DRIFT_SPAN = 6;

/** The soft decisions for the output of a carrier's filter, the reference symbol first. */
export function softPsk(outputs: Float32Array, modulation: PskModulation): SoftPsk {
  const { signal, noise } = measureLevels(outputs);
  const scale = 1 / Math.sqrt(noise);
  const samples = new Float32Array(outputs.length);
  for (let i = 0; i < samples.length; i++) samples[i] = outputs[i] * scale;
  return new SoftPsk(modulation, samples, amplitudesOf(samples, signal / noise), { signal, noise });
}

/** A carrier's complex samples in noise of power 1, and the amplitude that the signal has in each. */
class SoftPsk implements Soft {
  readonly signal: number;
  readonly noise: number;
  readonly isFeeble: boolean;
  private readonly modulation: PskModulation;
  private readonly symbolBits: number;
  private readonly phases: number;
  private readonly samples: Float32Array;
  private readonly amplitudes: Float32Array;
  /** The samples on the scale of log-likelihoods, on which those in a fade count for little. */
  private readonly weighted: Float32Array;
  private readonly sums = new WeakMap<SoftPsk, SoftPsk | undefined>();
  private plain: Reading | undefined;
  private first: Reading | undefined;
  private best: Required<Reading> | undefined;

  constructor(
    modulation: PskModulation,
    samples: Float32Array,
    amplitudes: Float32Array,
    levels: Pick<Soft, 'signal' | 'noise'>,
  ) {
    this.signal = levels.signal;
    this.noise = levels.noise;
    this.isFeeble = dot(amplitudes, amplitudes) / amplitudes.length < FEEBLE[modulation];
    this.modulation = modulation;
    this.symbolBits = BLOCK_LAYOUTS[modulation].symbolBits;
    this.phases = phasesOf(modulation);
    this.samples = samples;
    this.amplitudes = amplitudes;
    this.weighted = new Float32Array(samples.length);
    for (let i = 0; i < samples.length; i++) this.weighted[i] = 2 * amplitudes[i >> 1] * samples[i];
  }

  *readings(): Iterable<Reading> {
    this.plain ??= this.readPlainly();
    yield this.plain;
    // Erasures are left for the best reading, where they do the most good.
    yield { bytes: this.firstReading().bytes };
    yield this.bestReading();
  }

  /** The first reading, though wrong in places, shows the tuning error and whether a longer memory would do better. */
  bestReading(): Required<Reading> {
    if (this.best) return this.best;
    const steps = this.stepsOf(this.firstReading().bytes);
    const tuned = this.tunedBy(steps);
    const [short, long] = [SHORT_MEMORY, LONG_MEMORY].map((memory) => evidenceOf(tuned, steps, 0, this.phases, memory));
    this.best = this.readSurvivors(tuned, long > short ? STEADY_MEMORY : FADING_MEMORY);
    return this.best;
  }

  evidence(bytes: Uint8Array, from = 0): number {
    const steps = this.stepsOf(bytes);
    const isWhole = 2 * steps.length + 2 === this.samples.length;
    const samples = isWhole ? this.tunedBy(steps) : this.weighted;
    const first = Math.ceil((8 * from) / this.symbolBits);
    const bits = [SHORT_MEMORY, LONG_MEMORY].map((memory) => evidenceOf(samples, steps, first, this.phases, memory));
    // The better of two tries is worth one bit less.
    return Math.max(...bits) - 1;
  }

  add(earlier: SoftPsk): SoftPsk | undefined {
    // A monitor that is unsure of the session asks for the same sum twice.
    if (!this.sums.has(earlier)) this.sums.set(earlier, this.sumWith(earlier));
    return this.sums.get(earlier);
  }

  /** The same symbols times each other's conjugates have no data left, which shows the phase between the receptions. */
  private sumWith(earlier: SoftPsk): SoftPsk | undefined {
    const drift = measureDrift(timesConjugate(earlier.samples, this.samples), DRIFT_SPAN);
    const old = removeDrift(earlier.samples, drift);
    const between = trackGain(timesConjugate(old, this.samples));
    const shared = this.amplitudes.map((amplitude, i) => amplitude * earlier.amplitudes[i]);
    const expected = dot(shared, shared);
    if (expected > 2 * shared.length && dot(between, between) < expected / 4) return undefined;

    const aligned = timesConjugate(old, between);
    const amplitudes = this.amplitudes.map((amplitude, i) => Math.hypot(amplitude, earlier.amplitudes[i]));
    const samples = this.samples.map((value, i) => {
      const size = Math.hypot(between[i & ~1], between[i | 1]) || 1;
      return (this.amplitudes[i >> 1] * value + (earlier.amplitudes[i >> 1] * aligned[i]) / size) / amplitudes[i >> 1];
    });
    return new SoftPsk(this.modulation, samples, amplitudes, this);
  }

  private readPlainly(): Reading {
    const { advances, weights } = advancesOf(this.samples, this.phases);
    return { bytes: joinSymbols(decodeAdvances(advances, this.phases, weights), this.symbolBits) };
  }

  private firstReading(): Reading {
    this.first ??= this.readSurvivors(this.weighted, FIRST_MEMORY);
    return this.first;
  }

  private readSurvivors(samples: Float32Array, memory: number): Required<Reading> {
    const { symbols, margins } = decodeSurvivors(samples, this.phases, memory);
    return { bytes: joinSymbols(symbols, this.symbolBits), reliability: byteReliability(margins, this.symbolBits) };
  }

  private stepsOf(bytes: Uint8Array): Uint8Array {
    return stepsOfSymbols(splitSymbols(bytes, this.symbolBits));
  }

  /** The weighted samples without the tuning error that they have if these steps were sent. */
  private tunedBy(steps: Uint8Array): Float32Array {
    const phasors = phasorsOf(this.phases);
    const sent = new Float32Array(this.weighted.length);
    for (let i = 0, phase = 0; i <= steps.length; i++) {
      if (i > 0) phase = (phase + steps[i - 1]) % this.phases;
      sent[2 * i] = phasors[2 * phase];
      sent[2 * i + 1] = phasors[2 * phase + 1];
    }
    return removeDrift(this.weighted, measureDrift(timesConjugate(this.weighted, sent), DRIFT_SPAN));
  }
}

/**
 * The signal's power changes little from one symbol to the next, even as it fades, so the steps in power come from the
 * noise: their mean square is 2N² + 4SN.
 */
function measureLevels(outputs: Float32Array): { signal: number; noise: number } {
  const count = outputs.length / 2;
  let total = Number.MIN_VALUE / NOISE_FLOOR;
  let steps = 0;
  for (let i = 0, before = 0; i < count; i++) {
    const power = outputs[2 * i] ** 2 + outputs[2 * i + 1] ** 2;
    total += power / count;
    if (i > 0) steps += (power - before) ** 2 / (count - 1);
    before = power;
  }
  const signal = Math.max(Math.sqrt(Math.max(0, total ** 2 - steps / 2)), 0.2 * total);
  return { signal, noise: Math.max(total - signal, NOISE_FLOOR * total) };
}

/** The local amplitude, drawn toward the frame's mean as far as its changes could be noise alone. */
function amplitudesOf(samples: Float32Array, snr: number): Float32Array {
  const excess = new Float32Array(samples.length / 2);
  for (let i = 0; i < excess.length; i++) excess[i] = samples[2 * i] ** 2 + samples[2 * i + 1] ** 2 - 1 - snr;
  const local = meanOfNeighbours(excess, AMPLITUDE_MEMORY, 1);
  const trust = Math.max(0, Math.min(1, dot(excess, local) / dot(local, local))) || 0;
  for (let i = 0; i < local.length; i++) local[i] = Math.sqrt(Math.max(snr + trust * local[i], 0.02 * snr, 0.05));
  return local;
}

/** Sums, from step `first` on, the bits by which each step beats a random one, given only the symbols before it. */
function evidenceOf(samples: Float32Array, steps: Uint8Array, first: number, phases: number, memory: number): number {
  const phasors = phasorsOf(phases);
  let bits = 0;
  let re = memory * samples[0];
  let im = memory * samples[1];
  for (let i = 0; i < steps.length; i++) {
    const sampleRe = samples[2 * i + 2];
    const sampleIm = samples[2 * i + 3];
    const nextRe = re * phasors[2 * steps[i]] - im * phasors[2 * steps[i] + 1] + sampleRe;
    const nextIm = re * phasors[2 * steps[i] + 1] + im * phasors[2 * steps[i]] + sampleIm;
    if (i >= first) {
      const length = Math.sqrt(nextRe * nextRe + nextIm * nextIm);
      const powers = re * re + im * im + sampleRe * sampleRe + sampleIm * sampleIm;
      const alongRe = 2 * (sampleRe * re + sampleIm * im);
      const alongIm = 2 * (sampleIm * re - sampleRe * im);
      let odds = 0;
      for (let step = 0; step < phases; step++) {
        const gain =
          Math.sqrt(Math.abs(powers + alongRe * phasors[2 * step] + alongIm * phasors[2 * step + 1])) - length;
        if (gain > -12) odds += Math.exp(gain);
      }
      bits += Math.log2(DOUBT + ((1 - DOUBT) * phases) / Math.max(1, odds));
    }
    re = memory * nextRe;
    im = memory * nextIm;
  }
  return bits;
}
