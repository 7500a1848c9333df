import type { z } from 'zod';
import type { Random } from '../core/random.js';

/** How to make one case of a machine. Its output is whatever airwire gives. */
export interface Script<Options, Input> {
  /** Why the case exists. */
  readonly note: string;
  readonly options?: Options;
  readonly input: readonly Input[];
}

/**
 * What has memory, such as a packetizer or a link: a whole list of inputs in, and a whole list of outputs out. A case
 * may leave fields out of what it expects, and those are not compared.
 */
export interface Machine<Options = unknown, Input = unknown> {
  /** The name in vector files, such as `winmor.link`. */
  readonly name: string;
  /** One line on what the input and the output are. */
  readonly summary: string;
  /** The options, as a strict object. */
  readonly options: z.ZodType<Options>;
  /** One item of the input. */
  readonly input: z.ZodType<Input>;
  /** One item of the expected output. Make optional what another implementation may choose differently. */
  readonly output: z.ZodType;
  /** Starts afresh, takes every input and ends. What it gives should be only what the protocol fixes. */
  run(input: readonly NoInfer<Input>[], options: NoInfer<Options>): readonly unknown[];
  /** One round of cases. The first is the shown example. */
  scripts(random: Random): Script<NoInfer<Options>, NoInfer<Input>>[];
}

/** Checks an entry against its own schemas, and forgets their types so that entries fit one list. */
export function defineMachine<Options, Input>(machine: Machine<Options, Input>): Machine {
  return machine;
}
