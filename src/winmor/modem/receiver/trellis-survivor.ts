// Per-survivor processing. Appendix B compares each symbol with the one before it, which is as noisy as itself. Here
// every path through the trellis keeps its own running sum of the past symbols, turned by the advances that it
// assumes, and so compares each symbol with a reference that has little noise left.
import { codedSteps, phasorsOf } from '../../trellis-code.js';

/** The best path through the trellis. */
export interface SurvivorPath {
  /** The data, one symbol in each byte. */
  readonly symbols: Uint8Array;
  /** For each symbol, how far behind the best path is the best one found that reads it otherwise. */
  readonly margins: Float32Array;
}

const STATES = 64;
/** A reference has to outlast the samples that interference hit. */
const GAP_MEMORY = 0.97;
/** A competing path is followed back for this many symbols at most. Nearly all rejoin the best one sooner. */
const LONGEST_DETOUR = 96;

/** A survivor is four numbers: its reference, the size of that, and its tuning error in radians a symbol. */
const RE = 0;
const IM = 1;
const SIZE = 2;
const SPIN = 3;
const FIELDS = 4;

/**
 * The most likely symbols for complex samples (I and Q in turn), of which the first is the reference symbol. `memory`,
 * from 0 to 1, is the share of a reference that outlasts one symbol: the steadier the channel, the higher it may be.
 */
export function decodeSurvivors(
  samples: Float32Array,
  phases: number,
  memory: number,
  trust?: Float32Array,
): SurvivorPath {
  const count = samples.length / 2 - 1;
  const search = new Search(samples, phases, memory);
  for (let i = 0; i < count; i++) {
    search.scoreBranches(i);
    search.keepWinners(i, trust && trust[i + 1] < 1 ? GAP_MEMORY : memory);
  }
  return traceBack(search, count);
}

/** The survivors, one for each state. A branch is named by its register: the state that it leaves, and one new bit. */
class Search {
  readonly metrics = new Float64Array(STATES).fill(-Number.MAX_VALUE, 1);
  /** For each symbol and state: the winning branch's uncoded bits, and in bit 0 the oldest bit of its register. */
  readonly choices: Uint8Array;
  /** For each symbol and state, by how much that branch won. */
  readonly leads: Float32Array;
  private readonly samples: Float32Array;
  private readonly phases: number;
  private readonly coded = codedSteps();
  private readonly phasors: Float64Array;
  private survivors = new Float64Array(FIELDS * STATES);
  private spare = new Float64Array(FIELDS * STATES);
  private readonly branchMetrics = new Float64Array(2 * STATES);
  private readonly branchSizes = new Float64Array(2 * STATES);
  /** For each state, the sample times the conjugate of its reference. */
  private readonly products = new Float64Array(2 * STATES);

  constructor(samples: Float32Array, phases: number, memory: number) {
    this.samples = samples;
    this.phases = phases;
    this.phasors = phasorsOf(phases);
    this.choices = new Uint8Array((samples.length / 2 - 1) * STATES);
    this.leads = new Float32Array(this.choices.length);
    this.survivors.set([memory * samples[0], memory * samples[1], memory * Math.hypot(samples[0], samples[1])]);
  }

