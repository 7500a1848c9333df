// Soft decisions for trellis-coded PSK: appendix B's decoder first, and per-survivor processing if that is not enough.
// Repeats are added by maximal-ratio combining.
import type { Samples } from '../../../core/arrays.js';
import { joinSymbols, splitSymbols } from '../../../core/symbols.js';
import {
  BADLY,
  byteReliability,
  type Doubts,
  isHit,
  patternsOf,
  type Reading,
  type Soft,
  trustedOf,
} from '../../../dsp/demodulation/soft.js';
import { dot, measureDrift, removeDrift, timesConjugate, trackGain } from '../../../dsp/demodulation/tracking.js';
import { BLOCK_LAYOUTS, type PskModulation } from '../../modes.js';
import { phasesOf, phasorsOf, stepsOfSymbols } from '../../trellis-code.js';
import { advancesOf, decodeAdvances } from '../../trellis-plain.js';
import { amplitudesOf, coherentOf, evidenceOf, measureLevels } from './psk-statistics.js';
import { PathList } from './trellis-list.js';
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
/** Symbols in each sum that measures the tuning error, which may then be up to 5 Hz. */
const DRIFT_SPAN = 6;

/** The soft decisions for the output of a carrier's filter, the reference symbol first. */
export function softPsk(outputs: Float32Array, modulation: PskModulation, trust?: Float32Array): SoftPsk {
  const { signal, noise } = measureLevels(trustedOf(outputs, trust));
  const scale = 1 / Math.sqrt(noise);
  const samples = new Float32Array(outputs.length);
  for (let i = 0; i < samples.length; i++) samples[i] = outputs[i] * scale;
  return new SoftPsk(modulation, samples, amplitudesOf(samples, signal / noise, trust), { signal, noise, trust });
}

/** A carrier's complex samples in noise of power 1, and the amplitude that the signal has in each. */
export class SoftPsk implements Soft {
  readonly signal: number;
  readonly noise: number;
  readonly isFeeble: boolean;
  readonly isHit: boolean;
  readonly trust: Float32Array | undefined;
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
    levels: Pick<SoftPsk, 'signal' | 'noise' | 'trust'>,
  ) {
    this.signal = levels.signal;
    this.noise = levels.noise;
    this.trust = levels.trust;
    this.isHit = isHit(levels.trust, BADLY);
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
    yield this.firstReading();
    yield this.bestReading();
  }

  /** The first reading, though wrong in places, shows the tuning error and whether a longer memory would do better. */
  bestReading(): Required<Reading> {
    if (this.best) return this.best;
    const steps = this.stepsOf(this.firstReading().bytes);
    const tuned = this.tuned(this.weighted, this.phasorsOf(steps));
    const [short, long] = [SHORT_MEMORY, LONG_MEMORY].map((memory) => evidenceOf(tuned, steps, 0, this.phases, memory));
    const { symbols, margins } = decodeSurvivors(
      tuned,
      this.phases,
      long > short ? STEADY_MEMORY : FADING_MEMORY,
      this.trust,
    );
    this.best = {
      bytes: joinSymbols(symbols, this.symbolBits),
      reliability: byteReliability(margins, this.symbolBits),
    };
    return this.best;
  }

  doubts(): Doubts {
    const paths = new PathList(this.coherent(this.weighted), this.phases);
    return {
      bytes: joinSymbols(paths.symbols, this.symbolBits),
      patterns: patternsOf(paths.changes(), this.symbolBits),
    };
  }

  /** The samples over the gain that the best reading shows. */
  constellation(): Samples {
    return this.coherent(this.samples).map((value, i) => value / this.amplitudes[i >> 1]);
  }

  evidence(bytes: Uint8Array, from = 0): number {
    const steps = this.stepsOf(bytes);
    const isWhole = 2 * steps.length + 2 === this.samples.length;
    const samples = isWhole ? this.tuned(this.weighted, this.phasorsOf(steps)) : this.weighted;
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
    const trust = this.trust?.map((own, i) => Math.max(own, earlier.trust?.[i] ?? 1));
    return new SoftPsk(this.modulation, samples, amplitudes, { ...this, trust });
  }

  private readPlainly(): Reading {
    const { advances, weights } = advancesOf(this.samples, this.phases);
    return { bytes: joinSymbols(decodeAdvances(advances, this.phases, weights), this.symbolBits) };
  }

  private firstReading(): Reading {
    this.first ??= {
      bytes: joinSymbols(
        decodeSurvivors(this.weighted, this.phases, FIRST_MEMORY, this.trust).symbols,
        this.symbolBits,
      ),
    };
    return this.first;
  }

  private stepsOf(bytes: Uint8Array): Uint8Array {
    return stepsOfSymbols(splitSymbols(bytes, this.symbolBits));
  }

  /** Samples without the tuning error that they have if these phasors were sent. */
  private tuned(samples: Float32Array, sent: Float32Array): Float32Array {
    return removeDrift(samples, measureDrift(timesConjugate(this.weighted, sent), DRIFT_SPAN));
  }

  /** Samples without the tuning error and the phase that the best reading shows. */
  private coherent(samples: Float32Array): Samples {
    const sent = this.phasorsOf(this.stepsOf(this.bestReading().bytes));
    return coherentOf(this.tuned(samples, sent), sent);
  }

  private phasorsOf(steps: Uint8Array): Float32Array {
    const phasors = phasorsOf(this.phases);
    const sent = new Float32Array(this.weighted.length);
    for (let i = 0, phase = 0; i <= steps.length; i++) {
      if (i > 0) phase = (phase + steps[i - 1]) % this.phases;
      sent[2 * i] = phasors[2 * phase];
      sent[2 * i + 1] = phasors[2 * phase + 1];
    }
    return sent;
  }
}
