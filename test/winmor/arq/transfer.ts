// Whole simulated transfers, for the tests and the benchmark.
import { createRandom } from '../../../src/core/random.js';
import { simulate } from '../../../src/winmor/arq/simulation.js';
import { BLOCK_LAYOUTS, carriersOf } from '../../../src/winmor/modes.js';

/** Appendix A's bytes a minute, for each bandwidth's own carriers. */
export const WORKSHEET = Object.entries({
  2000: [12_280, 8186, 3127, 2170],
  1000: [5731, 3820, 1459, 1013],
  500: [2456, 1637, 625, 434],
  200: [819, 546, 208, 145],
}).flatMap(([bandwidth, rates]) =>
  ['16psk', '8psk', '4psk', '4fsk'].map((speed, i) => [Number(bandwidth), speed, rates[i]] as const),
);

/** Runs a simulation to its end. */
export function transfer(data, options) {
  const simulation = simulate(data, options);
  for (;;) {
    const { done, value } = simulation.next();
    if (done) return value;
  }
}

/** The bytes a minute over some whole frames of one mode on a clean channel. */
export function steadyThroughput(bandwidth, speed, frames) {
  const data = createRandom(1).bytes(frames * carriersOf(bandwidth) * BLOCK_LAYOUTS[speed].data);
  const { received, dataSeconds } = transfer(data, { bandwidth, speed, seed: 1 });
  return (60 * received.length) / dataSeconds;
}
