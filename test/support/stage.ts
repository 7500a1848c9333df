import { createRandom } from '../../src/core/random.js';

/** Cuts a typed array into seeded pieces of 0 to `longest` items. */
export function cut(input, seed: number, longest: number) {
  const random = createRandom(seed);
  const pieces = [];
  for (let at = 0; at < input.length; at += pieces.at(-1).length) {
    pieces.push(input.subarray(at, at + random.integer(0, longest)));
  }
  return pieces;
}

/** Pushes each input through a stage, flushes it, and gives all its output as one array. */
export function drain(stage, inputs) {
  return [...inputs.flatMap((input) => Array.from(stage.push(input))), ...stage.flush()];
}
