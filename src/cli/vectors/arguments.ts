// What `encode`, `decode` and `explain` read from the command line and from standard input.
import { CodecError } from '../../core/errors.js';
import { fromHex } from '../../core/hex.js';
import type { Codec } from '../../vectors/codec.js';
import { parseJson, parseWith } from '../../vectors/parse.js';
import { asUsage, inputError } from '../io/exit.js';
import { readLines } from '../io/input.js';

/** The text of `--options` as JSON that suits the codec. */
export function readOptions(codec: Codec, text: string): unknown {
  const options = asUsage(() => parseJson('--options', withoutMark(text)));
  asUsage(() => parseWith(codec.options, 'options', options));
  return options;
}

/** Takes the arguments as one input, or else each line of standard input. `place` goes before a message about it. */
export async function forEachInput(
  words: readonly string[],
  verb: string,
  take: (text: string, place: string) => void,
): Promise<void> {
  if (words.length > 0 && words[0] !== '-') return take(withoutMark(words.join(' ')), '');
  let number = 0;
  let inputs = 0;
  for await (const line of readLines('-')) {
    number++;
    if (line.trim() === '') continue;
    inputs++;
    take(withoutMark(line), `line ${number}: `);
  }
  if (inputs === 0) throw inputError(`standard input is empty: there is nothing to ${verb}`);
}

/** Reads hex, bare or in JSON quotes. */
export function readWire(text: string): Uint8Array {
  return fromHex(text.trim().replace(/^"(.*)"$/, '$1'));
}

/** A byte-order mark survives in text that came through `$(cat file)` or from joined files. */
export function withoutMark(text: string): string {
  return text.replace(/^\ufeff/, '');
}

/** Reads a typed value. Bare text is a string if the codec takes one, so that the hex `12` is not the number 12. */
export function readValue(codec: Codec, typed: string): unknown {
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
