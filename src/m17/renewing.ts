import type { Stage } from '../core/stage.js';

/** Makes a {@link Stage} of something that serves only once, by starting a new one after each `flush`. */
export function renewing<Input, Output>(start: () => Stage<Input, Output>): Stage<Input, Output> {
  let current = start();
  return {
    push: (input) => current.push(input),
    flush() {
      const finished = current;
      current = start();
      return finished.flush();
    },
  };
}
