// Per-survivor processing. Appendix B compares each symbol with the one before it, which is as noisy as itself. Here
// every path through the trellis keeps its own running sum of the past symbols, turned by the advances that it
// assumes, and so compares each symbol with a reference that has little noise left.
import { codedSteps } from './trellis-code.js';

const STATES = 64;

/** The best path through the trellis. */
export interface SurvivorPath {
  /** The data, one symbol in each byte. */
  readonly symbols: Uint8Array;
}

/**
 * The most likely symbols for complex samples (I and Q in turn), of which the first is the reference symbol. `memory`,
 * from 0 to 1, is the share of a reference that outlasts one symbol: the steadier the channel, the higher it may be.
 */
export function decodeSurvivors(samples: Float32Array, phases: number, memory: number): SurvivorPath {
  const count = samples.length / 2 - 1;
  const coded = codedSteps();
  const cos = Float64Array.from({ length: phases }, (_, step) => Math.cos((2 * Math.PI * step) / phases));
  const sin = Float64Array.from({ length: phases }, (_, step) => Math.sin((2 * Math.PI * step) / phases));
  const choices = new Uint8Array(count * STATES);
  let paths = new Float64Array(3 * STATES).fill(-Infinity);
  let next = new Float64Array(3 * STATES);
  paths.set([0, samples[0], samples[1]]);
  for (let i = 0; i < count; i++) {
    next.fill(-Infinity);
    for (let state = 0; state < STATES; state++) {
      const re = memory * paths[3 * state + 1];
      const im = memory * paths[3 * state + 2];
      const before = paths[3 * state] - Math.sqrt(re * re + im * im);
      for (let register = 2 * state; register < 2 * state + 2; register++) {
        const to = register % STATES;
        for (let step = coded[register]; step < phases; step += 4) {
          const sumRe = re * cos[step] - im * sin[step] + samples[2 * i + 2];
          const sumIm = re * sin[step] + im * cos[step] + samples[2 * i + 3];
          const metric = before + Math.sqrt(sumRe * sumRe + sumIm * sumIm);
          if (!(metric > next[3 * to])) continue;
          next[3 * to] = metric;
          next[3 * to + 1] = sumRe;
          next[3 * to + 2] = sumIm;
          choices[i * STATES + to] = ((step >> 2) << 1) | (register >> 6);
        }
      }
    }
    [paths, next] = [next, paths];
  }
  let state = 0;
  for (let other = 1; other < STATES; other++) if (paths[3 * other] > paths[3 * state]) state = other;
  const symbols = new Uint8Array(count);
  for (let i = count - 1; i >= 0; i--) {
    const choice = choices[i * STATES + state];
    symbols[i] = (choice & ~1) | (state & 1);
    state = (state >> 1) | ((choice & 1) << 5);
  }
  return { symbols };
}
