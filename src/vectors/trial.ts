import { CodecError } from '../core/errors.js';
import { toHex } from '../core/hex.js';
import { type Json, toJson } from '../core/json.js';
import { attempt, fail, ok, type Result } from '../core/result.js';
import type { Codec } from './codec.js';
import { firstDifference } from './difference.js';
import { encodeStages } from './explain/index.js';
import { decoderFault, encoderFault, type Fault, fieldIn, type Pair } from './fault.js';
import { hex } from './fields.js';
import type { StageValue, VectorCase } from './file.js';
import type { Machine } from './machine.js';
import { parseWith } from './parse.js';
import type { Subject } from './registry.js';

/** What an implementation is asked to do. It never holds the expected answer. */
export type Request = { readonly codec: string; readonly options: Json } & (
  | { readonly op: 'encode'; readonly value: Json }
  | { readonly op: 'decode'; readonly wire: string }
  | { readonly op: 'run'; readonly input: Json }
);

/** What an implementation answers: the wire, the value, the output of a sequence, or why it refused. */
export interface Answer {
  readonly wire?: unknown;
  readonly value?: unknown;
  readonly output?: unknown;
  /** Beside the wire, what its encoder's stages gave. */
  readonly stages?: unknown;
  readonly error?: string;
}

/** One direction of a case. The same trials judge this library and other people's programs. */
export interface Trial {
  readonly request: Request;
  /** What is wrong with an answer, or `undefined` if it is right. */
  judge(answer: Answer): Fault | undefined;
}

/** The trials of a case, or why it is not well formed. */
export function trialsOf(subject: Subject, vector: VectorCase): Result<Trial[]> {
  const trials = attempt(() => ok('encode' in subject ? codecTrials(subject, vector) : machineTrials(subject, vector)));
  return trials.ok ? trials : fail('bad-format', `malformed case: ${trials.error.message}`);
}

function machineTrials(machine: Machine, vector: VectorCase): Trial[] {
  if (vector.check !== 'run')
    throw new CodecError('bad-format', `check must be "run", since ${machine.name} has memory`);
  refuseFields(vector, ['value', 'wire', 'rejected', 'stages']);
  const options = toJson(parseWith(machine.options, 'options', vector.options ?? {}));
  const input = toJson(parseWith(machine.input.array(), 'input', vector.input));
  const expected = parseWith(machine.output.array(), 'output', vector.output);
  const judge = ({ error, output }: Answer): Fault | undefined => {
    if (error !== undefined) return { message: `run: refused: ${error}`, cause: 'valid input is refused' };
    const difference = firstDifference('output', expected, output, true);
    const message = `run: ${difference}`;
    return difference ? { message, cause: `${fieldIn(message)} differs` } : undefined;
  };
  return [{ request: { op: 'run', codec: machine.name, options, input }, judge }];
}

/** A field that would not be checked must not look as if it were. */
function refuseFields(vector: VectorCase, fields: readonly (keyof VectorCase)[]): void {
  const stray = fields.find((field) => vector[field] !== undefined);
  if (stray) throw new CodecError('bad-format', `a case of this kind has no field "${stray}"`);
}

function codecTrials(codec: Codec, vector: VectorCase): Trial[] {
  const { check, options = {}, value, wire, rejected, stages } = vector;
  if (check === 'run') throw new CodecError('bad-format', `check cannot be "run", since ${codec.name} has no memory`);
  refuseFields(vector, check === 'decode' || rejected ? ['input', 'output', 'stages'] : ['input', 'output']);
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
  const encoding = (): Request => ({ op: 'encode', ...common, value: normal(codec.value, 'value', value) });
  const decoding = (): Request => ({ op: 'decode', ...common, wire: toHex(parseWith(hex, 'wire', wire)) });
  const requests = [...(check === 'decode' ? [] : [encoding()]), ...(check === 'encode' ? [] : [decoding()])];
  if (rejected) return requests.map(refusalTrial);

  const expected = parseWith(codec.value, 'value', value);
  const pair = { ...common, value: toJson(expected), wire: parseWith(hex, 'wire', wire), stages };
  if (stages) checkStages(pair, stages);
  const judgeEncoder = ({ error, ...answer }: Answer): Fault | undefined =>
    error === undefined
      ? encoderFault(pair, answer.wire, answer.stages)
      : { message: `encode: refused: ${error}`, cause: 'the encoder refuses a valid value' };
  const judgeDecoder = ({ error, value: found }: Answer): Fault | undefined => {
    if (error === undefined && found === undefined) return { message: 'decode: the answer has no "value"' };
    const fault = error === undefined ? firstDifference('value', expected, found) : `refused: ${error}`;
    return fault === undefined ? undefined : decoderFault(pair, `decode: ${fault}`, error !== undefined);
  };
  return requests.map((request) => ({ request, judge: request.op === 'encode' ? judgeEncoder : judgeDecoder }));
}

function refusalTrial(request: Request): Trial {
  const message = `${request.op} accepted input that must be refused`;
  return { request, judge: ({ error }) => (error === undefined ? { message, cause: message } : undefined) };
}

/** A stage that airwire does not have, or has at another length, would go unchecked. */
function checkStages({ codec, value, options }: Pair, stages: readonly StageValue[]): void {
  const ours = encodeStages(codec, value, options).map(({ name, bits }) => `${name} (${bits} bits)`);
  for (const { name, bits, data } of stages) {
    parseWith(hex, `stage ${name}`, data);
    if (ours.includes(`${name} (${bits} bits)`)) continue;
    throw new CodecError('bad-format', `there is no stage ${name} of ${bits} bits; the stages are ${ours.join(', ')}`);
  }
}
