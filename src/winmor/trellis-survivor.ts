// Per-survivor processing. Appendix B compares each symbol with the one before it, which is as noisy as itself. Here
// every path through the trellis keeps its own running sum of the past symbols, turned by the advances that it
// assumes, and so compares each symbol with a reference that has little noise left.
import { codedSteps, phasorsOf } from './trellis-code.js';

/** The best path through the trellis. */
export interface SurvivorPath {
  /** The data, one symbol in each byte. */
  readonly symbols: Uint8Array;
  /** For each symbol, how far behind the best path is the best one found that reads it otherwise. */
  readonly margins: Float32Array;
}

const STATES = 64;
/** A rival path is followed back for this many symbols at most. Nearly all rejoin the best one sooner. */
const LONGEST_DETOUR = 96;

/** A survivor is five numbers: its metric, its reference with the size of that, and its tuning error a symbol. */
const METRIC = 0;
const RE = 1;
const IM = 2;
const SIZE = 3;
const SPIN = 4;
const FIELDS = 5;

/** What is needed to trace any survivor back. Each array has a row of states for each symbol. */
interface Decisions {
  /** The uncoded bits of the winning branch, and in bit 0 the oldest bit of the state that it left. */
  readonly choices: Uint8Array;
  /** By how much that branch won. */
  readonly leads: Float32Array;
}

/**
 * The most likely symbols for complex samples (I and Q in turn), of which the first is the reference symbol. `memory`,
 * from 0 to 1, is the share of a reference that outlasts one symbol: the steadier the channel, the higher it may be.
 */
export function decodeSurvivors(samples: Float32Array, phases: number, memory: number): SurvivorPath {
  const count = samples.length / 2 - 1;
  const decisions = { choices: new Uint8Array(count * STATES), leads: new Float32Array(count * STATES) };
  let survivors = new Float64Array(FIELDS * STATES);
  let next = new Float64Array(FIELDS * STATES);
  for (let state = 1; state < STATES; state++) survivors[FIELDS * state + METRIC] = -Number.MAX_VALUE;
  survivors.set([0, memory * samples[0], memory * samples[1], memory * Math.hypot(samples[0], samples[1])]);
  for (let i = 0; i < count; i++) {
    extend(survivors, next, samples, i, phases, memory, decisions);
    [survivors, next] = [next, survivors];
  }
  return traceBack(
    decisions,
    count,
    Float64Array.from({ length: STATES }, (_, state) => survivors[FIELDS * state]),
  );
}

/** Extends the survivors by symbol `index`. A branch scores by how much the sample lengthens its reference. */
function extend(
  survivors: Float64Array,
  next: Float64Array,
  samples: Float32Array,
  index: number,
  phases: number,
  memory: number,
  { choices, leads }: Decisions,
): void {
  const coded = codedSteps();
  const phasors = phasorsOf(phases);
  const sampleRe = samples[2 * index + 2];
  const sampleIm = samples[2 * index + 3];
  const power = sampleRe * sampleRe + sampleIm * sampleIm;
  // With this gain, reference and tuning error settle together without overshoot.
  const spinGain = (1 - memory) / 5;

  for (let state = 0; state < STATES; state++) {
    let best = -Infinity;
    let lead = 0;
    let from = 0;
    let step = 0;
    let size = 0;
    for (let register = state; register < 2 * STATES; register += STATES) {
      const at = FIELDS * (register >> 1);
      const re = sampleRe * survivors[at + RE] + sampleIm * survivors[at + IM];
      const im = sampleIm * survivors[at + RE] - sampleRe * survivors[at + IM];
      // The uncoded bits turn by a half or a quarter, so the best of them is read off the signs.
      let advance = coded[register];
      let along = re * phasors[2 * advance] + im * phasors[2 * advance + 1];
      if (phases === 16) {
        const across = im * phasors[2 * advance] - re * phasors[2 * advance + 1];
        advance += 4 * Number(Math.abs(across) > Math.abs(along));
        along = re * phasors[2 * advance] + im * phasors[2 * advance + 1];
      }
      if (phases > 4) {
        advance += (phases >> 1) * Number(along < 0);
        along = Math.abs(along);
      }
      const length = Math.sqrt(Math.abs(survivors[at + SIZE] * survivors[at + SIZE] + power + 2 * along));
      const metric = survivors[at + METRIC] + length - survivors[at + SIZE];
      lead = Math.abs(metric - best);
      if (metric > best) {
        best = metric;
        from = at;
        step = advance;
        size = length;
      }
    }
    choices[index * STATES + state] = ((step >> 2) << 1) | Number(from >= (FIELDS * STATES) / 2);
    leads[index * STATES + state] = lead;

    const turnedRe = survivors[from + RE] * phasors[2 * step] - survivors[from + IM] * phasors[2 * step + 1];
    const turnedIm = survivors[from + RE] * phasors[2 * step + 1] + survivors[from + IM] * phasors[2 * step];
    const pull = (sampleIm * turnedRe - sampleRe * turnedIm) / (size * size + power + Number.MIN_VALUE);
    const spin = survivors[from + SPIN] + spinGain * pull;
    const keep = memory * (1 - (spin * spin) / 2);
    const to = FIELDS * state;
    next[to + METRIC] = best;
    next[to + RE] = (turnedRe + sampleRe) * keep - (turnedIm + sampleIm) * memory * spin;
    next[to + IM] = (turnedIm + sampleIm) * keep + (turnedRe + sampleRe) * memory * spin;
    next[to + SIZE] = memory * size;
    next[to + SPIN] = spin;
  }
}

/** Follows the best survivor back, and then each path that lost to it, to see which symbols they dispute. */
function traceBack({ choices, leads }: Decisions, count: number, metrics: Float64Array): SurvivorPath {
  const symbolAt = (i: number, state: number): number => (choices[i * STATES + state] & ~1) | (state & 1);
  const stateBefore = (i: number, state: number): number => (state >> 1) | ((choices[i * STATES + state] & 1) << 5);

  const best = Math.max(...metrics);
  const states = new Uint8Array(count);
  const symbols = new Uint8Array(count);
  for (let i = count - 1, state = metrics.indexOf(best); i >= 0; state = stateBefore(i--, state)) {
    states[i] = state;
    symbols[i] = symbolAt(i, state);
  }

  const margins = new Float32Array(count).fill(Infinity);
  const dispute = (last: number, lastState: number, margin: number): void => {
    const first = Math.max(0, last - LONGEST_DETOUR);
    for (let i = last, state = lastState; i >= first && state !== states[i]; state = stateBefore(i--, state)) {
      if (margin < margins[i] && symbolAt(i, state) !== symbols[i]) margins[i] = margin;
    }
  };
  for (let state = 0; state < STATES; state++) dispute(count - 1, state, best - metrics[state]);
  for (let i = 1; i < count; i++) dispute(i - 1, states[i - 1] ^ (STATES / 2), leads[i * STATES + states[i]]);
  return { symbols, margins };
}
