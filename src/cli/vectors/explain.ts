import type { Command } from 'commander';
import { attempt, ok } from '../../core/result.js';
import { explain } from '../../vectors/explain/index.js';
import { findCodec } from '../../vectors/registry.js';
import { encode } from '../../vectors/transcode.js';
import { asUsage } from '../io/exit.js';
import { printJson, tell } from '../io/terminal.js';
import { forEachInput, readOptions, readValue, readWire, withoutMark } from './arguments.js';
import { printExplanation } from './explain-view.js';

interface Flags {
  readonly expect?: string;
  readonly options: string;
  readonly json?: boolean;
}

/** Without this, a wire that was piped in would seem to have been found right. */
const NO_WIRE = 'how the value is encoded (to compare a wire, give its hex, or - for standard input)';

/** Adds `airwire explain`. */
export function addExplainCommand(program: Command): void {
  program
    .command('explain')
    .description('show the stages and fields of some bytes, and which stage of an encoder is wrong')
    .argument('<codec>', 'a name from `airwire codecs`')
    .argument(
      '[hex...]',
      'the bytes, or - for one wire on each line of standard input (default: those of --expect, or else -)',
    )
    .option('--expect <value>', 'the value that was meant, as `airwire encode` takes it')
    .option('--options <json>', "the codec's options", '{}')
    .option('--json', 'print an object for each wire')
    .action(run);
}

async function run(name: string, words: string[], flags: Flags): Promise<void> {
  const codec = asUsage(() => findCodec(name));
  const options = readOptions(codec, flags.options);
  const typed = flags.expect;
  const expect = typed === undefined ? undefined : asUsage(() => readValue(codec, withoutMark(typed)));
  if (expect !== undefined) asUsage(() => encode(name, expect, options));

  const show = (wire: Uint8Array | undefined, place = ''): void => {
    const explanation = asUsage(() => explain(name, wire, { options, expect }));
    if (explanation.error || explanation.diagnosis) process.exitCode = 1;
    if (flags.json) printJson(explanation);
    else
      printExplanation(
        wire ? place + name : `${name}: ${NO_WIRE}`,
        explanation,
        wire !== undefined && expect !== undefined,
      );
  };
  if (words.length === 0 && expect !== undefined) return show(undefined);
  await forEachInput(words, 'explain', (text, place) => {
    const wire = attempt(() => ok(readWire(text)));
    if (wire.ok) return show(wire.value, place);
    process.exitCode = 1;
    if (flags.json) printJson({ stages: [], corrected: [], correctedBits: [], error: wire.error });
    tell(`error: ${place}${wire.error.message}`);
  });
}
