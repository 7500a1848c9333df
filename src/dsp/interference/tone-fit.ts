// A least-squares model of one tone's complex envelope: a key that is up or down, times an amplitude that is a parabola
// in time. Where leave-one-out cross-validation shows that the tone wanders, kernel smoothing follows the rest.
import { dot, meanOfNeighbours, measureDrift, removeDrift } from '../demodulation/tracking.js';

/** The amplitude is fitted to means over this many samples of the envelope, which has about 1000 a second. */
export const CELL = 32;

/** The amplitude in each cell, I and Q in turn. */
export interface AmplitudeFit {
  /** If the tone holds its level and at most drifts evenly. */
  readonly smooth: Float32Array;
  /** The same, or a closer fit if the tone needs one. */
  readonly best: Float32Array;
}

/** Cells in each of the sums by which the frequency is measured ever more finely. */
const SPANS = [1, 3, 9];
/** From slow fading to a phase that is new for each dot. */
const MEMORIES = [0.85, 0.5, 0.1];
/** A shorter memory takes more of the wanted signal with it, so it must cut the error to this share. */
const BETTER = 0.6;

/** Fits the amplitude where the key is down. An error below the share `tolerance` of the tone's power is left. */
export function fitAmplitude(envelope: Float32Array, key: Float32Array, tolerance: number): AmplitudeFit {
  const count = Math.ceil(key.length / CELL);
  let sums: Float32Array = new Float32Array(2 * count);
  const weights = new Float32Array(2 * count);
  for (let cell = 0; cell < count; cell++) {
    let re = 0;
    let im = 0;
    let weight = 0;
    for (let i = cell * CELL, end = Math.min(i + CELL, key.length); i < end; i++) {
      re += key[i] * envelope[2 * i];
      im += key[i] * envelope[2 * i + 1];
      weight += key[i] * key[i];
    }
    sums[2 * cell] = re;
    sums[2 * cell + 1] = im;
    weights.fill(weight, 2 * cell, 2 * cell + 2);
  }
  const drift = { spin: 0, growth: 0 };
  for (const span of SPANS.filter((each) => 4 * each <= count)) {
    const more = measureDrift(sums, span);
    const tuned = removeDrift(sums, more);
    if (coherence(tuned) <= coherence(sums)) continue;
    sums = tuned;
    drift.spin -= more.spin;
    drift.growth -= more.growth;
  }
  const smooth = fitParabola(sums, weights);
  const errors = sums.map((sum, i) => sum - weights[i] * smooth[i]);
  const memory = chooseMemory(errors, weights, tolerance * squaredError(sums, weights));
  const best = smooth.slice();
  if (memory > 0) {
    const [near, nearWeights] = [errors, weights].map((values) => sumAround(values, memory));
    for (let i = 0; i < best.length; i++) best[i] += near[i] / nearWeights[i] || 0;
  }
  return { smooth: removeDrift(smooth, drift), best: removeDrift(best, drift) };
}

/** The envelope of a keyed tone, with straight lines between the amplitudes of the cells. */
export function envelopeOf(amplitudes: Float32Array, key: Float32Array): Float32Array {
  const envelope = new Float32Array(2 * key.length);
  const last = amplitudes.length / 2 - 2;
  for (let i = 0; i < key.length; i++) {
    const position = (i + 0.5) / CELL - 0.5;
    const cell = Math.max(0, Math.min(Math.floor(position), last));
    const share = position - cell;
    envelope[2 * i] = key[i] * (amplitudes[2 * cell] * (1 - share) + amplitudes[2 * cell + 2] * share);
    envelope[2 * i + 1] = key[i] * (amplitudes[2 * cell + 1] * (1 - share) + amplitudes[2 * cell + 3] * share);
  }
  return envelope;
}

function coherence(sums: Float32Array): number {
  const total = [0, 0];
  for (let i = 0; i < sums.length; i++) total[i & 1] += sums[i];
  return Math.hypot(total[0], total[1]);
}

/** Projects on polynomials that Gram-Schmidt has made orthogonal. Less than two seconds has no time to bend. */
function fitParabola(sums: Float32Array, weights: Float32Array): Float32Array {
  const count = sums.length / 2;
  const fit = new Float32Array(sums.length);
  const earlier: Float32Array[] = [];
  const weighted = (values: Float32Array): Float32Array => values.map((value, i) => value * weights[i]);
  for (let degree = 0; degree < (count < 64 ? 2 : 3); degree++) {
    const basis = sums.map((_, i) => ((i >> 1) / count - 0.5) ** degree);
    for (const other of earlier) {
      const overlap = dot(weighted(basis), other);
      for (let i = 0; i < basis.length; i++) basis[i] -= overlap * other[i];
    }
    const size = Math.sqrt(dot(weighted(basis), basis));
    if (!(size > 1e-3)) break;
    const parts = [0, 0];
    for (let i = 0; i < basis.length; i++) {
      basis[i] /= size;
      parts[i & 1] += 2 * basis[i] * sums[i];
    }
    for (let i = 0; i < fit.length; i++) fit[i] += parts[i & 1] * basis[i];
    earlier.push(basis);
  }
  return fit;
}

/** The memory with which the other cells predict each error best, or 0 if the errors are best left. */
function chooseMemory(errors: Float32Array, weights: Float32Array, tolerated: number): number {
  let least = squaredError(errors, weights);
  let best = 0;
  for (const memory of MEMORIES) {
    if (least <= tolerated) break;
    const [near, nearWeights] = [errors, weights].map((values) => meanOfNeighbours(values, memory, 2));
    const left = squaredError(
      errors.map((error, i) => error - ((weights[i] * near[i]) / nearWeights[i] || 0)),
      weights,
    );
    if (left < BETTER * least) [best, least] = [memory, left];
  }
  return best;
}

function squaredError(sums: Float32Array, weights: Float32Array): number {
  let total = 0;
  for (let i = 0; i < sums.length; i++) if (weights[i] > 0) total += (sums[i] * sums[i]) / weights[i];
  return total;
}

/** Each complex value plus the others, weighted by `memory` to the power of their distance. */
function sumAround(values: Float32Array, memory: number): Float64Array {
  const sums = Float64Array.from(values);
  for (let i = 2; i < sums.length; i++) sums[i] += memory * sums[i - 2];
  for (let i = sums.length - 3, later = [0, 0]; i >= 0; i--) {
    later[i & 1] = memory * (later[i & 1] + values[i + 2]);
    sums[i] += later[i & 1];
  }
  return sums;
}
