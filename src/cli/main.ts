#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { Command, CommanderError, Option } from 'commander';
import { Exit } from './io/exit.js';
import { cleanUp } from './io/interrupt.js';
import { packagePath } from './io/package.js';
import { clearProgress, tell } from './io/terminal.js';
import { writeAll } from './io/write.js';

type AddCommands = (program: Command) => void;

/** The commands by their first words. They are loaded only when needed, so that each starts quickly. */
const COMMANDS: readonly (readonly [string[], () => Promise<AddCommands>])[] = [
  [['demo'], async () => (await import('./demo/command.js')).addDemoCommand],
  [['codecs'], async () => (await import('./vectors/codecs.js')).addCodecsCommand],
  [['encode', 'decode'], async () => (await import('./vectors/transcode.js')).addTranscodeCommands],
  [['explain'], async () => (await import('./vectors/explain.js')).addExplainCommand],
  group('vectors', 'golden vectors', async () => (await import('./vectors/commands.js')).addVectorsCommands),
  group(
    'signals',
    'test signals for receivers',
    async () => (await import('./signals/commands.js')).addSignalsCommands,
  ),
  group('amr', 'AMR speech over RTP', async () => (await import('./amr/commands.js')).addAmrCommands),
  group('m17', 'M17 digital voice and data', async () => (await import('./m17/commands.js')).addM17Commands),
  group('winmor', 'WINMOR 0.9 for HF', async () => (await import('./winmor/commands.js')).addWinmorCommands),
  group('ardop', 'ARDOP for HF', async () => (await import('./ardop/commands.js')).addArdopCommands),
  [['workbench'], async () => (await import('./workbench.js')).addWorkbenchCommand],
];

function group(name: string, summary: string, load: () => Promise<AddCommands>): (typeof COMMANDS)[number] {
  return [[name], () => load().then((add) => (program) => add(program.command(name).description(summary)))];
}

async function createProgram(firstWord: string): Promise<Command> {
  const { version, description } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
  const program = new Command('airwire')
    .description(description)
    .enablePositionalOptions()
    .configureOutput({ writeOut: (text) => writeAll(1, 'standard output', text) })
    .showHelpAfterError('Add --help for usage.')
    .exitOverride();
  const named = COMMANDS.filter(([words]) => words.includes(firstWord));
  for (const [, load] of named.length > 0 ? named : COMMANDS) (await load())(program);
  addVersion(program, version);
  return program;
}

/** Each command has its own `--version`: the program's would take a command's argument, such as "-Very weak", for it. */
function addVersion(command: Command, version: string): void {
  command.addOption(new Option('-V, --version', 'output the version number').hideHelp(command.parent !== null));
  command.on('option:version', () => {
    const word = process.argv.find((each) => /^(-V|--version)$/.test(each));
    if (!word) command.error(`error: unknown option '${process.argv.find((each) => each.startsWith('-V'))}'`);
    writeAll(1, 'standard output', `${version}\n`);
    throw new CommanderError(0, 'commander.version', version);
  });
  for (const each of command.commands) addVersion(each, version);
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
// Freeing arrays on another thread only makes it fight this one for the allocator.
setFlagsFromString('--no-concurrent-array-buffer-sweeping');

try {
  await (await createProgram(process.argv[2])).parseAsync();
} catch (error) {
  process.exitCode = report(error);
} finally {
  clearProgress();
  cleanUp();
}
// All output is already written, and an input that was left open must not keep the process alive.
process.exit();
