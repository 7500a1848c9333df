// Finds lost frames from parity. Where the number of frames in a gap is in doubt, every possible number is solved
// for, and only what all of them agree on is given out.
import { CodecError } from '../../core/errors.js';
import type { Arrival, Contents } from '../arrival.js';
import type { Recovery } from '../run.js';
import type { Sequencer } from '../sequencer.js';
import type { Timeline } from '../timeline.js';
import { type Budget, OutOfWork } from './budget.js';
import { Gap, OUT_OF_REACH } from './gap.js';
import { Habits } from './habits.js';
import { MAX_DEPTH } from './payload-frame.js';
import type { Cell } from './residue.js';
import { solveCells } from './solver.js';

/** A payload with its frames as the solver takes them. */
export interface ParityContents extends Contents {
  readonly cells: readonly Cell[];
}

/** The most packets remembered, and so the longest chain of equations. */
const MAX_PACKETS = 64;
/** Bounds a chain of equations: the ways of counting the frames of its gaps, times the frames that each solves. */
const MAX_CHAIN = 1024;
/** The steps of work to give out a slot, or to compare two solutions for a gap. */
const SLOT_STEPS = 40;
const SOLUTION_STEPS = 1000;

interface Entry {
  readonly sequence: number;
  readonly slot: number;
  readonly cells: readonly Cell[];
  /** How many frames before the packet its parity covers. */
  readonly reach: number;
  /** The frames that are missing just before it. */
  gap?: Gap;
}

/** A gap to solve for, by the index of the packet after it. */
type Unknowns = ReadonlyMap<number, Gap>;

/** The recent packets of one run, and the gaps between them. */
export class ParityRecovery implements Recovery<ParityContents> {
  private readonly sequencer: Sequencer;
  private readonly timeline: Timeline;
  private readonly budget: Budget;
  private readonly habits: Habits;
  /** In order of sequence number. */
  private readonly entries: Entry[] = [];
  /** The newest packet that is no longer remembered. */
  private forgotten = -Infinity;
  /** The slot up to which the stream has paid for work. */
  private paid = -Infinity;

  constructor(sequencer: Sequencer, timeline: Timeline, budget: Budget, maxFramesPerPacket: number) {
    this.sequencer = sequencer;
    this.timeline = timeline;
    this.budget = budget;
    this.habits = new Habits(maxFramesPerPacket);
  }

  expectOthers(): void {
    this.habits.sendsOthers = true;
  }

  add({ sequence, slot, contents: { cells } }: Arrival<ParityContents>): CodecError | undefined {
    const { entries } = this;
    if (sequence < this.forgotten) return undefined;
    this.habits.note(cells);
    this.budget.earn(Math.max(0, slot + cells.length - Math.max(slot, this.paid)));
    this.paid = Math.max(this.paid, slot + cells.length);
    const reach = Math.max(0, ...cells.map(({ equation }, i) => (equation?.depth ?? 0) - i));
    const index = entries.findLastIndex((each) => each.sequence < sequence) + 1;
    entries.splice(index, 0, { sequence, slot, cells, reach });
    for (const [i, entry] of entries.slice(index, index + 2).entries()) entry.gap = this.gapBefore(index + i);

    const unknowns = this.gapsLinkedTo(index);
    const isWanted = [...unknowns].some(([i, gap]) => this.hasSlots(i, gap));
    try {
      if (isWanted && !this.solve(unknowns)) {
        this.forget(entries.length);
        return new CodecError('bad-checksum', 'its parity contradicts the packets before it, so none of it is used');
      }
    } catch (error) {
      if (!(error instanceof OutOfWork)) throw error;
      // The next packet would only fail on the same chain.
      this.forget(entries.length);
    }
    if (entries.length > MAX_PACKETS) this.forget(1);
    return undefined;
  }

  private forget(count: number): void {
    const { entries } = this;
    this.forgotten = entries.splice(0, count)[count - 1].sequence;
    if (entries.length > 0) entries[0].gap = Gap.before(entries[0].slot);
  }

  private gapBefore(index: number): Gap | undefined {
    const { sequence, slot: end } = this.entries[index];
    if (index === 0) return Gap.before(end);
    const before = this.entries[index - 1];
    const start = before.slot + before.cells.length;
    // The draft does not say whether a repeated frame counts again, so no equation may span an overlap.
    if (start > end) return Gap.before(end);
    const missing = this.sequencer.missingBetween(before.sequence, sequence);
    const most = Math.min(end - start, missing * this.habits.mostFrames);
    if (most === 0) return undefined;
    // Each missing packet held a frame at least, unless it may have been of another payload type.
    const fewest = this.habits.sendsOthers || missing > most ? 0 : missing;
    return new Gap({ start, end, typeBefore: before.cells.at(-1)?.type, fewest, most, packets: missing });
  }

