import { getSystemErrorMap } from 'node:util';
import { CodecError } from '../../core/errors.js';

/** Ends the command with a one-line message. */
export class Exit extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

/** Input that failed to decode or verify: exit status 1. A `CodecError` that reaches the top means the same. */
export function inputError(message: string): Exit {
  return new Exit(1, message);
}

/** Wrong usage: exit status 2. */
export function usageError(message: string): Exit {
  return new Exit(2, message);
}

/** Runs code whose arguments came from the command line, so that a refused value is wrong usage. */
export function asUsage<T>(run: () => T): T {
  try {
    return run();
  } catch (error) {
    throw error instanceof CodecError ? usageError(error.message) : error;
  }
}

/** Words an operating system error, such as "cannot read x: no such file or directory". Others pass unchanged. */
export function fileError(verb: string, name: string, error: unknown): unknown {
  const { code, errno } = error as NodeJS.ErrnoException;
  if (errno === undefined) return error;
  // The reader has what it wanted, as with `| head`.
  if (code === 'EPIPE') return new Exit(Number(process.exitCode ?? 0), '');
  const reason = code === 'EISDIR' ? 'it is a folder' : (getSystemErrorMap().get(errno)?.[1] ?? code);
  return usageError(`cannot ${verb} ${name}: ${reason}`);
}
