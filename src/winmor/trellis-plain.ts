// The decoder of appendix B (figures B-2 and B-3), which looks at one phase advance at a time.
import type { Bytes } from '../core/arrays.js';
import { unwrap } from '../core/result.js';
import { stepsOfSymbols, voyager } from './trellis-code.js';

/** Keeps a soft value, which is at most √2, inside a signed byte. */
const SOFT_SCALE = 89;

/**
 * The most likely symbols for phase advances that are given in steps, of which `phases` make a turn. `weights`, from 0
 * to 1, say how far to trust each. An advance that is not a number counts as unknown.
 */
export function decodeAdvances(advances: ArrayLike<number>, phases: number, weights?: ArrayLike<number>): Bytes {
  const soft = new Int8Array(2 * advances.length);
  for (let i = 0; i < advances.length; i++) {
    // Four steps become a whole turn, which hides the uncoded bits.
    const angle = (advances[i] * Math.PI) / 2;
    const scale = SOFT_SCALE * (weights ? weights[i] : 1);
    const cos = scale * Math.cos(angle);
    const sin = scale * Math.sin(angle);
    soft[2 * i] = Math.round(-cos - sin);
    soft[2 * i + 1] = Math.round(sin - cos);
  }
  const symbols = unwrap(voyager().decode(soft));
  // What is left of each advance after its coded steps gives the uncoded bits.
  const coded = stepsOfSymbols(symbols);
  for (let i = 0; i < symbols.length; i++) {
    symbols[i] |= (Math.round((advances[i] - coded[i]) / 4) & (phases / 4 - 1)) << 1;
  }
  return symbols;
}

/** The phase advances between complex samples (I and Q in turn) in steps, and a weight for each. */
export function advancesOf(samples: Float32Array, phases: number): { advances: Float32Array; weights: Float32Array } {
  const advances = new Float32Array(samples.length / 2 - 1);
  const weights = new Float32Array(advances.length);
  let total = 0;
  for (let i = 0; i < advances.length; i++) {
    const re = samples[2 * i + 2] * samples[2 * i] + samples[2 * i + 3] * samples[2 * i + 1];
    const im = samples[2 * i + 3] * samples[2 * i] - samples[2 * i + 2] * samples[2 * i + 1];
    advances[i] = (Math.atan2(im, re) * phases) / (2 * Math.PI);
    weights[i] = Math.sqrt(re * re + im * im);
    total += weights[i];
  }
  for (let i = 0; i < weights.length; i++) weights[i] = Math.min(1, (weights[i] * weights.length) / (2 * total) || 0);
  return { advances, weights };
}
