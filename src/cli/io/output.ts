import { randomUUID } from 'node:crypto';
import { closeSync, existsSync, mkdirSync, openSync, realpathSync, renameSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileError } from './exit.js';
import { onInterrupt } from './interrupt.js';
import { writeAll } from './write.js';

/** A file being written. It appears under its name only on `commit`, so a failed command leaves nothing behind. */
export interface Output {
  write(data: Uint8Array | string): void;
  /** Writes the first bytes again, for a header that holds a length. A pipe keeps what it was first given. */
  rewriteStart(header: Uint8Array): void;
  commit(): void;
  discard(): void;
}

/** Opens a file to write, or standard output for `-`. Open it before long work, so that a bad path is told at once. */
export function openOutput(path: string): Output {
  if (path === '-') return direct(1, 'standard output');
  return onFile(path, () => {
    const existing = existsSync(path) ? statSync(path) : undefined;
    // A device or a named pipe cannot be replaced by renaming.
    if (existing && !existing.isFile()) return direct(openSync(path, 'w'), path);
    if (existing) closeSync(openSync(path, 'r+'));
    const target = existing ? realpathSync(path) : path;
    const draft = join(dirname(target), `.airwire-${randomUUID()}.part`);
    const descriptor = openSync(draft, 'wx', existing?.mode);
    const forget = onInterrupt(() => rmSync(draft, { force: true }));
    const close = (dispose: () => void): void => {
      closeSync(descriptor);
      onFile(path, dispose);
      forget();
    };
    return {
      write: (data) => writeAll(descriptor, path, data),
      rewriteStart: (header) => writeAll(descriptor, path, header, 0),
      commit: () => close(() => renameSync(draft, target)),
      discard: () => close(() => rmSync(draft)),
    };
  });
}

/** Makes a folder for outputs, with any that are missing above it. */
export function makeFolder(path: string): void {
  onFile(path, () => mkdirSync(path, { recursive: true }));
}

function direct(descriptor: number, name: string): Output {
  const nothing = (): void => {};
  return {
    write: (data) => writeAll(descriptor, name, data),
    rewriteStart: nothing,
    commit: nothing,
    discard: nothing,
  };
}

function onFile<T>(path: string, run: () => T): T {
  try {
    return run();
  } catch (error) {
    throw fileError('write', path, error);
  }
}
