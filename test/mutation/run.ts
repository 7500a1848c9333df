import { createContext, Script } from 'node:vm';
import { createRandom } from '../../src/core/random.js';
import { mutate } from './mutate.js';
import type { Target } from './target.js';

const MAX_CASE_MS = 10_000;
const MAX_BYTES = 512e6;

const call = new Script('job()');

function bytesInUse() {
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/**
 * Runs `rounds` × the target's weight of mutated inputs, and throws at the first that throws, runs too long or takes
 * too much memory. Gives their number, the slowest in CPU time, and the most memory that one took.
 */
export function runTarget({ name, seeds, run, weight }: Target, rounds: number, seed: number) {
  const cases = Math.ceil(rounds * weight);
  const random = createRandom(seed);
  const worst = { cases, milliseconds: 0, bytes: 0 };
  let done = 0;
  // The time limit costs more than a quick decoder does, so those run in batches.
  const job = () => {
    for (const last = Math.min(cases, done + Math.ceil(weight)); done < last; done++) {
      const { input, options } = random.pick(seeds);
      const mutated = mutate(input, random);
      const start = process.cpuUsage();
      run(mutated, options, random);
      const { user, system } = process.cpuUsage(start);
      worst.milliseconds = Math.max(worst.milliseconds, (user + system) / 1000);
    }
  };
  const context = createContext({ job });
  try {
    while (done < cases) {
      // Test files share a process, so only the growth is the target's own.
      const before = bytesInUse();
      call.runInContext(context, { timeout: MAX_CASE_MS });
      worst.bytes = Math.max(worst.bytes, bytesInUse() - before);
      if (worst.bytes > MAX_BYTES) throw new Error(`it took ${worst.bytes} bytes`);
    }
  } catch (cause) {
    throw new Error(`${name}, seed ${seed}, case ${done}: ${cause.message}`, { cause });
  }
  return worst;
}
