import { randomUUID } from 'node:crypto';
import { closeSync, existsSync, mkdirSync, openSync, realpathSync, renameSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileError } from './exit.js';
import { writeAll } from './write.js';

/** A file being written. It appears under its name only on `commit`, so a failed command leaves nothing behind. */
export interface Output {
  write(data: Uint8Array | string): void;
  /** Writes the first bytes again, for a header that holds a length. A pipe keeps what it was first given. */
  rewriteStart(header: Uint8Array): void;
  commit(): void;
  discard(): void;
}

const drafts = new Set<string>();
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Removes the files that were never committed. */
export function discardDrafts(): void {
  for (const draft of drafts) rmSync(draft, { force: true });
  drafts.clear();
  for (const signal of SIGNALS) process.off(signal, interrupted);
}

function interrupted(signal: NodeJS.Signals): void {
  discardDrafts();
  process.kill(process.pid, signal);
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
    if (!process.listeners('SIGINT').includes(interrupted))
      for (const signal of SIGNALS) process.on(signal, interrupted);
    drafts.add(draft);
    const close = (dispose: () => void): void => {
      closeSync(descriptor);
      onFile(path, dispose);
      drafts.delete(draft);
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