  /** A branch scores by how much the sample lengthens its reference, with whichever uncoded bits fit best. */
  scoreBranches(index: number): void {
    const { survivors, metrics, branchMetrics, branchSizes, products, coded, phasors, phases } = this;
    const sampleRe = this.samples[2 * index + 2];
    const sampleIm = this.samples[2 * index + 3];
    const power = sampleRe * sampleRe + sampleIm * sampleIm;
    for (let state = 0, at = 0; state < STATES; state++, at += FIELDS) {
      const size = survivors[at + SIZE];
      const re = sampleRe * survivors[at + RE] + sampleIm * survivors[at + IM];
      const im = sampleIm * survivors[at + RE] - sampleRe * survivors[at + IM];
      products[2 * state] = re;
      products[2 * state + 1] = im;
      // The two branches out of a state lie two steps apart, and uncoded bits turn by a half or a quarter.
      const step = 2 * coded[2 * state];
      const along = re * phasors[step] + im * phasors[step + 1];
      const across = im * phasors[step] - re * phasors[step + 1];
      const sum = Math.abs(along) + Math.abs(across);
      const larger = (sum + Math.abs(Math.abs(along) - Math.abs(across))) / 2;
      const zero = phases === 4 ? along : phases === 8 ? Math.abs(along) : larger;
      const one = phases === 4 ? -along : phases === 8 ? Math.abs(across) : Math.SQRT1_2 * sum;
      const zeroSize = Math.sqrt(Math.abs(size * size + power + 2 * zero));
      const oneSize = Math.sqrt(Math.abs(size * size + power + 2 * one));
      const before = metrics[state] - size;
      branchSizes[2 * state] = zeroSize;
      branchSizes[2 * state + 1] = oneSize;
      branchMetrics[2 * state] = before + zeroSize;
      branchMetrics[2 * state + 1] = before + oneSize;
    }
  }

  /** Keeps the better of the two branches into each state, and adds the sample to its reference. */
  keepWinners(index: number, memory: number): void {
    const { survivors, spare, metrics, branchMetrics, branchSizes, products, coded, phasors, phases } = this;
    const { choices, leads } = this;
    const sampleRe = this.samples[2 * index + 2];
    const sampleIm = this.samples[2 * index + 3];
    const power = sampleRe * sampleRe + sampleIm * sampleIm + Number.MIN_VALUE;
    // With this gain, reference and tuning error settle together without overshoot.
    const spinGain = (1 - memory) / 5;
    for (let state = 0, to = 0; state < STATES; state++, to += FIELDS) {
      const lead = branchMetrics[state + STATES] - branchMetrics[state];
      const oldest = +(lead > 0);
      const register = state + STATES * oldest;
      const step = nearestStep(products[register & ~1], products[register | 1], coded[register], phasors, phases);
      metrics[state] = branchMetrics[register];
      choices[index * STATES + state] = ((step >> 2) << 1) | oldest;
      leads[index * STATES + state] = Math.abs(lead);

      const from = FIELDS * (register >> 1);
      const size = branchSizes[register];
      const re = survivors[from + RE] * phasors[2 * step] - survivors[from + IM] * phasors[2 * step + 1];
      const im = survivors[from + RE] * phasors[2 * step + 1] + survivors[from + IM] * phasors[2 * step];
      const spin = survivors[from + SPIN] + (spinGain * (sampleIm * re - sampleRe * im)) / (size * size + power);
      const cos = memory * (1 - 0.5 * spin * spin);
      const sin = memory * spin;
      spare[to + RE] = (re + sampleRe) * cos - (im + sampleIm) * sin;
      spare[to + IM] = (im + sampleIm) * cos + (re + sampleRe) * sin;
      spare[to + SIZE] = memory * size;
      spare[to + SPIN] = spin;
    }
    this.survivors = spare;
    this.spare = survivors;
  }
}

/** Of the steps that the uncoded bits can make of a coded one, that nearest to a complex number. */
function nearestStep(re: number, im: number, coded: number, phasors: Float64Array, phases: number): number {
  if (phases === 4) return coded;
  const along = re * phasors[2 * coded] + im * phasors[2 * coded + 1];
  if (phases === 8) return coded + 4 * +(along < 0);
  const across = im * phasors[2 * coded] - re * phasors[2 * coded + 1];
  return coded + 4 * +(Math.abs(across) > Math.abs(along)) + 8 * +(along + across < 0);
}

/** Follows the best survivor back, and then each path that lost to it, to see which symbols they dispute. */
function traceBack({ choices, leads, metrics }: Search, count: number): SurvivorPath {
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
