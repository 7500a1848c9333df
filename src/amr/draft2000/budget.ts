// Bounds the solver's time on any input. A codec has no clock, so steps of work are counted, in a token bucket.

/** The steps that 20 ms of speech pays for. A step is about one unknown handled once; see the amr-solver benchmark. */
const STEPS_PER_SLOT = 35_000;
/** The slots' worth of steps that a call starts with, and the most that it can save up. */
const START_SLOTS = 25;
const MAX_SLOTS = 250;

/** Thrown through the solver when a budget is used up. */
export class OutOfWork extends Error {}

/** The work that the solver may still do. */
export class Budget {
  private steps: number;

  constructor(steps = START_SLOTS * STEPS_PER_SLOT) {
    this.steps = steps;
  }

  earn(slots: number): void {
    this.steps = Math.min(MAX_SLOTS * STEPS_PER_SLOT, this.steps + slots * STEPS_PER_SLOT);
  }

  spend(steps: number): void {
    if (steps > this.steps) throw new OutOfWork();
    this.steps -= steps;
  }
}
