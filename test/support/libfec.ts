import { spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { projectPath } from './files.js';

export const LIBFEC_MISSING = 'libfec is not installed (Debian packages libfec-dev and gcc)';

/** Compiles the driver in libfec.c, and gives a function that runs it, or `undefined` where libfec is missing. */
export function buildLibfec() {
  const program = projectPath('node_modules/.cache/airwire/libfec');
  mkdirSync(dirname(program), { recursive: true });
  const build = spawnSync('cc', ['-O2', projectPath('test/support/libfec.c'), '-lfec', '-lm', '-o', program]);
  if (build.status !== 0) return undefined;
  return (job: (string | number)[], records: Uint8Array[], seconds = 0) => {
    const run = spawnSync(program, [seconds, ...job].map(String), { input: Buffer.concat(records) });
    if (run.status !== 0) throw new Error(`libfec ${job.join(' ')} ended with ${run.status ?? run.signal}`);
    return { output: run.stdout, rate: Number(run.stderr) };
  };
}

/** libfec's soft values run from 0, a sure zero, to 255, a sure one. */
export const toLibfecSoft = (soft: Int8Array) => Uint8Array.from(soft, (value) => value + 128);
