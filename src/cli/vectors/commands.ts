import type { Command } from 'commander';
import { encodeCHeader } from '../../vectors/c-header.js';
import { encodeVectorFile } from '../../vectors/file.js';
import { generateVectors, MAX_COUNT } from '../../vectors/generate.js';
import { listSequences } from '../../vectors/sequence.js';
import { unchecked, verifyVectors } from '../../vectors/verify.js';
import { choice, decimal, integer } from '../io/arguments.js';
import { asUsage } from '../io/exit.js';
import { openOutput } from '../io/output.js';
import { print } from '../io/terminal.js';
import { readVectorFiles } from './files.js';
import { runVectors } from './run.js';
import { Tally } from './tally.js';

interface GenerateFlags {
  readonly seed: number;
  readonly count?: number;
  readonly stages?: boolean;
  readonly format?: 'json' | 'c';
  readonly output: string;
}

const PATHS = 'vector files, or folders of them (default: the vectors in the package)';
const JSON_REPORT = 'print an object for each file, and one with the totals';

/** Adds the subcommands of `airwire vectors`. */
export function addVectorsCommands(parent: Command): void {
  parent
    .command('generate')
    .description('write vectors for a codec: the same ones for the same seed')
    .argument('<codec>', 'a name from `airwire codecs`, or from `airwire vectors sequences`')
    .option('--seed <n>', 'the seed', integer(0, 0xffffffff), 1)
    .option(
      '--count <n>',
      'the number of cases (default: one of each kind, and valid ones to fill half)',
      integer(1, MAX_COUNT),
    )
    .option('--stages', 'add what each stage of the encoder gives')
    .option('--format <format>', 'json, or c for a C header (default: c for a .h output)', choice(['json', 'c']))
    .option('-o, --output <file>', 'where to write', '-')
    .action(generate);
  parent
    .command('sequences')
    .description('list what has memory and has vectors: packetizers, depacketizers and the link')
    .action(() => {
      for (const { name, summary } of listSequences()) print(`${name}: ${summary}`);
    });
  parent
    .command('verify')
    .description('check vector files against airwire')
    .argument('[paths...]', PATHS)
    .option('--json', JSON_REPORT)
    .action(verify);
  parent
    .command('run')
    .description('check another implementation against vector files')
    .argument('[paths...]', PATHS)
    .requiredOption('--against <command>', 'a shell command that answers one JSON line with another')
    .option('--timeout <seconds>', 'how long to wait for each answer', decimal(0.01, 3600), 5)
    .option('--json', JSON_REPORT)
    .action(runVectors);
}

function generate(codec: string, { seed, count, stages, format, output }: GenerateFlags): void {
  const file = asUsage(() => generateVectors(codec, { seed, count, stages }));
  const out = openOutput(output);
  const asHeader = format ? format === 'c' : /\.h$/i.test(output);
  out.write((asHeader ? encodeCHeader : encodeVectorFile)(file));
  out.commit();
}

async function verify(paths: string[], { json }: { json?: boolean }): Promise<void> {
  const tally = new Tally(json);
  for await (const { name, file } of readVectorFiles(paths)) {
    if (file.ok) tally.add(name, file.value.codec, verifyVectors(file.value));
    else tally.add(name, undefined, unchecked(file.error));
  }
  tally.finish();
}
