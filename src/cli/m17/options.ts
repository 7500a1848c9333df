// The options that encode and decode share.
import { type Command, Option } from 'commander';
import { fromHex } from '../../core/hex.js';
import { decodeText } from '../../core/text.js';
import { MAX_IQ_RATE } from '../../m17/modem/iq-modulator.js';
import { MIN_SAMPLE_RATE } from '../../m17/modem/shaping.js';
import { FORMATS, type Format } from '../../m17/monitor/formats.js';
import { REVISIONS } from '../../m17/monitor/options.js';
import { choice, integer } from '../io/arguments.js';
import { usageError } from '../io/exit.js';
import { readWhole } from '../io/input.js';

export interface SharedOptions {
  readonly revision: (typeof REVISIONS)[number];
  readonly format?: Format;
  readonly sampleRate?: number;
  readonly offset?: number;
  readonly scramblerSeed?: number;
  readonly aesKey?: string;
  readonly hmacKey?: string;
}

const MAX_KEY_FILE = 65536;

export function addSharedOptions(command: Command): Command {
  const revision = new Option('--revision <name>', 'v2, which is on the air today, or draft2020');
  return command
    .addOption(revision.argParser(choice(REVISIONS)).default('v2'))
    .option('--format <name>', `${FORMATS.join(', ')} (default: by the file)`, choice(FORMATS))
    .option(
      '--sample-rate <hz>',
      'rate of baseband (default: 48000) or IQ, such as 2.4M',
      hertz(MIN_SAMPLE_RATE, MAX_IQ_RATE),
    )
    .option(
      '--offset <hz>',
      "IQ: the signal's distance from the middle, such as -12.5k",
      hertz(-MAX_IQ_RATE / 2, MAX_IQ_RATE / 2),
    )
    .option('--scrambler-seed <n>', "the scrambler's key, such as 0x1234", integer(1, 0xffffff))
    .option('--aes-key <key>', 'v2: 16, 24 or 32 bytes, as hex or as @FILE with hex in it')
    .option('--hmac-key <key>', 'draft2020: the key of the HMAC padding, as hex or @FILE');
}

/** Parses a whole number of hertz, which may be written with a k or an M, and with Hz. */
function hertz(min: number, max: number): (text: string) => number {
  return (text) => {
    const plain = text
      .trim()
      .replace('−', '-')
      .replace(/ ?([kM]?)Hz$/i, '$1')
      .replace(/(?<=\d)k$/i, 'e3')
      .replace(/(?<=\d)M$/, 'e6');
    return integer(min, max)(plain === '' ? plain : `${Number(plain)}`);
  };
}

/** The option of the command line for a name in camel case. */
export function flagOf(name: string): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** Refuses the options among `names` that were given, as they would have no effect. */
export function refuseOptions<T extends object>(
  options: T,
  names: readonly (keyof T & string)[],
  reason: string,
): void {
  const given = names.find((name) => options[name] !== undefined);
  if (given) throw usageError(`${flagOf(given)} ${reason}`);
}

/** The bytes of a key option. A file keeps the key out of the list of processes, and no message repeats the key. */
export async function readKey(flag: string, text: string | undefined): Promise<Uint8Array | undefined> {
  if (text === undefined) return undefined;
  const file = text.startsWith('@') ? await readWhole(text.slice(1), MAX_KEY_FILE) : undefined;
  try {
    return fromHex(file ? decodeText(file) : text);
  } catch {
    throw usageError(`${flag} must be hex with two digits a byte, or @FILE with such hex in it`);
  }
}
