// The options that say how payloads are packed, and how a capture is read.
import { type Command, Option } from 'commander';
import { checkReading, DEFAULT_DELAY_MS, DEFAULT_PAUSE_MS, type InspectOptions } from '../../amr/capture/options.js';
import { BANDS, FORMATS, PACKINGS, type Reading } from '../../amr/capture/reading.js';
import { MAX_DELAY_MS, MAX_PAUSE_MS } from '../../amr/depacketizer.js';
import { MAX_CHANNELS } from '../../amr/frame-types.js';
import { decodeSdp, type MediaFormat } from '../../amr/rfc4867/sdp.js';
import { MAX_WORD } from '../../amr/rtp.js';
import { attempt, ok } from '../../core/result.js';
import { decodeText } from '../../core/text.js';
import { choice, integer } from '../io/arguments.js';
import { asUsage, inputError } from '../io/exit.js';
import { nameOf, readWhole } from '../io/input.js';

/** What {@link addCaptureOptions} adds. */
export interface CaptureOptions extends Partial<Reading> {
  readonly ssrc?: number;
  readonly sdp?: string;
  readonly delay: number;
  readonly maxPause: number;
}

const MAX_SDP_BYTES = 1 << 20;

/** The `--format` option of all commands. */
export function formatOption(description: string): Option {
  return new Option('--format <name>', `${FORMATS.join(' or ')} ${description}`).argParser(choice(FORMATS));
}

/** The `--packing` option of all commands. */
export function packingOption(description: string): Option {
  return new Option('--packing <name>', `${PACKINGS.join(' or ')} ${description}`).argParser(choice(PACKINGS));
}

/** Adds the argument and the options that `extract` and `inspect` share. */
export function addCaptureOptions(command: Command): Command {
  command
    .argument('<capture>', 'a pcap or pcapng file, gzipped or not, or - for standard input')
    .option('--ssrc <number>', 'only this stream; write hex with 0x', integer(0, MAX_WORD))
    .addOption(formatOption('only'))
    .option('--band <name>', 'narrow for AMR or wide for AMR-WB', choice(BANDS))
    .addOption(packingOption('only'));
  for (const [name, meaning] of [
    ['redundancy', 'parity after each frame (draft2000)'],
    ['crc', 'frame CRCs'],
    ['interleaved', 'interleaving'],
    ['robust-sorting', 'robust sorting'],
  ]) {
    command.option(`--${name}`, `the payloads have ${meaning}`).option(`--no-${name}`, 'they do not');
  }
  return command
    .option('--channels <n>', 'the number of channels', integer(1, MAX_CHANNELS))
    .option('--sdp <file>', 'take all of that from a session description')
    .option('--delay <ms>', 'how long to wait for a late packet', integer(0, MAX_DELAY_MS), DEFAULT_DELAY_MS)
    .option('--max-pause <ms>', 'the longest pause to fill', integer(0, MAX_PAUSE_MS), DEFAULT_PAUSE_MS);
}

/** Those options as the library takes them. */
export async function inspectOptionsOf(options: CaptureOptions): Promise<InspectOptions> {
  const reading = asUsage(() => checkReading(options));
  const sdp = options.sdp === undefined ? [] : await readSdpFile(options.sdp);
  return { reading, sdp, ssrc: options.ssrc, delayMs: options.delay, maxPauseMs: options.maxPause };
}

async function readSdpFile(path: string): Promise<MediaFormat[]> {
  const bytes = await readWhole(path, MAX_SDP_BYTES);
  const text = attempt(() => ok(decodeText(bytes)));
  // The lines that matter are ASCII, whatever code page the session's name is in.
  const media = decodeSdp(text.ok ? text.value : Buffer.from(bytes).toString('latin1'));
  if (!media.ok) throw inputError(`${nameOf(path)}: ${media.error.message}`);
  if (media.value.length === 0) throw inputError(`${nameOf(path)} has no a=rtpmap line for AMR or AMR-WB`);
  return media.value;
}
