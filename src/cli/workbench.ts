import { readFileSync } from 'node:fs';
import type { Command } from 'commander';
import { openOutput } from './io/output.js';
import { packagePath } from './io/package.js';
import { print } from './io/terminal.js';

/** Adds `airwire workbench`. */
export function addWorkbenchCommand(program: Command): void {
  program
    .command('workbench')
    .description('say where the web page for frames, recordings and captures is, or copy it')
    .option('-o, --output <file>', 'copy the page to this file, or - for standard output')
    .action(run);
}

function run({ output }: { output?: string }): void {
  const path = packagePath('dist/workbench.html');
  const page = readFileSync(path);
  if (output === undefined) print(path);
  else {
    const copy = openOutput(output);
    copy.write(page);
    copy.commit();
  }
}
