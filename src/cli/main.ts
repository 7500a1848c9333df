#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { Command, CommanderError } from 'commander';
import { addAmrCommands } from './amr/commands.js';
import { addDemoCommand } from './demo/command.js';
import { Exit } from './io/exit.js';
import { cleanUp } from './io/interrupt.js';
import { packagePath } from './io/package.js';
import { clearProgress, tell } from './io/terminal.js';
import { writeAll } from './io/write.js';
import { addM17Commands } from './m17/commands.js';
import { addCodecsCommand } from './vectors/codecs.js';
import { addVectorsCommands } from './vectors/commands.js';
import { addTranscodeCommands } from './vectors/transcode.js';
import { addWinmorCommands } from './winmor/commands.js';

function createProgram(): Command {
  const { version, description } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
  const program = new Command('airwire')
    .description(description)
    .version(version)
    .configureOutput({ writeOut: (text) => writeAll(1, 'standard output', text) })
    .showHelpAfterError('Add --help for usage.')
    .exitOverride();
  addDemoCommand(program);
  addCodecsCommand(program);
  addTranscodeCommands(program);
  addVectorsCommands(program.command('vectors').description('golden vectors'));
  addAmrCommands(program.command('amr').description('AMR speech over RTP'));
  addM17Commands(program.command('m17').description('M17 digital voice and data'));
  addWinmorCommands(program.command('winmor').description('WINMOR 0.9 for HF'));
  return program;
}

/** Reports why the command stopped, never with a stack trace, and gives the exit status. */
function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  const message = error instanceof Error ? error.message : String(error);
  if (message !== '') tell(`error: ${message}`);
  return error instanceof Exit ? error.status : 1;
}

// Left alone, V8 enlarges its young generation the longer a stream runs, though a command holds no more than before.
setFlagsFromString('--semi-space-growth-factor=1');

try {
  await createProgram().parseAsync();
} catch (error) {
  process.exitCode = report(error);
} finally {
  clearProgress();
  cleanUp();
}
// All output is already written, and an input that was left open must not keep the process alive.
process.exit();
