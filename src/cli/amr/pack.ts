import { type Command, Option } from 'commander';
import type { Reading } from '../../amr/capture/reading.js';
import * as draft from '../../amr/draft2000/index.js';
import { MAX_DEPTH, MAX_OCTETS } from '../../amr/draft2000/payload-frame.js';
import { FRAME_MS } from '../../amr/frame-types.js';
import { type CommonPacketizerOptions, MAX_FRAMES_PER_PACKET, type Packetizer } from '../../amr/packetizer.js';
import { MAX_INTERLEAVING } from '../../amr/rfc4867/format.js';
import * as rfc from '../../amr/rfc4867/index.js';
import { MAX_WORD } from '../../amr/rtp.js';
import { createStorageReader, type StorageEvent, type StorageFormat } from '../../amr/storage.js';
import { concatBytes } from '../../core/bytes.js';
import { attempt, ok } from '../../core/result.js';
import { counted } from '../../core/text.js';
import { ETHERNET } from '../../formats/link-layer.js';
import { encodePcapHeader, encodePcapRecord } from '../../formats/pcap.js';
import { encodeDatagram } from '../../formats/udp.js';
import { integer } from '../io/arguments.js';
import { asUsage, inputError, usageError } from '../io/exit.js';
import { nameOf } from '../io/input.js';
import { openOutput } from '../io/output.js';
import { tell } from '../io/terminal.js';
import { chunksOnce } from './input.js';
import { formatOption, packingOption } from './options.js';

interface Options
  extends CommonPacketizerOptions,
    Partial<Pick<Reading, 'format' | 'packing' | 'crc' | 'robustSorting'>> {
  readonly output: string;
  readonly interleaving?: number;
  readonly repeatOctets?: number;
  readonly parityDepth?: number;
  readonly parityOctets?: number;
  readonly defaultParity?: boolean;
}

/** Addresses that are set aside for documentation (RFC 5737), and the usual port of RTP. */
const SOURCE = { address: '192.0.2.1', port: 5004 };
const DESTINATION = { address: '192.0.2.2', port: 5004 };

/** A whole chunk of input makes thousands of packets, which would all be in memory at once. */
const BATCH_BYTES = 2048;

const OWN_OPTIONS = {
  rfc4867: { packing: '--packing', crc: '--crc', robustSorting: '--robust-sorting', interleaving: '--interleaving' },
  draft2000: {
    parityDepth: '--parity-depth',
    parityOctets: '--parity-octets',
    defaultParity: '--default-parity',
    repeatOctets: '--repeat-octets',
  },
};

/** Adds `airwire amr pack`. */
export function addPackCommand(parent: Command): void {
  parent
    .command('pack')
    .description('write an .amr or .awb file as a capture of RTP packets')
    .argument('<file>', 'a storage file, or - for standard input')
    .requiredOption('-o, --output <pcap>', 'the capture to write, or - for standard output')
    .addOption(formatOption('(default: rfc4867, unless an option is for the draft)'))
    .option('--frames-per-packet <n>', 'new frames in each packet (default: 1)', integer(1, MAX_FRAMES_PER_PACKET))
    .option('--repeat <n>', 'earlier frames that each packet carries again', integer(0, MAX_FRAMES_PER_PACKET))
    .option('--mode-request <mode>', 'the speech mode to ask of the other side', integer(0, 8))
    .option('--payload-type <n>', 'the RTP payload type', integer(96, 127), 96)
    .option('--ssrc <number>', 'the RTP source; write hex with 0x', integer(0, MAX_WORD), 1)
    .option('--sequence <n>', 'the first sequence number', integer(0, 0xffff), 0)
    .option('--timestamp <n>', 'the first timestamp', integer(0, MAX_WORD), 0)
    .optionsGroup('RFC 4867:')
    .addOption(packingOption('(default: the first, unless an option needs the second)'))
    .option('--crc', 'add a CRC to each frame')
    .option('--robust-sorting', 'put the sensitive bytes of all frames first')
    .option('--interleaving <n>', 'interleave groups of up to this many frames', integer(1, MAX_INTERLEAVING))
    .optionsGroup('The 2000 draft:')
    .option('--parity-depth <n>', 'add parity over this many earlier frames', integer(1, MAX_DEPTH))
    .option('--parity-octets <n>', 'bytes of parity (default: enough for whole frames)', integer(0, MAX_OCTETS))
    .addOption(new Option('--default-parity', 'add parity in the form without lengths').conflicts('parityDepth'))
    .option('--repeat-octets <n>', 'cut repeated frames to this many bytes', integer(1, MAX_OCTETS))
    .action(pack);
}

