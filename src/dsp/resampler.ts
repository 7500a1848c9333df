import type { Samples } from '../core/arrays.js';
import { checkNumber, checkObject } from '../core/check.js';
import type { Stage } from '../core/stage.js';
import { kaiser, sinc } from './filter.js';
import { appendSamples, checkSamples } from './samples.js';

/** Options of {@link createResampler}. Rates are in hertz, from 1000 to 768,000, and need not be whole. */
export interface ResamplerOptions {
  /** The rate of the input. */
  readonly from: number;
  /** The rate of the output. */
  readonly to: number;
}

/** The lowest and highest sample rates. */
export const MIN_SAMPLE_RATE = 1000;
export const MAX_SAMPLE_RATE = 768_000;

/** How far the filter reaches each way, and how finely it is tabled, both in samples of the lower rate. */
const REACH = 10;
const PHASES = 512;
const BETA = 6.5;

/**
 * Changes the sample rate, with no delay. It is flat up to 0.39 of the lower rate, and errors there are 55 dB down.
 * Samples that are not finite become silence.
 */
export function createResampler(options: ResamplerOptions): Stage<Float32Array, Samples> {
  const from = checkNumber('from', checkObject('options', options).from, MIN_SAMPLE_RATE, MAX_SAMPLE_RATE);
  const to = checkNumber('to', options.to, MIN_SAMPLE_RATE, MAX_SAMPLE_RATE);
  if (from === to) {
    const none = new Float32Array();
    return { push: (samples) => appendSamples(none, checkSamples('samples', samples)), flush: () => none.slice() };
  }
  const kernel = kernelFor(Math.max(1, from / to));
  const { reach } = kernel;
  let held: Float32Array = new Float32Array(reach);
  let taken = 0;
  let given = 0;

  function push(samples: Float32Array): Samples {
    const first = taken - held.length;
    const input = appendSamples(held, checkSamples('samples', samples));
    taken += samples.length;
    const output = new Float32Array(Math.max(0, Math.ceil(((taken - reach) * to) / from) - given));
    for (let i = 0; i < output.length; i++) output[i] = interpolate(kernel, input, ((given + i) * from) / to, first);
    given += output.length;
    held = input.slice(-2 * reach - 1);
    return output;
  }

  return {
    push,
    flush() {
      const tail = push(new Float32Array(reach));
      held = new Float32Array(reach);
      taken = given = 0;
      return tail;
    },
  };
}

/** A windowed sinc, as a row of 2 × `reach` taps for each of `phases` + 1 positions between two input samples. */
interface Kernel {
  readonly reach: number;
  readonly phases: number;
  readonly taps: Float32Array;
}

/** A simulation makes many resamplers of nearly the same ratio, so the last table is kept. */
let latest: (Kernel & { readonly stretch: number }) | undefined;

function kernelFor(ratio: number): Kernel {
  const stretch = ratio < 1.01 ? 1 : ratio;
  if (latest?.stretch === stretch) return latest;
  const reach = Math.ceil(REACH * stretch);
  const phases = Math.ceil(PHASES / stretch) * 2;
  const taps = new Float32Array((phases + 1) * 2 * reach).map((_, i) => {
    const time = (i % (2 * reach)) - (reach - 1) - Math.floor(i / (2 * reach)) / phases;
    return sinc(time, 0.5 / stretch) * kaiser(time / reach, BETA);
  });
  latest = { stretch, reach, phases, taps };
  return latest;
}

/** The signal at `time`, where `input` starts at the time `first`. */
function interpolate({ reach, phases, taps }: Kernel, input: Float32Array, time: number, first: number): number {
  const whole = Math.floor(time);
  const row = (Math.round((time - whole) * phases) * 2 * reach) | 0;
  const start = (whole - first - reach + 1) | 0;
  let even = 0;
  let odd = 0;
  for (let i = 0; i < 2 * reach; i += 2) {
    even += taps[row + i] * input[start + i];
    odd += taps[row + i + 1] * input[start + i + 1];
  }
  return even + odd;
}
