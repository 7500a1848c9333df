// Runs what has memory on input in its JSON form, as `encode` and `decode` do for a codec.
import { CodecError } from '../core/errors.js';
import { type Json, toJson } from '../core/json.js';
import { parseWith } from './parse.js';
import { findSubject, machines } from './registry.js';

/** Something with memory that has vectors. */
export interface SequenceInfo {
  readonly name: string;
  /** What its input and its output are. */
  readonly summary: string;
}

/** All that {@link runSequence} takes. `vectorSchema` gives the shape of each one's options, input and output. */
export function listSequences(): SequenceInfo[] {
  return machines.map(({ name, summary }) => ({ name, summary }));
}

/** Gives a list of inputs to a fresh packetizer, depacketizer or link, and gives all that comes out. Bad input throws. */
export function runSequence(name: string, input: unknown, options: unknown = {}): Json {
  const machine = findSubject(name);
  if ('encode' in machine) throw new CodecError('unsupported', `${name} has no memory; use encode or decode`);
  const settings = parseWith(machine.options, 'options', options);
  return toJson(machine.run(parseWith(machine.input.array(), 'input', input), settings));
}
