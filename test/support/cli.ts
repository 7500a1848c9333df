import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { projectPath } from './files.js';

export const CLI = projectPath('dist/cli.js');

/** Runs the built command line. `stdout` is text, `bytes` is the same untouched, and `events()` reads JSON lines. */
export function airwire(
  args: string[],
  { input = '' as string | Uint8Array, cwd = undefined as string | undefined } = {},
) {
  const run = spawnSync(process.execPath, [CLI, ...args], { input, cwd, maxBuffer: 2 ** 30, timeout: 240_000 });
  const stdout = run.stdout.toString();
  return {
    status: run.status,
    stdout,
    stderr: run.stderr.toString(),
    bytes: new Uint8Array(run.stdout),
    events: () =>
      stdout
        .split('\n')
        .filter(Boolean)
        .map((line) => JSON.parse(line)),
  };
}

/** A new folder that is removed after the running test. Gives a function from a name to a path inside it. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'airwire-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return (name = '') => join(folder, name);
}
