import { createRandom } from '../core/random.js';

/** The name of a two-path Watterson channel. */
export type Fading = 'good' | 'moderate' | 'poor';

/** The delay between the two paths, and the Doppler spread of each, which is twice the deviation of its spectrum. */
export const FADINGS: Readonly<Record<Fading, { readonly delayMs: number; readonly spreadHz: number }>> = {
  good: { delayMs: 0.5, spreadHz: 0.1 },
  moderate: { delayMs: 1, spreadHz: 0.5 },
  poor: { delayMs: 2, spreadHz: 1 },
};

/** Gains are made at this many times the spread, which is dense enough to join them with straight lines. */
const OVERSAMPLING = 64;

/**
 * The complex gain of one of two paths at a time in seconds, which must never go back. It is Gaussian, with a
 * Gaussian spectrum and a mean power of one half.
 */
export function createPathGain(spreadHz: number, seed: number): (time: number) => [number, number] {
  const random = createRandom(seed);
  // The filter's output has the power spectrum exp(−f² / 2σ²) where σ is half the spread.
  const width = OVERSAMPLING / (Math.SQRT2 * Math.PI);
  const reach = Math.ceil(4 * width);
  const shape = Array.from({ length: 2 * reach + 1 }, (_, i) => Math.exp(-(((i - reach) / width) ** 2) / 2));
  const scale = 1 / (2 * Math.hypot(...shape));
  const noises = [0, 1].map(() => shape.map(() => random.gaussian()));
  const next = (): number[] =>
    noises.map((noise) => {
      noise.shift();
      noise.push(random.gaussian());
      return scale * noise.reduce((sum, value, i) => sum + value * shape[i], 0);
    });

  let index = 0;
  let before = next();
  let after = next();
  return (time) => {
    const position = time * spreadHz * OVERSAMPLING;
    for (; index + 1 <= position; index++) [before, after] = [after, next()];
    const share = position - index;
    return [before[0] + share * (after[0] - before[0]), before[1] + share * (after[1] - before[1])];
  };
}