async function pack(path: string, options: Options): Promise<void> {
  const format = formatFor(options);
  const output = openOutput(options.output);
  let packetizer: Packetizer | undefined;
  let channels = 1;
  let frames = 0;
  let packets = 0;
  const recordOf = (payload: Uint8Array): Uint8Array => {
    packets++;
    const time = (Math.floor(frames / channels) * FRAME_MS) / 1000;
    return encodePcapRecord(encodeDatagram({ time, source: SOURCE, destination: DESTINATION, payload }));
  };

  for await (const events of storageEvents(path)) {
    const records: Uint8Array[] = [];
    for (const found of events) {
      if (found.event === 'error') throw inputError(`${nameOf(path)}: ${found.error.message}`);
      if (found.event === 'format') {
        packetizer = asUsage(() => (format === 'rfc4867' ? rfcPacketizer : draftPacketizer)(found, options));
        channels = found.channels;
        records.push(encodePcapHeader(ETHERNET));
        continue;
      }
      frames++;
      const sent = attempt(() => ok(packetizer?.push(found) ?? []));
      if (!sent.ok) throw inputError(`${nameOf(path)}, frame ${frames}: ${sent.error.message}`);
      records.push(...sent.value.map(recordOf));
    }
    output.write(concatBytes(records));
  }
  output.write(concatBytes(packetizer?.flush().map(recordOf) ?? []));
  if (packets === 0) throw inputError(`${nameOf(path)} has no speech or comfort noise to send`);
  output.commit();
  tell(`packed ${counted(frames, 'frame')} into ${counted(packets, `${format} packet`)}`);
}

async function* storageEvents(path: string): AsyncGenerator<StorageEvent[]> {
  const reader = createStorageReader();
  for await (const chunk of chunksOnce(path)) {
    for (let at = 0; at < chunk.length; at += BATCH_BYTES) yield reader.push(chunk.subarray(at, at + BATCH_BYTES));
  }
  yield reader.flush();
}

/** The format that the options call for. One that is for the other format is refused, not passed over. */
function formatFor(options: Options): Reading['format'] {
  const given = (format: Reading['format']): string | undefined =>
    Object.entries(OWN_OPTIONS[format]).find(([key]) => key in options)?.[1];
  const format = options.format ?? (given('draft2000') ? 'draft2000' : 'rfc4867');
  const other = format === 'rfc4867' ? 'draft2000' : 'rfc4867';
  if (given(other)) throw usageError(`${given(other)} is for --format ${other}, not ${format}`);
  if (options.parityOctets !== undefined && !options.parityDepth)
    throw usageError('--parity-octets needs --parity-depth');
  if (options.repeatOctets !== undefined && !options.repeat) throw usageError('--repeat-octets needs --repeat');
  return format;
}

function rfcPacketizer({ wideband, channels }: StorageFormat, options: Options): Packetizer {
  const octetAlign = options.packing && options.packing === 'octet-aligned';
  return rfc.createPacketizer({ ...options, wideband, channels, octetAlign });
}

function draftPacketizer({ wideband, channels }: StorageFormat, options: Options): Packetizer {
  if (wideband || channels > 1)
    throw inputError('the 2000 draft carries only one channel of narrowband AMR; use --format rfc4867');
  const { parityDepth: depth, parityOctets: octets } = options;
  const parity = depth === undefined ? undefined : { depth, octets };
  return draft.createPacketizer({ ...options, parity: options.defaultParity ? 'default' : parity });
}
