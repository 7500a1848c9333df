// Follows the gain of one PSK or QAM carrier. The Viterbi and Viterbi estimator gives a first phase, up to a step that
// differential coding does not see; decisions made with it then take the data off, and what is left is smoothed.
import { isHit, NOISE_FLOOR } from '../../../dsp/demodulation/soft.js';
import { dot, meanOfNeighbours, measureDrift, removeDrift, trackGain } from '../../../dsp/demodulation/tracking.js';
import { raise } from './drift.js';

/** The matched filter's output for each symbol of a carrier, I and Q in turn, each times its `trust` if it has one. */
export interface Symbols {
  readonly outputs: Float32Array;
  readonly trust?: Float32Array;
}

/**
 * From a steady channel to fast fading: the memory of the first phase, and how far off the outer ring of 16QAM is
 * sought. Only the first is tried on a carrier that decodes.
 */
export const PACES = [
  { memory: 0.95, reach: Infinity },
  { memory: 0.85, reach: 20 },
  { memory: 0.6, reach: 8 },
  { memory: 0.25, reach: 4 },
];

/** The points of a modulation, I and Q in turn. Point p has the phase p modulo `phases`; from 8 up it is half size. */
export interface Constellation {
  readonly bits: number;
  readonly phases: number;
  readonly points: Float64Array;
}

/** A carrier's samples with its gain at each, and the points nearest to them. */
export interface Track {
  readonly samples: Float32Array;
  readonly gains: Float32Array;
  readonly decisions: Uint8Array;
  readonly trust?: Float32Array;
  readonly signal: number;
  readonly noise: number;
}

type Pace = (typeof PACES)[number];

/** Tracks a carrier at one pace. */
export function track({ outputs, trust }: Symbols, shape: Constellation, pace: Pace): Track {
  const decisions = new Uint8Array(outputs.length / 2);
  const bare = strip(outputs, firstGains(outputs, shape, pace), shape, decisions, trust);
  const drift = measureDrift(bare, 6);
  const samples = removeDrift(outputs, drift);
  const gains = gainsOf(strip(samples, gainsOf(removeDrift(bare, drift), trust), shape, decisions, trust), trust);
  strip(samples, gains, shape, decisions, trust);
  let [rest, weight] = [0, 1e-9];
  for (let k = 0; k < decisions.length; k++) {
    rest += miss(samples, gains, k, shape.points, decisions[k], trust);
    weight += trust ? trust[k] : 1;
  }
  const total = dot(samples, samples);
  const noise = Math.max(rest, NOISE_FLOOR * total, Number.MIN_VALUE / NOISE_FLOOR) / weight;
  return { samples, gains, decisions, trust, signal: Math.max(0, total / weight - noise), noise };
}

/** Symbols that were turned down pull the smoothed gain down with them, which is undone. */
function gainsOf(bare: Float32Array, trust?: Float32Array): Float32Array {
  if (!trust || !isHit(trust)) return trackGain(bare);
  const weights = meanOfNeighbours(trust, 0.85, 1);
  return meanOfNeighbours(bare, 0.85, 2).map((mean, i) => mean / (weights[i >> 1] || 1));
}

/** The phase from the Mth power. In 16QAM the size is a little under the largest nearby, which is on the outer ring. */
function firstGains(samples: Float32Array, shape: Constellation, pace: Pace): Float32Array {
  const raised = raise(samples, shape.phases);
  const means = meanOfNeighbours(raised, pace.memory, 2);
  const own = (1 - pace.memory) / 2;
  const powers = new Float32Array(samples.length / 2).map((_, k) => samples[2 * k] ** 2 + samples[2 * k + 1] ** 2);
  const largest = (k: number): number => {
    let top = 0;
    for (let i = Math.max(0, k - pace.reach); i <= k + pace.reach && i < powers.length; i++)
      top = Math.max(top, powers[i]);
    return 0.87 * Math.sqrt(top);
  };
  const gains = new Float32Array(samples.length);
  for (let i = 0, angle = 0, size = largest(0); i < samples.length; i += 2) {
    const step = Math.atan2(means[i + 1] + own * raised[i + 1], means[i] + own * raised[i]) - angle;
    angle += step - 2 * Math.PI * Math.round(step / (2 * Math.PI));
    if (shape.bits === 4 && pace.reach < Infinity) size = largest(i / 2);
    gains[i] = size * Math.cos(angle / shape.phases);
    gains[i + 1] = size * Math.sin(angle / shape.phases);
  }
  return gains;
}

/** Decides each symbol, and gives the samples divided by those points: the gain, with noise. */
function strip(
  samples: Float32Array,
  gains: Float32Array,
  shape: Constellation,
  decisions: Uint8Array,
  trust?: Float32Array,
): Float32Array {
  const { bits, phases, points } = shape;
  const bare = new Float32Array(samples.length);
  for (let i = 0; i < samples.length; i += 2) {
    const re = samples[i] * gains[i] + samples[i + 1] * gains[i + 1];
    const im = samples[i + 1] * gains[i] - samples[i] * gains[i + 1];
    let nearest = 0;
    let along = re;
    for (let at = 2; at < 2 * phases; at += 2) {
      const next = re * points[at] + im * points[at + 1];
      if (next <= along) continue;
      along = next;
      nearest = at;
    }
    const isInner =
      bits === 4 && along < 0.75 * (trust ? trust[i >> 1] : 1) * (gains[i] * gains[i] + gains[i + 1] * gains[i + 1]);
    const scale = isInner ? 2 : 1;
    decisions[i >> 1] = (nearest >> 1) + (isInner ? 8 : 0);
    bare[i] = scale * (samples[i] * points[nearest] + samples[i + 1] * points[nearest + 1]);
    bare[i + 1] = scale * (samples[i + 1] * points[nearest] - samples[i] * points[nearest + 1]);
  }
  return bare;
}

/** The squared distance of symbol `k` from a point times its gain, at the weight that its trust gives it. */
export function miss(
  samples: Float32Array,
  gains: Float32Array,
  k: number,
  points: Float64Array,
  point: number,
  trust?: Float32Array,
): number {
  const weight = trust ? trust[k] : 1;
  if (weight === 0) return 0;
  const re = samples[2 * k] / weight - gains[2 * k] * points[2 * point] + gains[2 * k + 1] * points[2 * point + 1];
  const im = samples[2 * k + 1] / weight - gains[2 * k] * points[2 * point + 1] - gains[2 * k + 1] * points[2 * point];
  return weight * (re * re + im * im);
}
