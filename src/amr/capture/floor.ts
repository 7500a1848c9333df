// Finds timestamp jumps that are too short for a single packet to show. Jitter, stalls and queues only ever add to a
// path's least delay, so packets that keep coming earlier than that, from a gap on, show that the gap was not so long.

/** Seconds by which the floor is uncertain with no jitter at all: a little over half a slot. */
export const LEAST_MARGIN = 0.012;
/** The spread of so many lowest delays, times `SPREADS`, is what jitter adds to that. */
const LOWEST = 5;
const SPREADS = 2.5;
/** Seconds in a second by which two sound clocks may drift apart. */
const DRIFT = 2e-4;
/** Packets that come on time after a gap, and so bear it out. */
const ON_TIME = 8;
/** The sequential sign test ends when early packets lead those on time by this many, or trail them. */
const DECIDING = 3;
const MAX_TRIAL = 200;

/** The least delay of a stream. It takes the `time` at which a packet came, and the `due` time of its timestamp. */
export class Floor {
  /** In rising order. */
  private readonly lowest = new Array<number>(LOWEST).fill(Infinity);
  /** From when until when the floor has stayed within the margin of `level`. */
  private steady = { from: 0, until: 0, level: Infinity };
  private onTime = Infinity;
  /** The delays since one fell below the floor, which do not move it until the test has ended. */
  private readonly trial: number[] = [];
  private score = 0;

  /** Seconds within which the floor is uncertain. */
  get margin(): number {
    const { lowest } = this;
    return lowest[0] === Infinity ? Infinity : LEAST_MARGIN + SPREADS * (lowest[LOWEST - 1] - lowest[0]);
  }

  /** Whether a packet is earlier than jitter, or a clock that runs slow, can explain. */
  isEarly(time: number, due: number): boolean {
    const { from, until, level } = this.steady;
    const [floor] = this.lowest;
    const lead = floor - delayOf(time, due) - this.margin;
    // The floor may have gone on falling as it did while it was steady.
    return lead > 0 && lead * (until - from) > (level - floor) * Math.max(0, due - until);
  }

  noteGap(): void {
    this.onTime = 0;
  }

  /** Gives the seconds by which the floor has dropped at a gap, once that is certain. */
  add(time: number, due: number): number | undefined {
    const { trial, lowest } = this;
    const [delay, level] = [delayOf(time, due), lowest[0]];
    const isBelow = delay < level - LEAST_MARGIN;
    const isOnTime = !isBelow && delay < level + this.margin;
    if (trial.length === 0 && !(isBelow && this.onTime < ON_TIME && this.margin < Infinity)) {
      if (isOnTime) this.onTime++;
      this.lower(delay, due);
      return undefined;
    }
    // In the rush after a stall, packets get earlier by small steps, and the first of those must not end the test.
    this.score += this.isEarly(time, due) ? 1 : isBelow ? -1 / 4 : -Number(isOnTime);
    if (trial.push(delay) < MAX_TRIAL && Math.abs(this.score) < DECIDING) return undefined;
    const hasDropped = this.score >= DECIDING;
    this.score = 0;
    for (const each of trial.splice(0)) this.lower(each, due);
    return hasDropped ? level - lowest[0] : undefined;
  }

  private lower(delay: number, due: number): void {
    const { lowest } = this;
    let at = LOWEST - 1;
    if (delay < lowest[at]) {
      for (; at > 0 && lowest[at - 1] > delay; at--) lowest[at] = lowest[at - 1];
      lowest[at] = delay;
    }
    this.steady.until = due;
    if (this.steady.level === Infinity || lowest[0] < this.steady.level - this.margin)
      this.steady = { from: due, until: due, level: lowest[0] };
  }
}

function delayOf(time: number, due: number): number {
  return time - due * (1 + DRIFT);
}
