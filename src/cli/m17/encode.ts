import { type Command, Option } from 'commander';
import { SCRAMBLER_BITS } from '../../m17/scrambler.js';
import { choice, hexBytes, integer } from '../io/arguments.js';
import { transmitDraft } from './encode-draft2020.js';
import { CONTENTS, type EncodeOptions, MODES, position } from './encode-options.js';
import { transmitV2 } from './encode-v2.js';
import { addSharedOptions } from './options.js';
import { openSignalOutput } from './signal-output.js';

export function addEncodeCommand(parent: Command): void {
  const command = parent
    .command('encode')
    .description('make a transmission from a WAV file of speech, Codec 2 frames, data or a text message')
    .argument('[file]', 'what to send, or - for standard input')
    .requiredOption(
      '-o, --output <file>',
      'a file of baseband (.wav, .raw), symbols (.sym, .bin) or IQ (.cu8, .cf32, .sigmf-meta), or - for standard output',
    )
    .option('--source <address>', 'your callsign')
    .option('--destination <address>', 'whom to call (default: @ALL)')
    .option('--as <content>', `what the file is sent as: ${CONTENTS.join(', ')} (default: voice)`, choice(CONTENTS))
    .option('--mode <name>', `Codec 2 mode: ${MODES.join(', ')} (default: as in a .c2 header, or 3200)`, choice(MODES))
    .option(
      '--type <n>',
      "a packet's type or protocol; in draft2020 also a data stream's type",
      integer(0, 2 ** 21 - 1),
    )
    .addOption(new Option('--sms <text>', 'v2: send a text message, in place of a file').conflicts('bert'))
    .option('--bert <frames>', 'v2: send a bit error rate test, in place of a file', integer(1, 2 ** 31))
    .option('--data <file>', 'v2: data to send beside voice of mode 1600')
    .option('--can <n>', 'v2: channel access number (default: 0)', integer(0, 15))
    .option('--text <text>', 'v2: up to 52 bytes of text in META')
    .option('--position <lat,lon[,metres]>', 'v2: a position in META', position)
    .option('--originator <address>', 'v2: the station that a repeater passes on, in META')
    .option('--reflector <address>', 'v2: the reflector that it came through, in META');
  addSharedOptions(command)
    .option('--scrambler-bits <n>', '8, 16 or 24 (default: the fewest that hold the seed)', choice(SCRAMBLER_BITS))
    .option('--nonce <hex>', 'v2: 14 bytes for AES (default: the time and random bytes)', hexBytes)
    .option('--private-key <key>', 'v2: sign the stream with these 32 bytes, as hex or @FILE')
    .option('--key-index <n>', 'draft2020: which scrambler seed is in use (default: 0)', integer(0, 2 ** 32 - 1))
    .option('--hmac-key-index <n>', 'draft2020: which HMAC key is in use (default: 0)', integer(0, 0xffff))
    .action(encode);
}

async function encode(path: string | undefined, options: EncodeOptions): Promise<void> {
  const output = openSignalOutput(options.output, options);
  const transmit = options.revision === 'v2' ? transmitV2 : transmitDraft;
  for await (const wire of await transmit(path, options)) output.write(wire);
  output.commit();
}