  /** The unsolved gaps, newest first, that a chain of equations ties to the packets from `index` on. */
  private gapsLinkedTo(index: number): Unknowns {
    const unknowns = new Map<number, Gap>();
    let countings = 1;
    let frames = MAX_DEPTH;
    // How many frames further back all later equations reach, and how many those in the chain do.
    let reach = 0;
    let linked = 0;
    for (let i = this.entries.length - 1; i >= 0 && (i >= index || linked > 0); i--) {
      const { cells, gap, slot } = this.entries[i];
      frames += cells.length + Math.min(gap?.counts[0] ?? 0, OUT_OF_REACH);
      reach = Math.max(reach - cells.length, this.entries[i].reach);
      linked = i >= index ? reach : linked - cells.length;
      if (gap && linked > 0 && !gap.isSolved) {
        countings *= gap.counts.length;
        // Taking all earlier frames as unknown is always right; it only leaves some knowledge unused.
        if (countings * frames > MAX_CHAIN) return unknowns.set(i, Gap.before(slot));
        unknowns.set(i, gap);
        linked = reach;
      }
      reach -= gap?.counts[0] ?? 0;
      linked -= gap?.counts[0] ?? 0;
    }
    return unknowns;
  }

  /** Except at the very start, a gap with no beginning only stands in for frames that already have their slots. */
  private hasSlots(index: number, gap: Gap): boolean {
    return !gap.isOpenEnded || (index === 0 && this.forgotten === -Infinity);
  }

  /** Gives false if no way of counting fits the equations. */
  private solve(unknowns: Unknowns): boolean {
    const gaps = [...unknowns.values()];
    const possible = countingsOf(gaps).flatMap((counts) => {
      const { cells, ends } = this.layOut(unknowns, counts);
      const solved = solveCells(cells, this.budget);
      return solved ? [{ counts, upTo: gaps.map((gap) => solved.slice(0, ends.get(gap))) }] : [];
    });
    if (possible.length === 0) return false;
    const lawful = possible.filter(({ counts, upTo }) => gaps.every((gap, g) => gap.canHold(upTo[g], counts[g])));
    const solutions = this.habits.noiseStartsPacket && lawful.length > 0 ? lawful : possible;
    for (const [index, gap] of unknowns) {
      const g = gaps.indexOf(gap);
      this.budget.spend(SOLUTION_STEPS * solutions.length + SLOT_STEPS * gap.length);
      gap.counts = gap.counts.filter((count) => solutions.some(({ counts }) => counts[g] === count));
      gap.learn(solutions.map(({ upTo }) => upTo[g]));
      if (!this.hasSlots(index, gap)) continue;
      for (const [slot, frame] of gap.slots()) this.timeline.recover(slot, frame);
    }
    return true;
  }

  /** The frames in a row, for one count of each gap, and the place in that row where each gap ends. */
  private layOut(unknowns: Unknowns, counts: readonly number[]): { cells: Cell[]; ends: Map<Gap, number> } {
    const oldest = Math.min(...unknowns.keys());
    const indices = [...unknowns.keys()];
    const cells = this.cellsBefore(oldest);
    const ends = new Map<Gap, number>();
    for (let i = oldest; i < this.entries.length; i++) {
      const gap = unknowns.get(i) ?? this.entries[i].gap;
      if (gap) {
        cells.push(...gap.cellsFor(counts[indices.indexOf(i)] ?? gap.counts[0]));
        ends.set(gap, cells.length);
      }
      cells.push(...this.entries[i].cells);
    }
    return { cells, ends };
  }

  /** As many frames from before a gap as parity can reach, without their own equations. */
  private cellsBefore(index: number): Cell[] {
    const cells: Cell[] = [];
    for (let i = index - 1; i >= 0 && cells.length < MAX_DEPTH; i--) {
      const { gap, cells: own } = this.entries[i];
      cells.unshift(...own.map(({ type, data, opaque }) => ({ type, data, opaque })));
      if (gap) cells.unshift(...(gap.isSolved ? gap.cellsFor(gap.counts[0]) : new Array<Cell>(OUT_OF_REACH).fill({})));
    }
    return cells;
  }
}

/** Every way to pick one count for each gap. */
function countingsOf(gaps: readonly Gap[]): number[][] {
  return gaps.reduce<number[][]>(
    (all, gap) => all.flatMap((some) => gap.counts.map((count) => [...some, count])),
    [[]],
  );
}
