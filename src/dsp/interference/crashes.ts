// Noise blanking and limiting, by order statistics of the power in short stretches.
import { quantile } from '../statistics.js';

/** A stretch is a crash if it has this many times the power that most stay under. Fading hardly does that. */
const CRASH = 8;
const MOST = 0.85;
/** A stretch is evened out if it has this many times the power of the quietest few. */
const UNEVEN = 5;
const FEW = 0.2;

const NONE = /* @__PURE__ */ new Float64Array();
/** A search calls for every look, so the powers are not allocated anew. */
let scratch = NONE;

/** How far each stretch of some audio was turned down: 1 where it was not. */
export interface Blanking {
  /** The samples in a stretch. */
  readonly stretch: number;
  /** Empty if all are 1. */
  readonly gains: Float64Array;
}

/**
 * Turns crashes down in place, judging `stretch` values at a time: the louder they are, the less is left. One crash
 * would otherwise set the noise level of a whole frame, and give its symbols a confidence that they do not deserve.
 */
export function limitCrashes(values: Float32Array, stretch: number): Blanking {
  return { stretch, gains: turnDown(values, stretch, MOST, CRASH, (excess) => 1 / excess) };
}

/**
 * Brings the loud stretches of a short look down to the quiet ones, in place. Behind an automatic gain control, a crash
 * is no louder than the signal before it, and the signal after it is far weaker. Tells whether there were any.
 */
export function evenOut(values: Float32Array, stretch: number): boolean {
  return turnDown(values, stretch, FEW, UNEVEN, (excess) => Math.sqrt(2 / excess)).length > 0;
}

/** Scales each stretch that has over `limit` times the power of the quantile `rank`, and gives the gains. */
function turnDown(
  values: Float32Array,
  stretch: number,
  rank: number,
  limit: number,
  gainOf: (excess: number) => number,
): Float64Array {
  const count = Math.floor(values.length / stretch);
  if (scratch.length < count) scratch = new Float64Array(count);
  const powers = scratch.subarray(0, count);
  let loudest = 0;
  for (let k = 0, at = 0; k < powers.length; k++) {
    let power = 0;
    for (const end = at + stretch; at < end; at++) power += values[at] * values[at];
    powers[k] = power;
    loudest = Math.max(loudest, power);
  }
  // As a rule there is nothing to do, which shows without sorting.
  let quiet = 0;
  for (let k = 0; k < powers.length; k++) quiet += Number(limit * powers[k] < loudest);
  const usual = quiet > rank * powers.length ? quantile(powers, rank) : 0;
  if (usual === 0) return NONE;

  const gains = powers.map((power) => (power > limit * usual ? gainOf(power / usual) : 1));
  gains.forEach((gain, k) => {
    if (gain < 1) for (let at = k * stretch; at < (k + 1) * stretch; at++) values[at] *= gain;
  });
  return gains;
}
