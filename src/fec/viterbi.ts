import type { Bytes } from '../core/arrays.js';
import { ok, type Success } from '../core/result.js';
import { countDisagreements, type Trellis } from './trellis.js';

/** The outcome of the forward pass. A path's score is the sum of the soft values at its coded ones. */
export interface Survivors {
  /** The score of the best path into each state at the end; −∞ where there is none. */
  readonly scores: Float64Array;
  /** Bit (step × states + state) is 1 where the best path into that state shifted out a one. */
  readonly decisions: Uint8Array;
}

/**
 * Add, compare and select, from state 0. A tie goes to the path that shifts out a zero. Where `margins` is given,
 * it receives the lead of each survivor over the path that it beat.
 */
export function findSurvivors({ states, outputs }: Trellis, soft: Int8Array, margins?: Float32Array): Survivors {
  const steps = soft.length / 2;
  const decisions = new Uint8Array(Math.ceil((steps * states) / 8));
  const branches = new Float64Array(4);
  let scores = new Float64Array(states).fill(-Infinity, 1);
  let next = new Float64Array(states);
  for (let step = 0, node = 0; step < steps; step++) {
    branches[0b01] = soft[2 * step + 1];
    branches[0b10] = soft[2 * step];
    branches[0b11] = soft[2 * step] + soft[2 * step + 1];
    for (let state = 0; state < states; state++, node++) {
      const afterZero = scores[state >> 1] + branches[outputs[state]];
      const afterOne = scores[(state + states) >> 1] + branches[outputs[state + states]];
      next[state] = Math.max(afterZero, afterOne);
      decisions[node >>> 3] |= Number(afterOne > afterZero) << (node & 7);
      if (margins) margins[node] = Math.abs(afterOne - afterZero);
    }
    [scores, next] = [next, scores];
  }
  return { scores, decisions };
}

/** The state that the survivor into `state` came from at a step. */
export function predecessor({ states }: Trellis, { decisions }: Survivors, step: number, state: number): number {
  const node = step * states + state;
  return (state + ((decisions[node >>> 3] >> (node & 7)) & 1) * states) >> 1;
}

/** The reference Viterbi decoder. An open-ended block ends in the best state, the lowest if several tie. */
export function viterbi(trellis: Trellis, soft: Int8Array): Success<Bytes> {
  const survivors = findSurvivors(trellis, soft);
  const bits = new Uint8Array(soft.length / 2 - trellis.tail);
  let state = trellis.tail > 0 ? 0 : survivors.scores.indexOf(Math.max(...survivors.scores));
  for (let step = soft.length / 2 - 1; step >= 0; step--) {
    if (step < bits.length) bits[step] = state & 1;
    state = predecessor(trellis, survivors, step, state);
  }
  return ok(bits, countDisagreements(trellis, bits, soft));
}
