import type { Command } from 'commander';
import { toHex } from '../../core/hex.js';
import type { Json } from '../../core/json.js';
import { attempt, ok, type Result } from '../../core/result.js';
import { counted } from '../../core/text.js';
import { hex } from '../../vectors/fields.js';
import { findCodec } from '../../vectors/registry.js';
import { decode, encode } from '../../vectors/transcode.js';
import { asUsage, usageError } from '../io/exit.js';
import { print, printJson, tell } from '../io/terminal.js';
import { forEachInput, readOptions, readValue, readWire } from './arguments.js';

interface Flags {
  readonly options: string;
  readonly json?: boolean;
}

type Direction = 'encode' | 'decode';

/** Adds `airwire encode` and `airwire decode`. */
export function addTranscodeCommands(program: Command): void {
  const add = (direction: Direction, summary: string, input: string): Command =>
    program
      .command(direction)
      .description(summary)
      .argument('<codec>', 'a name from `airwire codecs`')
      .argument('[input...]', `${input} (default: one on each line of standard input)`)
      .option('--options <json>', "the codec's options", '{}')
      .option('--json', 'print an object for each input, for errors too')
      .action((name: string, words: string[], flags: Flags) => transcode(direction, name, words, flags));
  add('encode', 'encode a value and print its bytes as hex', 'the value as JSON; text and hex need no quotes');
  add('decode', 'decode bytes and print their value', 'the bytes as hex');
}

async function transcode(direction: Direction, name: string, words: string[], flags: Flags): Promise<void> {
  const codec = asUsage(() => findCodec(name));
  if (direction === 'decode' && !codec.decode) throw usageError(`${name} only encodes`);
  const options = readOptions(codec, flags.options);

  const convert = (text: string, place: string): void => {
    const result: Result<Json> = attempt(() =>
      direction === 'encode'
        ? ok(toHex(encode(name, readValue(codec, text), options)))
        : decode(name, readWire(text), options),
    );
    if (!result.ok) {
      process.exitCode = 1;
      if (flags.json) printJson(result);
      tell(`error: ${place}${result.error.message}`);
    } else if (flags.json) {
      printJson(direction === 'encode' ? { ok: true, wire: result.value } : result);
    } else {
      print(textOf(result.value));
      if (result.corrected > 0) tell(`${place}corrected ${counted(result.corrected, 'error')}`);
    }
  };

  // Hex with spaces needs no quotes in the shell, but several values go on lines of their own.
  if (words.length > 1 && direction === 'encode' && codec.value !== hex) {
    throw usageError('the value must be one argument: put it in quotes');
  }
  await forEachInput(words, direction, convert);
}

/** A value as `encode` reads it back: bare where that is unambiguous, and otherwise JSON. */
export function textOf(value: Json | undefined): string {
  return typeof value === 'string' && /^[^\s"[{](.*\S)?$/.test(value) ? value : JSON.stringify(value);
}
