// The user's own programs, which `vectors run` and `signals score` start through the shell.
import { type ChildProcessByStdio, spawn } from 'node:child_process';
import type { Readable, Writable } from 'node:stream';
import { usageError } from './exit.js';

/** A running command. Its standard error is ours. */
export type Shell = ChildProcessByStdio<Writable, Readable, null>;

const isWindows = process.platform === 'win32';

/** Starts a command in a process group of its own. */
export function startShell(command: string): Shell {
  if (command.trim() === '') throw usageError('--against needs a command, but is empty');
  const child = spawn(command, { shell: true, detached: !isWindows, stdio: ['pipe', 'pipe', 'inherit'] });
  // A program that has stopped reading is reported by how it ends.
  child.stdin.on('error', () => {});
  return child;
}

/** Ends a command at once, with the shell that started it and whatever else is in their process group. */
export function stopShell(child: Shell): void {
  try {
    if (isWindows) child.kill();
    else if (child.pid) process.kill(-child.pid, 'SIGKILL');
  } catch {
    // It has already ended.
  }
}

/** How a command ended, in words. */
export function endingOf(status: number | null, signal: string | null): string {
  return signal ? `was ended by ${signal}` : `exited with status ${status}`;
}

/** A word as the shell must be given it. */
export function shellWord(word: string): string {
  if (/^[\w.@/-]+$/.test(word)) return word;
  return isWindows ? `"${word.replaceAll('"', '\\"')}"` : `'${word.replaceAll("'", "'\\''")}'`;
}
