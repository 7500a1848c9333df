// Follows a carrier's complex gain through a frame, from samples whose data has been taken off: the tuning error by
// delay and multiply, and the rest by exponential smoothing with leave-one-out cross-validation. I and Q come in turn.

/** The products of two sequences, the second conjugated. */
export function timesConjugate(a: Float32Array, b: Float32Array): Float32Array {
  const product = new Float32Array(a.length);
  for (let i = 0; i < a.length; i += 2) {
    product[i] = a[i] * b[i] + a[i + 1] * b[i + 1];
    product[i + 1] = a[i + 1] * b[i] - a[i] * b[i + 1];
  }
  return product;
}

/** The real part of the sum of those products. */
export function dot(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** A tuning error in radians a symbol: in the middle of the frame, and its growth with each symbol. */
export interface Drift {
  readonly spin: number;
  readonly growth: number;
}

/**
 * Measures the tuning error in each half of a frame, by comparing sums of `span` samples with their neighbours. A jump
 * in phase, as a wrong symbol causes, spoils only one comparison.
 */
export function measureDrift(samples: Float32Array, span: number): Drift {
  const count = samples.length / 2;
  const sums = new Float32Array(2 * Math.floor(count / span));
  for (let i = 0; i < (span * sums.length) / 2; i++) {
    sums[2 * Math.floor(i / span)] += samples[2 * i];
    sums[2 * Math.floor(i / span) + 1] += samples[2 * i + 1];
  }
  const turns = timesConjugate(sums.subarray(2), sums);
  const spinOf = (from: number, to: number): number => {
    let re = 0;
    let im = 0;
    for (let i = from; i < to; i++) {
      re += turns[2 * i];
      im += turns[2 * i + 1];
    }
    return Math.atan2(im, re) / span;
  };
  const all = turns.length / 2;
  // A short frame has no time to drift, and too few samples to show it.
  if (all < 16) return { spin: spinOf(0, all), growth: 0 };
  const [early, late] = [spinOf(0, all >> 1), spinOf(all >> 1, all)];
  return { spin: (early + late) / 2, growth: (2 * (late - early)) / count };
}

/** Takes a tuning error off samples that come `group` to a symbol. */
export function removeDrift(samples: Float32Array, { spin, growth }: Drift, group = 1): Float32Array {
  const steady = new Float32Array(samples.length);
  // An oscillator whose turn from one symbol to the next is itself turned by the growth.
  const first = -samples.length / (4 * group);
  let cos = Math.cos((spin + (growth * first) / 2) * first);
  let sin = Math.sin((spin + (growth * first) / 2) * first);
  let turnRe = Math.cos(spin + growth * (first + 0.5));
  let turnIm = Math.sin(spin + growth * (first + 0.5));
  const growthRe = Math.cos(growth);
  const growthIm = Math.sin(growth);
  for (let i = 0; i < samples.length; ) {
    for (const end = i + 2 * group; i < end; i += 2) {
      steady[i] = samples[i] * cos + samples[i + 1] * sin;
      steady[i + 1] = samples[i + 1] * cos - samples[i] * sin;
    }
    const turned = cos * turnRe - sin * turnIm;
    sin = cos * turnIm + sin * turnRe;
    cos = turned;
    const grown = turnRe * growthRe - turnIm * growthIm;
    turnIm = turnRe * growthIm + turnIm * growthRe;
    turnRe = grown;
  }
  return steady;
}

/** For each sample, the mean of all the others, weighted by `memory` to the power of their distance. */
export function meanOfNeighbours(samples: Float32Array, memory: number, stride: number): Float32Array {
  const count = samples.length / stride;
  const means = new Float32Array(samples.length);
  const weights = new Float64Array(count);
  for (let i = 1; i < count; i++) weights[i] = 1 + memory * weights[i - 1];
  for (let part = 0; part < stride; part++) {
    for (let at = part, sum = 0; at < samples.length; at += stride) {
      means[at] = sum;
      sum = memory * sum + samples[at];
    }
    for (let i = count - 1, at = i * stride + part, sum = 0; i >= 0; i--, at -= stride) {
      means[at] = (means[at] + sum) / (weights[i] + weights[count - 1 - i]);
      sum = memory * sum + samples[at];
    }
  }
  return means;
}

/** From fast fading to a steady channel. */
const MEMORIES = [0.3, 0.6, 0.8, 0.9, 0.96];

/**
 * Predicts each sample from its neighbours alone, with the memory and the scale that predict best. So a sample's own
 * noise is never in its prediction, and samples that have nothing in common give zeros.
 */
export function trackGain(samples: Float32Array): Float32Array {
  let best: Float32Array = new Float32Array(samples.length);
  let bestScale = 0;
  let explained = 0;
  for (const memory of MEMORIES) {
    const means = meanOfNeighbours(samples, memory, 2);
    const agreement = dot(samples, means);
    const scale = agreement / dot(means, means);
    if (scale > 0 && scale * agreement > explained) [best, bestScale, explained] = [means, scale, scale * agreement];
  }
  for (let i = 0; i < best.length; i++) best[i] *= bestScale;
  return best;
}
