import type { Samples } from '../core/arrays.js';
import { checkNumber, checkObject } from '../core/check.js';
import { renewing, type Stage } from '../core/stage.js';
import { kaiser, sinc } from './filter.js';
import { FirFilter, type Response, tabulate } from './fir.js';
import { checkSamples, finiteSamples } from './samples.js';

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
  const clean = (samples: Float32Array): Float32Array => finiteSamples(checkSamples('samples', samples));
  if (from === to) return { push: (samples) => clean(samples).slice(), flush: () => new Float32Array() };
  const response = windowedSinc(Math.max(1, from / to));
  return renewing(() => {
    const filter = new FirFilter(response, from, to);
    return { push: (samples) => filter.push(clean(samples)), flush: () => filter.finish() };
  });
}

/** A simulation makes many resamplers of nearly the same ratio, so the last table is kept. */
let latest: (Response & { readonly stretch: number }) | undefined;

function windowedSinc(ratio: number): Response {
  const stretch = ratio < 1.01 ? 1 : ratio;
  if (latest?.stretch === stretch) return latest;
  const reach = Math.ceil(REACH * stretch);
  const response = (time: number): number => sinc(time, 0.5 / stretch) * kaiser(time / reach, BETA);
  latest = { ...tabulate(response, reach, Math.ceil(PHASES / stretch) * 2), stretch };
  return latest;
}
