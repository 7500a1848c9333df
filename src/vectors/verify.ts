import { CodecError } from '../core/errors.js';
import { fromHex, toHex } from '../core/hex.js';
import { attempt, fail, ok, type Result } from '../core/result.js';
import { encodeStages } from './explain/index.js';
import type { Fault } from './fault.js';
import type { VectorCase, VectorFile } from './file.js';
import { findSubject, type Subject } from './registry.js';
import { runSequence } from './sequence.js';
import { decode, encode } from './transcode.js';
import { type Answer, type Request, trialsOf } from './trial.js';

/** A case that does not hold. */
export interface CaseFailure extends Fault {
  readonly id: number | string;
  readonly note?: string;
}

/** The outcome of checking one file. */
export interface VerifyReport {
  /** Whether there were cases and all of them hold. */
  readonly ok: boolean;
  readonly passed: number;
  readonly failures: readonly CaseFailure[];
  /** Why no case could be checked: the codec is unknown, or the file has no cases. */
  readonly error?: CodecError;
}

/** The codec of a file that can be checked. A file with no cases cannot, since it would pass whatever the code did. */
export function codecOf(file: VectorFile): Result<Subject> {
  if (file.cases.length === 0) return fail('bad-length', 'the file has no cases');
  return attempt(() => ok(findSubject(file.codec)));
}

/** The report of a file that could not be checked at all. */
export function unchecked(error: CodecError): VerifyReport {
  return { ok: false, passed: 0, failures: [], error };
}

/** Checks every case of a file against this library. */
export function verifyVectors(file: VectorFile): VerifyReport {
  const codec = codecOf(file);
  if (!codec.ok) return unchecked(codec.error);
  const failures = file.cases.flatMap((each) => {
    const fault = faultOf(codec.value, each);
    return fault ? [{ id: each.id, note: each.note, ...fault }] : [];
  });
  return { ok: failures.length === 0, passed: file.cases.length - failures.length, failures };
}

/** What is wrong with one case, or `undefined` if it holds. */
function faultOf(codec: Subject, vector: VectorCase): Fault | undefined {
  const trials = trialsOf(codec, vector);
  if (!trials.ok) return { message: trials.error.message };
  return trials.value.map(({ request, judge }) => judge(answer(request, vector))).find(Boolean);
}

function answer(request: Request, { stages }: VectorCase): Answer {
  try {
    if (request.op === 'run') return { output: runSequence(request.codec, request.input, request.options) };
    if (request.op === 'encode') {
      const { codec, value, options } = request;
      return { wire: toHex(encode(codec, value, options)), stages: stages && encodeStages(codec, value, options) };
    }
    const result = decode(request.codec, fromHex(request.wire), request.options);
    return result.ok ? { value: result.value } : { error: result.error.message };
  } catch (error) {
    if (error instanceof CodecError) return { error: error.message };
    throw error;
  }
}
