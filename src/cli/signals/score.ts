import { existsSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type Command, Option } from 'commander';
import { attempt, ok, unwrap } from '../../core/result.js';
import { counted, decodeText } from '../../core/text.js';
import { MAX_FILE_BYTES } from '../../vectors/parse.js';
import {
  decodeSignalManifest,
  receiveSignal,
  type SignalManifest,
  type SignalScore,
  scoreSignal,
} from '../../vectors/signals/index.js';
import { findAir } from '../../vectors/signals/protocols.js';
import { decimal } from '../io/arguments.js';
import { inputError, usageError } from '../io/exit.js';
import { readWhole } from '../io/input.js';
import { print, printJson, showProgress, table, warn } from '../io/terminal.js';
import { MANIFEST } from './generate.js';
import { type Output, runReceiver } from './receiver.js';

interface Flags {
  readonly against?: string;
  readonly results?: string;
  readonly timeout: number;
  readonly json?: boolean;
}

const MAX_WAV_BYTES = 2 ** 30;

/** Adds `airwire signals score`. */
export function addScoreCommand(parent: Command): void {
  parent
    .command('score')
    .description("print a receiver's loss at each level, beside airwire's")
    .argument('<folder>', `a folder from \`signals generate\`, or its ${MANIFEST}`)
    .option('--against <command>', 'a shell command that prints each payload as a line of hex; {} is the WAV file')
    .addOption(
      new Option('--results <folder>', 'read those lines from NAME.txt for each NAME.wav').conflicts('against'),
    )
    .option('--timeout <seconds>', 'how long the command may take for each file', decimal(0.01, 86_400), 600)
    .option('--json', 'print an object for each file')
    .action(score);
}

async function score(path: string, flags: Flags): Promise<void> {
  const { against, results, timeout, json } = flags;
  if (against === undefined && results === undefined) throw usageError('give --against COMMAND or --results FOLDER');
  const manifestPath = existsSync(path) && statSync(path).isDirectory() ? join(path, MANIFEST) : path;
  const manifest = await readManifest(manifestPath);
  const rows = [['SNR, dB', 'Offset, Hz', 'Clock, ppm', 'Sent', 'Lost', 'Wrong', 'airwire lost', 'airwire wrong']];
  const scores: SignalScore[] = [];
  for (const file of manifest.files) {
    const wavPath = join(dirname(manifestPath), file.name);
    const wav = await readWhole(wavPath, MAX_WAV_BYTES);
    const airwire = scoreSignal(
      file,
      naming(wavPath, () => receiveSignal(manifest, wav)),
    );
    const { output, fault } =
      against === undefined
        ? await readResult(results as string, file.name)
        : await runReceiver(against, wavPath, wav, timeout);
    if (fault) {
      warn(`${file.name}: the command ${fault}; what it printed is scored`);
      process.exitCode = 1;
    }
    const theirs = scoreSignal(file, output);
    const { name, snrDb, offsetHz, clockPpm } = file;
    if (json) printJson({ event: 'score', name, snrDb, offsetHz, clockPpm, ...theirs, airwire, fault });
    rows.push([snrDb, offsetHz, clockPpm, theirs.sent, ...[theirs, airwire].flatMap(cellsOf)].map(String));
    await showProgress(scores.push(theirs) / manifest.files.length, name);
  }
  if (!json)
    for (const line of [`${manifest.protocol} ${manifest.mode}; SNR is ${manifest.snr}`, ...table(rows)]) print(line);
  const ignored = scores.reduce((sum, each) => sum + each.ignored, 0);
  if (ignored > 0) warn(`passed over ${counted(ignored, 'line')} with no payload`);
  if (scores.every(({ sent, lost }) => lost === sent)) {
    throw inputError(`the receiver gave no right payload. Each is a line of hex: ${manifest.payload}`);
  }
}

function cellsOf({ sent, lost, wrong }: SignalScore): (string | number)[] {
  return [`${((100 * lost) / sent).toFixed(1)}%`, wrong];
}

async function readResult(folder: string, name: string): Promise<Output> {
  const path = join(folder, name.replace(/(\.wav)?$/i, '.txt'));
  const bytes = await readWhole(path, MAX_FILE_BYTES);
  return { output: naming(path, () => decodeText(bytes)) };
}

async function readManifest(path: string): Promise<SignalManifest> {
  const bytes = await readWhole(path, MAX_FILE_BYTES);
  const manifest = naming(path, () => unwrap(decodeSignalManifest(bytes)));
  naming(path, () => findAir(manifest.protocol, manifest.mode));
  return manifest;
}

/** Puts the name of a file before what is wrong with it. */
function naming<T>(path: string, read: () => T): T {
  const result = attempt(() => ok(read()));
  if (result.ok) return result.value;
  throw inputError(`${path}: ${result.error.message}`);
}
