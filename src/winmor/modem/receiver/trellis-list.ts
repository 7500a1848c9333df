// List Viterbi decoding (Soong and Huang's tree-trellis search) with a known carrier phase. Where samples are unknown,
// paths with the same register but another phase must both live on, so a state is the register and the phase modulo 4
// steps. The uncoded bits only turn a sample by multiples of 4 steps, and are chosen sample by sample.
import type { Change } from '../../../dsp/demodulation/soft.js';
import { codedSteps, phasorsOf } from '../../trellis-code.js';

const STATES = 256;
/** The most paths that are listed for each stretch of so many symbols, and how far behind the best they may be. */
const MAX_DETOURS = 24;
const STRETCH = 8;
const MAX_MARGIN = 100;
/** The metric of a state in which the encoder cannot start. */
const IMPOSSIBLE = -1e9;

/** A path that is the best one after the sample `last`. Backward from there it has the states `shared`, and `state`. */
interface Detour {
  readonly margin: number;
  readonly last: number;
  readonly shared: readonly number[];
  readonly state: number;
}

/** The paths for samples on the scale of log-likelihoods, among which one that was sent at phase 0 is real. */
export class PathList {
  /** The best path's data, one symbol in each byte. */
  readonly symbols: Uint8Array;
  private readonly phases: number;
  private readonly count: number;
  private readonly coded = codedSteps();
  private readonly fits: Float32Array;
  private readonly turns: Uint8Array;
  private readonly leads: Float32Array;
  private readonly metrics: Float64Array;
  /** The best path's state at each sample. */
  private readonly best: Uint8Array;
  /** For each sample and each number of steps, the margin of the best path that has it so turned. */
  private readonly turned: Float32Array;

  constructor(samples: Float32Array, phases: number) {
    const count = samples.length / 2 - 1;
    this.phases = phases;
    this.count = count;
    ({ fits: this.fits, turns: this.turns } = fitsOf(samples, phases));
    ({ leads: this.leads, metrics: this.metrics } = search(this.fits, this.turns, phases, count));
    const best = new Uint8Array(count + 1).fill(this.metrics.indexOf(Math.max(...this.metrics)));
    for (let i = count; i > 0; i--) best[i - 1] = this.before(i, best[i], true);
    this.best = best;
    this.symbols = new Uint8Array(count).map((_, i) => this.symbolAt(i + 1, best[i + 1], best[i]));
    this.turned = new Float32Array(this.fits.length).fill(Infinity);
  }

  /** The detours from the best path, and the turns of single samples. */
  changes(): Change[] {
    const { best, count, metrics, phases, symbols } = this;
    const changes: Change[] = [];
    for (let i = 0; i <= count; i++) this.noteTurns(0, i, best[i]);
    for (let end = count; end > 0; end -= STRETCH) {
      const waiting: Detour[] = [];
      for (let i = end; i > Math.max(0, end - STRETCH); i--) waiting.push(this.branch(0, i, [best[i]]));
      for (let state = 0; end === count && state < STATES; state++) {
        if (state !== best[end])
          waiting.push({ margin: metrics[best[end]] - metrics[state], last: end, shared: [], state });
      }
      for (let listed = 0; listed < MAX_DETOURS; listed++) {
        const next = waiting.reduce((least, { margin }, i) => (margin < waiting[least].margin ? i : least), 0);
        if (!(waiting[next]?.margin < MAX_MARGIN)) break;
        changes.push(this.follow(waiting.splice(next, 1)[0], waiting));
      }
    }
    // A turn changes the uncoded bits of the symbols before and after the sample.
    const changeOf = (i: number, steps: number): number[] =>
      i < 0 || i === count ? [] : [symbols[i] ^ ((symbols[i] + steps / 2) & (phases / 2 - 1))];
    this.turned.forEach((margin, at) => {
      const [i, steps] = [Math.floor(at / phases), at % phases];
      if (margin < MAX_MARGIN)
        changes.push({
          margin,
          first: Math.max(0, i - 1),
          bits: [...changeOf(i - 1, steps), ...changeOf(i, phases - steps)],
        });
    });
    return changes;
  }

