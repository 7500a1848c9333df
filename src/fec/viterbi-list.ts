import type { Bytes } from '../core/arrays.js';
import { countDisagreements, type Trellis } from './trellis.js';
import { findSurvivors, predecessor } from './viterbi.js';

/** One of the most likely readings of a block. */
export interface Candidate {
  /** The data, one bit in each byte. */
  readonly bits: Bytes;
  /** The number of soft values whose sign disagrees with this reading. */
  readonly corrected: number;
  /** How far it is behind the best reading. If the soft values are log-likelihood ratios, so is this. */
  readonly penalty: number;
}

/** A path not yet traced: it is in `state` after `step`, on survivors before that, and on `later` after it. */
interface Detour {
  readonly penalty: number;
  readonly step: number;
  readonly state: number;
  readonly later: Uint8Array;
}

/**
 * The `count` best paths, best first. Every path but the best leaves a better one at some step by the branch that lost
 * there, at the cost of that survivor's margin. So tracing a path also turns up all the paths that could come next.
 */
export function listViterbi(trellis: Trellis, soft: Int8Array, count: number): Candidate[] {
  const { states, tail } = trellis;
  const steps = soft.length / 2;
  const margins = new Float32Array(steps * states);
  const survivors = findSurvivors(trellis, soft, margins);
  const found: Candidate[] = [];
  const waiting: Detour[] = [];

  function offer(penalty: number, step: number, state: number, later: Uint8Array): void {
    const room = count - found.length;
    if (!(penalty < (waiting[room - 1]?.penalty ?? Infinity))) return;
    waiting.splice(waiting.findLastIndex((other) => other.penalty <= penalty) + 1, 0, { penalty, step, state, later });
    waiting.length = Math.min(waiting.length, room);
  }

  const ends = survivors.scores.subarray(0, tail > 0 ? 1 : states);
  const best = Math.max(...ends);
  const blank = new Uint8Array(steps - tail);
  for (const [state, score] of ends.entries()) offer(best - score, steps - 1, state, blank);

  for (let detour = waiting.shift(); detour; detour = waiting.shift()) {
    const { penalty } = detour;
    const bits = detour.later.slice();
    for (let { step, state } = detour; step >= 0; step--) {
      if (step < bits.length) bits[step] = state & 1;
      const from = predecessor(trellis, survivors, step, state);
      offer(penalty + margins[step * states + state], step - 1, from ^ (states >> 1), bits);
      state = from;
    }
    found.push({ bits, penalty, corrected: countDisagreements(trellis, bits, soft) });
    if (found.length === count) break;
  }
  return found;
}
