import type { Command } from 'commander';
import type { Stage } from '../../core/stage.js';
import { createReceiver as createDraftReceiver } from '../../m17/draft2020/receiver/index.js';
import { type AnyEvent, Narrator } from '../../m17/monitor/narrator.js';
import { Outcome } from '../../m17/monitor/outcome.js';
import { createAes } from '../../m17/v2/aes/index.js';
import { createReceiver } from '../../m17/v2/receiver/index.js';
import { audioChannelOption } from '../io/audio.js';
import { asUsage, inputError, usageError } from '../io/exit.js';
import { nameOf } from '../io/input.js';
import { print, printJson, tell } from '../io/terminal.js';
import { addSharedOptions, readKey, refuseOptions } from './options.js';
import { PayloadFiles } from './payload-files.js';
import { readSignal, type SignalOptions, through } from './signal-input.js';

interface DecodeOptions extends SignalOptions {
  readonly json?: true;
  readonly voice?: string;
  readonly data?: string;
  readonly publicKey?: string;
}

export function addDecodeCommand(parent: Command): void {
  const command = parent
    .command('decode')
    .description('read the transmissions in baseband, symbols or bits')
    .argument('<file>', 'a .wav, .raw, .rrc, .sym or .bin file, or - for standard input')
    .option('--json', 'print every event as a line of JSON')
    .option('--voice <file>', 'write the Codec 2 frames for c2dec, or - for standard output')
    .option('--data <file>', 'write the data of streams and packets, or - for standard output');
  addSharedOptions(command)
    .option('--public-key <key>', 'v2: require a signature by this key of 64 bytes, as hex or @FILE')
    .addOption(audioChannelOption())
    .action(decode);
}

async function decode(path: string, options: DecodeOptions): Promise<void> {
  const { json, voice, data, revision } = options;
  const piped = [voice, data].filter((file) => file === '-').length;
  if (piped + Number(json ?? false) > 1)
    throw usageError('only one of --json, --voice - and --data - can have standard output');
  if (voice !== undefined && voice === data) throw usageError('--voice and --data must be two files');
  const receiver = await receiverFor(options);
  const files = new PayloadFiles(voice, data);
  const { layout, symbols } = await readSignal(path, options);
  const narrator = new Narrator();
  const outcome = new Outcome(options.publicKey !== undefined);

  for await (const events of through(receiver, symbols)) {
    for (const event of events) {
      outcome.note(event);
      files.write(event);
      if (json) printJson(event);
      else for (const line of narrator.linesFor(event)) (piped ? tell : print)(line);
    }
  }
  if (!outcome.heard) {
    const other = revision === 'v2' ? 'draft2020' : 'v2';
    throw inputError(
      `found no M17 of revision ${revision} in ${nameOf(path)}, read as ${layout}; try --revision ${other}, or another --format`,
    );
  }
  outcome.check();
  files.commit();
}

async function receiverFor(options: DecodeOptions): Promise<Stage<Float32Array, AnyEvent[]>> {
  const { scramblerSeed } = options;
  if (options.revision === 'draft2020') {
    refuseOptions(options, ['aesKey', 'publicKey'], 'is not part of draft2020');
    const hmacKey = await readKey('--hmac-key', options.hmacKey);
    return asUsage(() => createDraftReceiver({ scramblerSeed, hmacKey }));
  }
  refuseOptions(options, ['hmacKey'], 'is for --revision draft2020');
  const aesKey = await readKey('--aes-key', options.aesKey);
  const publicKey = await readKey('--public-key', options.publicKey);
  const signing = publicKey && (await import('../../m17/v2/signature/index.js'));
  return asUsage(() =>
    createReceiver({
      scramblerSeed,
      aes: aesKey && createAes(aesKey),
      verify: publicKey && signing?.createVerifier(publicKey),
    }),
  );
}
