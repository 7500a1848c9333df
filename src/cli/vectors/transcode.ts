import type { Command } from 'commander';
import { CodecError } from '../../core/errors.js';
import { fromHex, toHex } from '../../core/hex.js';
import type { Json } from '../../core/json.js';
import { attempt, ok, type Result } from '../../core/result.js';
import type { Codec } from '../../vectors/codec.js';
import { hex } from '../../vectors/fields.js';
import { parseJson, parseWith } from '../../vectors/parse.js';
import { findCodec } from '../../vectors/registry.js';
import { decode, encode } from '../../vectors/transcode.js';
import { asUsage, inputError, usageError } from '../io/exit.js';
import { readLines } from '../io/input.js';
import { counted, print, printJson, tell } from '../io/terminal.js';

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
  const options = asUsage(() => parseJson('--options', withoutMark(flags.options)));
  asUsage(() => parseWith(codec.options, 'options', options));

  const convert = (text: string, place: string): void => {
    const result: Result<Json> = attempt(() =>
      direction === 'encode'
        ? ok(toHex(encode(name, readValue(codec, text), options)))
        : decode(name, fromHex(text.trim().replace(/^"(.*)"$/, '$1')), options),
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
  if (words.length > 0 && words[0] !== '-') return convert(withoutMark(words.join(' ')), '');
  let number = 0;
  let inputs = 0;
  for await (const line of readLines('-')) {
    number++;
    if (line.trim() === '') continue;
    inputs++;
    convert(withoutMark(line), `line ${number}: `);
  }
  if (inputs === 0) throw inputError(`standard input is empty: there is nothing to ${direction}`);
}

/** A byte-order mark survives in text that came through `$(cat file)` or from joined files. */
function withoutMark(text: string): string {
  return text.replace(/^\ufeff/, '');
}

/** Reads a typed value. Bare text is a string if the codec takes one, so that the hex `12` is not the number 12. */
function readValue(codec: Codec, typed: string): unknown {
  const text = typed.trim();
  if (/^["[{]/.test(text) || !codec.value.safeParse('').success) return parseJson('the value', text);
  // In an M17 address a leading space counts, and a stray one must not change the result unseen.
  if (/^\s/.test(typed) && codec.value.safeParse(typed).data === typed) {
    throw new CodecError(
      'bad-value',
      'the value starts with white space; remove it, or write the value in JSON quotes',
    );
  }
  return text;
}

/** A value as `encode` reads it back: bare where that is unambiguous, and otherwise JSON. */
export function textOf(value: Json | undefined): string {
  return typeof value === 'string' && /^[^\s"[{](.*\S)?$/.test(value) ? value : JSON.stringify(value);
}
