import { join } from 'node:path';
import type { Command } from 'commander';
import { counted } from '../../core/text.js';
import { generateSignals, MAX_SIGNAL_FRAMES, type SignalOptions } from '../../vectors/signals/generate.js';
import type { SignalFile } from '../../vectors/signals/manifest.js';
import { listSignals } from '../../vectors/signals/protocols.js';
import { choice, decimal, integer } from '../io/arguments.js';
import { asUsage } from '../io/exit.js';
import { makeFolder, openOutput } from '../io/output.js';
import { showProgress, tell } from '../io/terminal.js';

interface Flags extends Pick<SignalOptions, 'mode' | 'seed' | 'frames'> {
  readonly outDir: string;
  readonly snr?: number[];
  readonly offset?: number[];
  readonly clock?: number[];
}

export const MANIFEST = 'manifest.json';

const list =
  (most: number) =>
  (text: string): number[] =>
    text.split(',').map(decimal(-most, most));

/** Adds `airwire signals generate`. */
export function addGenerateCommand(parent: Command): void {
  const signals = listSignals();
  const protocols = signals.map(({ protocol }) => protocol);
  const modes = signals.map(({ protocol, modes }) => `  ${protocol}: ${modes.join(', ')}`);
  parent
    .command('generate')
    .description('write WAV files for testing a receiver, one for each noise level, offset and clock error')
    .argument('<protocol>', protocols.join(', '), choice(protocols))
    .requiredOption('--out-dir <folder>', `where to write the files and their ${MANIFEST}`)
    .option('--mode <name>', 'one of those below (default: the first)', choice(signals.flatMap(({ modes }) => modes)))
    .option('--seed <n>', 'the seed', integer(0, 0xffffffff), 1)
    .option('--frames <n>', 'in each file (default: 100 for M17, else 10)', integer(1, MAX_SIGNAL_FRAMES))
    .option('--snr <dB,...>', "signal to noise (default: from 2 dB below airwire's threshold to 12 above)", list(100))
    .option('--offset <Hz,...>', 'mistuning (default: 0, and a usual error)', list(1000))
    .option(
      '--clock <ppm,...>',
      "the error of the receiver's sample clock (default: 0, and a usual error)",
      list(10_000),
    )
    .addHelpText('after', `\nModes:\n${modes.join('\n')}`)
    .action(generate);
}

async function generate(protocol: string, { outDir, snr, offset, clock, ...options }: Flags): Promise<void> {
  const set = asUsage(() => generateSignals(protocol, { ...options, snrDb: snr, offsetHz: offset, clockPpm: clock }));
  makeFolder(outDir);
  const save = (name: string, contents: Uint8Array | string): void => {
    const output = openOutput(join(outDir, name));
    output.write(contents);
    output.commit();
  };
  const files: SignalFile[] = [];
  for (const { file, wav } of set.files()) {
    save(file.name, wav);
    await showProgress(files.push(file) / set.count, file.name);
  }
  save(MANIFEST, `${JSON.stringify({ ...set.header, files }, null, 2)}\n`);
  tell(
    `${counted(files.length, 'file')} of ${counted(files[0].payloads.length, 'payload')}, listed in ${join(outDir, MANIFEST)}`,
  );
}
