/**
 * A step that needs memory: a sender, a receiver, a packetizer, a demodulator or a file reader. It holds bounded
 * memory, and its output is the same however the input is cut into chunks.
 */
export interface Stage<Input, Output> {
  /** Takes the next input, and gives the output that is now complete. */
  push(input: Input): Output;
  /** Ends the input and gives what was still held. The stage is then as new. */
  flush(): Output;
}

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
