import type { Samples } from '../core/arrays.js';
import { renewing, type Stage } from '../core/stage.js';
import { createPathGain, FADINGS, type Fading } from './fading.js';
import { kaiser } from './filter.js';
import { appendSamples } from './samples.js';

/** What happens to a single-sideband signal between two radios. */
export interface Propagation {
  readonly sampleRate: number;
  readonly seed: number;
  readonly offsetHz: number;
  readonly driftHzPerSecond: number;
  readonly fading: Fading | undefined;
  readonly wrongSideband: boolean;
}

/** Half the length of the Hilbert filter, which is then good from 250 Hz up. */
const DELAY_SECONDS = 0.004;
/** The frequency that the wrong sideband leaves in place. */
const MIRROR_HZ = 1500;
/** Gains and frequency are held for this long. */
const STEP_SECONDS = 0.002;

/** Shifts and fades audio through its analytic signal. Each push gives as many samples as it takes, 4 ms late. */
export function createPropagation(options: Propagation): Stage<Float32Array, Samples> {
  return renewing(() => {
    const state = new Propagator(options);
    return {
      push: (samples) => state.push(samples),
      flush: () => state.push(new Float32Array(state.reach + state.echo)),
    };
  });
}

class Propagator {
  /** The delay of the Hilbert filter, and that of the second path, in samples. */
  readonly reach: number;
  readonly echo: number;
  private readonly options: Propagation;
  private readonly stepLength: number;
  /** The Hilbert filter's taps at 1, 3, 5 and so on from its middle. The others are zero. */
  private readonly taps: Float64Array;
  private readonly paths: ReturnType<typeof createPathGain>[];
  /** Complex numbers: the gain of each path, the oscillator, and its turn in one sample. */
  private readonly factors = Float64Array.of(1, 0, 0, 0, 1, 0, 1, 0);
  private held: Float32Array;
  private count = 0;

  constructor(options: Propagation) {
    const { sampleRate, seed } = options;
    const fading = options.fading && FADINGS[options.fading];
    this.options = options;
    this.reach = 2 * Math.round((DELAY_SECONDS * sampleRate) / 2);
    this.echo = Math.round(((fading?.delayMs ?? 0) * sampleRate) / 1000);
    this.stepLength = Math.round(STEP_SECONDS * sampleRate);
    // The wrong sideband is the conjugate of the analytic signal, shifted up.
    const sign = options.wrongSideband ? -1 : 1;
    this.taps = Float64Array.from(
      { length: this.reach / 2 },
      (_, i) => sign * (2 / (Math.PI * (2 * i + 1))) * kaiser((2 * i + 1) / this.reach, 6),
    );
    this.paths = fading
      ? [0x5bd1e995, 0x27d4eb2f].map((salt) => createPathGain(fading.spreadHz, (seed ^ salt) >>> 0))
      : [];
    this.held = new Float32Array(2 * this.reach + this.echo);
  }

  push(samples: Float32Array): Samples {
    const input = appendSamples(this.held, samples);
    const inPhase = input.subarray(this.reach);
    const quadrature = hilbert(input, this.taps);
    const output = new Float32Array(samples.length);
    for (let at = 0; at < output.length; ) {
      const used = this.count % this.stepLength;
      if (used === 0) this.startStep();
      const end = Math.min(output.length, at + this.stepLength - used);
      this.mix(inPhase, quadrature, output, at, end);
      this.count += end - at;
      at = end;
    }
    this.held = input.slice(samples.length);
    return output;
  }

  private startStep(): void {
    const { sampleRate, driftHzPerSecond, wrongSideband } = this.options;
    const offsetHz = this.options.offsetHz + (wrongSideband ? 2 * MIRROR_HZ : 0);
    const { factors } = this;
    const time = this.count / sampleRate;
    for (let path = 0; path < this.paths.length; path++) factors.set(this.paths[path](time), 2 * path);
    const phase = 2 * Math.PI * (((offsetHz + (driftHzPerSecond * time) / 2) * time) % 1);
    const turn = (2 * Math.PI * (offsetHz + driftHzPerSecond * time)) / sampleRate;
    factors[4] = Math.cos(phase);
    factors[5] = Math.sin(phase);
    factors[6] = Math.cos(turn);
    factors[7] = Math.sin(turn);
  }

  private mix(inPhase: Float32Array, quadrature: Float32Array, output: Float32Array, from: number, to: number): void {
    const { factors, echo } = this;
    let cos = factors[4];
    let sin = factors[5];
    for (let i = from; i < to; i++) {
      const nowRe = inPhase[i + echo];
      const nowIm = quadrature[i + echo];
      const re = factors[0] * nowRe - factors[1] * nowIm + factors[2] * inPhase[i] - factors[3] * quadrature[i];
      const im = factors[0] * nowIm + factors[1] * nowRe + factors[2] * quadrature[i] + factors[3] * inPhase[i];
      output[i] = re * cos - im * sin;
      const turned = cos * factors[6] - sin * factors[7];
      sin = cos * factors[7] + sin * factors[6];
      cos = turned;
    }
    factors[4] = cos;
    factors[5] = sin;
  }
}

/** The input turned by 90°, wherever the whole filter fits. */
function hilbert(input: Float32Array, taps: Float64Array): Samples {
  const reach = 2 * taps.length;
  const output = new Float32Array(input.length - 2 * reach);
  for (let i = 0; i < output.length; i++) {
    let sum = 0;
    for (let k = 0, early = i + reach - 1, late = early + 2; k < taps.length; k++, early -= 2, late += 2) {
      sum += taps[k] * (input[early] - input[late]);
    }
    output[i] = sum;
  }
  return output;
}
