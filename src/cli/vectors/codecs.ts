import type { Command } from 'commander';
import { type CodecInfo, listCodecs } from '../../vectors/describe.js';
import { findCodec } from '../../vectors/registry.js';
import { asUsage } from '../io/exit.js';
import { shellWord } from '../io/shell.js';
import { print, printJson } from '../io/terminal.js';
import { textOf } from './transcode.js';

/** Adds `airwire codecs`. */
export function addCodecsCommand(program: Command): void {
  program
    .command('codecs')
    .description('list the codecs, with their options and an example of each')
    .argument('[codec]', 'show only this one')
    .option('--json', 'print an object for each codec')
    .action((only: string | undefined, { json }: { json?: boolean }) => {
      if (only !== undefined) asUsage(() => findCodec(only));
      const codecs = listCodecs().filter(({ name }) => name === (only ?? name));
      for (const codec of codecs) (json ? printJson : printCodec)(codec);
    });
}

function printCodec({ name, summary, decodes, options, example }: CodecInfo): void {
  print(name);
  print(`  ${summary}${decodes ? '' : ' (encode only)'}`);
  for (const option of options)
    print(`  option ${option.name}${option.required ? ' (required)' : ''}: ${option.summary}`);
  const settings = Object.keys(example.options ?? {}).length > 0 ? ['--options', JSON.stringify(example.options)] : [];
  const value = textOf(example.value);
  const words = [name, ...settings, value.startsWith('-') ? JSON.stringify(value) : value];
  print(`  $ airwire encode ${words.map(shellWord).join(' ')}`);
  print(`  ${example.wire}`);
  print();
}
