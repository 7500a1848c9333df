import { CodecError } from '../core/errors.js';
import { toHex } from '../core/hex.js';
import { type Json, toJson } from '../core/json.js';
import { attempt, fail, ok, type Result } from '../core/result.js';
import type { Codec } from './codec.js';
import { firstDifference } from './difference.js';
import { hex } from './fields.js';
import type { VectorCase } from './file.js';
import { parseWith } from './parse.js';

/** What an implementation is asked to do. It never holds the expected answer. */
export type Request = { readonly codec: string; readonly options: Json } & (
  | { readonly op: 'encode'; readonly value: Json }
  | { readonly op: 'decode'; readonly wire: string }
);

/** What an implementation answers: the wire, the value, or why it refused. */
export interface Answer {
  readonly wire?: unknown;
  readonly value?: unknown;
  readonly error?: string;
}

/** One direction of a case. The same trials judge this library and other people's programs. */
export interface Trial {
  readonly request: Request;
  /** What is wrong with an answer, or `undefined` if it is right. */
  judge(answer: Answer): string | undefined;
}

/** The trials of a case, or why it is not well formed. */
export function trialsOf(codec: Codec, vector: VectorCase): Result<Trial[]> {
  const trials = attempt(() => ok(buildTrials(codec, vector)));
  return trials.ok ? trials : fail('bad-format', `malformed case: ${trials.error.message}`);
}

function buildTrials(codec: Codec, { check, options = {}, value, wire, rejected }: VectorCase): Trial[] {
  if (check !== 'encode' && !codec.decode) {
    throw new CodecError('bad-format', `check must be "encode", since ${codec.name} has no decoder`);
  }
  // Input to be refused may break the schema, and then goes out as it was written.
  const normal = (schema: Codec['value'], name: string, input: Json | undefined): Json => {
    const parsed = attempt(() => ok(toJson(parseWith(schema, name, input))));
    if (parsed.ok) return parsed.value;
    if (rejected && input !== undefined && parsed.error.code === 'bad-value') return input;
    throw parsed.error;
  };
  const common = { codec: codec.name, options: normal(codec.options, 'options', options) };
  const trial = (request: Request, side: 'wire' | 'value', expected: unknown): Trial => ({
    request,
    judge({ error, [side]: found }) {
      if (rejected) return error === undefined ? `${request.op} accepted input that must be refused` : undefined;
      const fault = error === undefined ? firstDifference(side, expected, found) : `refused: ${error}`;
      return fault && `${request.op}: ${fault}`;
    },
  });

  const trials: Trial[] = [];
  if (check !== 'decode') {
    const request = { op: 'encode', ...common, value: normal(codec.value, 'value', value) } as const;
    trials.push(trial(request, 'wire', rejected || parseWith(hex, 'wire', wire)));
  }
  if (check !== 'encode') {
    const request = { op: 'decode', ...common, wire: toHex(parseWith(hex, 'wire', wire)) } as const;
    trials.push(trial(request, 'value', rejected || parseWith(codec.value, 'value', value)));
  }
  return trials;
}
