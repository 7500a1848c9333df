// Why an answer is wrong. Besides where it differs, a fault has a cause, in the same words for every case that shares it.
import { z } from 'zod';
import { toHex } from '../core/hex.js';
import type { Json } from '../core/json.js';
import { attempt, ok } from '../core/result.js';
import { firstDifference } from './difference.js';
import { blamesDamage } from './explain/diagnose.js';
import { type Diagnosis, type Explanation, explain } from './explain/index.js';
import { hex } from './fields.js';
import type { StageValue } from './file.js';
import { parseWith } from './parse.js';

/** What is wrong with a case. */
export interface Fault {
  /** The direction, and the first byte, field or stage that differs. */
  readonly message: string;
  /** Why, in the same words for every case that fails for this reason. */
  readonly cause?: string;
  /** The stage of the encoder that is at fault, where the evidence settles it. */
  readonly stage?: string;
}

/** A valid case of a codec, in its JSON form. */
export interface Pair {
  readonly codec: string;
  readonly options: Json;
  readonly value: Json;
  readonly wire: Uint8Array;
  readonly stages?: readonly StageValue[];
}

const FEW_BITS = 'only a few bits differ, as from a slip in a table or at the end of a loop';

/** An implementation's own stages: a list as in a vector file, or an object of hex by name. */
const answeredStages = z.preprocess(
  (stages) => (Array.isArray(stages) ? stages : Object.entries(Object(stages)).map(([name, data]) => ({ name, data }))),
  z.object({ name: z.string(), data: hex }).array(),
);

/** What is wrong with an encoder's wire and stages, if anything. */
export function encoderFault(pair: Pair, wire: unknown, stages: unknown): Fault | undefined {
  const difference = firstDifference('wire', pair.wire, wire);
  const given = hex.safeParse(wire);
  if (!given.success) return { message: `encode: ${difference}`, cause: 'the wire is not hex' };
  const diagnosis = difference ? diagnosisOf(pair, given.data) : undefined;
  const fault = stages === undefined ? undefined : stageFault(pair, stages, diagnosis);
  if (fault || !difference) return fault;
  return { message: `encode: ${difference}`, ...causeOf(diagnosis ?? { message: 'the wire differs' }) };
}

function diagnosisOf(pair: Pair, answer: Uint8Array): Diagnosis | undefined {
  const diagnosis = explained(pair, answer)?.diagnosis;
  // If the answer is airwire's own wire, it is the file that was made by a faulty encoder.
  if (!diagnosis) return explained(pair, pair.wire)?.diagnosis;
  // No channel lies between an encoder and its answer.
  return blamesDamage(diagnosis) ? { ...diagnosis, message: FEW_BITS } : diagnosis;
}

/** Why a decoder did not give the value. `message` says what it gave. */
export function decoderFault(pair: Pair, message: string, refused: boolean): Fault {
  const ours = explained(pair, pair.wire);
  if (ours?.diagnosis && (ours.error || firstDifference('', pair.value, ours.value))) {
    return { message, ...causeOf(ours.diagnosis) };
  }
  if (ours?.corrected.length) return { message, cause: 'the decoder does not repair damage that the code can' };
  return {
    message,
    cause: refused ? 'the decoder refuses a valid wire' : `the decoder gives a wrong ${fieldIn(message)}`,
  };
}

/** The field that a difference names, for any item of its lists. */
export function fieldIn(message: string): string {
  return message.split(' ')[1].replace(/\[\d+\]/g, '[n]');
}

function stageFault(pair: Pair, answer: unknown, diagnosis?: Diagnosis): Fault | undefined {
  const given = attempt(() => ok(parseWith(answeredStages, 'stages', answer)));
  if (!given.ok) return { message: `encode: ${given.error.message}`, cause: 'the stages are not names with hex' };
  const ours = explained(pair, undefined)?.stages ?? [];
  const right = pair.stages ?? ours;
  const names = ours.map(({ name }) => name);
  const stray = given.value.find(({ name }) => !names.includes(name));
  if (stray) {
    const cause = `there is no stage "${stray.name}"`;
    return { message: `encode: ${cause}; the stages are ${names.join(', ')}`, cause };
  }
  // A stage that was left out of the answer may be the one at fault.
  let suspects: string[] = [];
  for (const { name, data } of right) {
    suspects.push(name);
    const found = given.value.find((stage) => stage.name === name);
    if (!found) continue;
    const difference = firstDifference(name, parseWith(hex, 'stages', data), toHex(found.data));
    if (difference) {
      const cause = `stage ${name} is the first that differs`;
      const known = diagnosis?.stage !== undefined && suspects.includes(diagnosis.stage);
      const stage = suspects.length === 1 ? name : undefined;
      return { message: `encode: ${cause}: ${difference}`, ...causeOf(known ? diagnosis : { message: cause, stage }) };
    }
    suspects = [];
  }
  return undefined;
}

function causeOf({ message, stage }: Omit<Diagnosis, 'detail'>): Omit<Fault, 'message'> {
  return stage === undefined ? { cause: message } : { cause: message, stage };
}

/** Nothing, if airwire refuses the value. */
function explained({ codec, options, value }: Pair, wire: Uint8Array | undefined): Explanation | undefined {
  const explanation = attempt(() => ok(explain(codec, wire, { options, expect: value })));
  return explanation.ok ? explanation.value : undefined;
}
