const SECONDS = 0.25;
const ROUNDS = 5;

/** Keeps each result alive, so that the engine cannot leave out the work. */
export let lastResult: unknown;

export function cpuSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** A contestant runs for about the given CPU time, and gives its rate. */
export type Contestant = (seconds: number) => number;

/** Measures inputs per second of CPU time, garbage collection on other threads included. */
export function timed<T>(inputs: T[], job: (input: T) => unknown): Contestant {
  return (seconds) => {
    const start = cpuSeconds();
    let done = 0;
    for (let passes = 1; cpuSeconds() - start < seconds; passes = Math.ceil(passes * 1.2)) {
      for (let pass = 0; pass < passes; pass++) for (let i = 0; i < inputs.length; i++) lastResult = job(inputs[i]);
      done += passes * inputs.length;
    }
    return done / (cpuSeconds() - start);
  };
}

/**
 * The median rate of each contestant. They take turns, so that all meet the same conditions. Each turn starts with a
 * run that does not count: starting a native peer forks this process, after which every page faults once more.
 */
export function race(contestants: Contestant[]) {
  const turn = (run: Contestant) => [run(SECONDS), run(SECONDS)][1];
  const rounds = Array.from({ length: ROUNDS }, () => contestants.map(turn));
  return contestants.map((_, i) => median(rounds.map((rates) => rates[i])));
}

export interface Job {
  name: string;
  unit: string;
  /** Units in one input. */
  scale: number;
  /** The least rate to reach, in units, on a machine where libfec's Viterbi decoder does 14.8 Mbit/s. */
  target?: number;
  /** Measures it in this many fresh processes, each of which must reach the targets. */
  processes?: number;
  ours: Contestant;
  /** `target` is the least ratio to reach. A peer that is not installed has no `run`. */
  peers?: { name: string; run?: Contestant; target?: number }[];
}