  /** Traces a detour back until it joins the best path, and adds those that branch from it to `waiting`. */
  private follow({ margin, last, shared, state }: Detour, waiting: Detour[]): Change {
    const states = [...shared, state];
    for (let i = last - shared.length, now = state; i > 0 && now !== this.best[i]; i--) {
      if (margin + Math.abs(this.leads[i * STATES + now]) < MAX_MARGIN)
        waiting.push(this.branch(margin, last, [...states]));
      this.noteTurns(margin, i, now);
      now = this.before(i, now, true);
      states.push(now);
    }
    const bits = states
      .slice(1)
      .map((earlier, back) => this.symbolAt(last - back, states[back], earlier) ^ this.symbols[last - back - 1]);
    return { margin, first: last - bits.length, bits: bits.reverse() };
  }

  /** The path that lost at the earliest of some states. */
  private branch(margin: number, last: number, shared: readonly number[]): Detour {
    const [i, state] = [last - shared.length + 1, shared[shared.length - 1]];
    return {
      margin: margin + Math.abs(this.leads[i * STATES + state]),
      last,
      shared,
      state: this.before(i, state, false),
    };
  }

  private noteTurns(margin: number, i: number, state: number): void {
    const { fits, phases, turned } = this;
    const [row, phase] = [i * phases, this.phaseAt(i, state)];
    for (let steps = 4; steps < phases; steps += 4) {
      const loss = fits[row + phase] - fits[row + ((phase + steps) & (phases - 1))];
      turned[row + steps] = Math.min(turned[row + steps], margin + loss);
    }
  }

  /** The state before the branch that won, or before the one that lost. */
  private before(i: number, state: number, won: boolean): number {
    const register = (state >> 2) | (this.leads[i * STATES + state] > 0 === won ? 64 : 0);
    return ((register >> 1) << 2) | ((state - this.coded[register]) & 3);
  }

  private phaseAt(i: number, state: number): number {
    return this.turns[4 * i + (state & 3)];
  }

  private symbolAt(i: number, state: number, earlier: number): number {
    const steps = (this.phaseAt(i, state) - this.phaseAt(i - 1, earlier)) & (this.phases - 1);
    return ((steps >> 2) << 1) | ((state >> 2) & 1);
  }
}

/** For each sample, how well each phase fits it, and the best of the phases with each remainder modulo 4. */
function fitsOf(samples: Float32Array, phases: number): { fits: Float32Array; turns: Uint8Array } {
  const phasors = phasorsOf(phases);
  const fits = new Float32Array((samples.length / 2) * phases);
  const turns = new Uint8Array(2 * samples.length);
  for (let i = 0; 2 * i < samples.length; i++) {
    for (let phase = 0, row = i * phases; phase < phases; phase++) {
      const at = 4 * i + (phase & 3);
      fits[row + phase] = samples[2 * i] * phasors[2 * phase] + samples[2 * i + 1] * phasors[2 * phase + 1];
      if (phase < 4 || fits[row + phase] > fits[row + turns[at]]) turns[at] = phase;
    }
  }
  return { fits, turns };
}

/** The last metrics, and for each sample and state by how much the branch whose oldest bit is 1 beat the other. */
function search(
  fits: Float32Array,
  turns: Uint8Array,
  phases: number,
  count: number,
): { leads: Float32Array; metrics: Float64Array } {
  const coded = codedSteps();
  const leads = new Float32Array((count + 1) * STATES);
  let metrics = new Float64Array(STATES).map((_, state) => (state < 4 ? fits[turns[state]] : IMPOSSIBLE));
  let spare = new Float64Array(STATES);
  for (let i = 1; i <= count; i++) {
    for (let phase = 0; phase < 4; phase++) {
      const fit = fits[i * phases + turns[4 * i + phase]];
      // The newest and the oldest bit of a register each add two steps, so one look-up serves four branches.
      for (let from = 0, to = phase; from < STATES / 2; from += 4, to += 8) {
        const earlier = from | ((phase - coded[from >> 1]) & 3);
        const zero = metrics[earlier];
        const lead = metrics[earlier ^ 130] - zero;
        const nextZero = metrics[earlier ^ 2];
        const nextLead = metrics[earlier ^ 128] - nextZero;
        // The greater of two, with no branch for the processor to mispredict.
        spare[to] = fit + zero + 0.5 * (lead + Math.abs(lead));
        spare[to + 4] = fit + nextZero + 0.5 * (nextLead + Math.abs(nextLead));
        leads[i * STATES + to] = lead;
        leads[i * STATES + to + 4] = nextLead;
      }
    }
    [metrics, spare] = [spare, metrics];
  }
  return { leads, metrics };
}
