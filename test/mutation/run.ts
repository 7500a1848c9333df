import { createContext, Script } from 'node:vm';
import { createRandom } from '../../src/core/random.js';
import { mutate } from './mutate.js';
import type { Target } from './target.js';

const MAX_CASE_MS = 10_000;
const MAX_BYTES = 512e6;

const call = new Script('job()');

/**
 * Runs `rounds` × the target's weight of mutated inputs, and throws at the first that throws, runs too long or takes
 * too much memory. Gives their number, the slowest in CPU time, and the most memory in use after one.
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
      call.runInContext(context, { timeout: MAX_CASE_MS });
      const { heapUsed, arrayBuffers } = process.memoryUsage();
      worst.bytes = Math.max(worst.bytes, heapUsed + arrayBuffers);
      if (worst.bytes > MAX_BYTES) throw new Error(`${worst.bytes} bytes are in use`);
    }
  } catch (cause) {
    throw new Error(`${name}, seed ${seed}, case ${done}: ${cause.message}`, { cause });
  }
  return worst;
}
