import { CodecError, type ErrorCode } from './errors.js';

/** A decoded value. */
export interface Success<T> {
  readonly ok: true;
  readonly value: T;
  /** How many symbols of the error-correcting code were repaired; 0 where the format has no such code. */
  readonly corrected: number;
}

/** Input that could not be decoded. */
export interface Failure {
  readonly ok: false;
  readonly error: CodecError;
}

/** What every decoder returns: damage is normal on a radio link, so it is a value and not an exception. */
export type Result<T> = Success<T> | Failure;

/** Wraps a decoded value. */
export function ok<T>(value: T, corrected = 0): Success<T> {
  return { ok: true, value, corrected };
}

/** Reports input that could not be decoded. The message names the field, what was found and what is allowed. */
export function fail(code: ErrorCode, message: string): Failure {
  return { ok: false, error: new CodecError(code, message) };
}

/** Gives the value of a success and throws the error of a failure, for callers that expect no damage. */
export function unwrap<T>(result: Result<T>): T {
  if (!result.ok) throw result.error;
  return result.value;
}

/** Runs a decoder that throws {@link CodecError} from deep inside, and returns that error as a failure. */
export function attempt<T>(decode: () => Result<T>): Result<T> {
  try {
    return decode();
  } catch (error) {
    if (error instanceof CodecError) return { ok: false, error };
    throw error;
  }
}
