import type { Command } from 'commander';
import { planTracks } from '../../amr/capture/plan.js';
import { allReadings, BANDS, describeReading, matches, type Reading } from '../../amr/capture/reading.js';
import { Signalling } from '../../amr/capture/signalling.js';
import { type Stream, StreamIndex } from '../../amr/capture/streams.js';
import { MAX_DELAY_MS, MAX_PAUSE_MS } from '../../amr/depacketizer.js';
import { MAX_CHANNELS } from '../../amr/frame-types.js';
import { decodeRtp, MAX_WORD, mayBeRtp } from '../../amr/rtp.js';
import { hexDigits } from '../../core/hex.js';
import { choice, integer } from '../io/arguments.js';
import { inputError, usageError } from '../io/exit.js';
import { nameOf } from '../io/input.js';
import { makeFolder } from '../io/output.js';
import { counted, print, printJson, table, tell, warn } from '../io/terminal.js';
import { readDatagrams } from './capture-input.js';
import { formatOption, packingOption, readSdpFile } from './options.js';
import { type RecordOptions, recordTracks, type Summary } from './record.js';
import { Spool } from './spool.js';

interface Options extends Partial<Reading>, RecordOptions {
  readonly ssrc?: number;
  readonly sdp?: string;
  readonly json?: boolean;
}

/** Adds `airwire amr extract`. */
export function addExtractCommand(parent: Command): void {
  const command = parent
    .command('extract')
    .summary('write the AMR streams of a capture as .amr and .awb files')
    .description(
      'Write each AMR stream of a capture as DIR/<ssrc>.amr or .awb. How a stream is packed is worked out from its packets, unless an option says.',
    )
    .argument('<capture>', 'a pcap or pcapng file, gzipped or not, or - for standard input')
    .option('--out-dir <dir>', 'the folder for the files', '.')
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
  command
    .option('--channels <n>', 'the number of channels', integer(1, MAX_CHANNELS))
    .option('--sdp <file>', 'take all of that from a session description')
    .option('--delay <ms>', 'how long to wait for a late packet', integer(0, MAX_DELAY_MS), 10_000)
    .option('--max-pause <ms>', 'the longest pause to fill', integer(0, MAX_PAUSE_MS), 600_000)
    .option('--json', 'print one JSON object for each file')
    .action(extract);
}

async function extract(path: string, options: Options): Promise<void> {
  const { channels = 1 } = options;
  const possible = allReadings().map((each) => (each.format === 'rfc4867' ? { ...each, channels } : each));
  if (!possible.some((reading) => matches(reading, options))) {
    throw usageError(
      'these options fit no format: --redundancy is for draft2000, which is narrowband and mono; --crc, --interleaved and --robust-sorting are for octet-aligned rfc4867',
    );
  }
  if (options.outDir === '-') throw usageError('--out-dir must be a folder, as a capture may hold several streams');
  const described = options.sdp === undefined ? new Map<number, Reading>() : await readSdpFile(options.sdp);
  const { streams, spool, signalling } = await scan(path, options.ssrc);
  const { tracks, others, problems, doubts } = planTracks(streams, { wanted: options, described, signalling });

  if (tracks.length > 0) makeFolder(options.outDir);
  const rows = await recordTracks(tracks, spool, options);
  // The status is set first, since a closed pipe ends the command while it prints.
  if (problems.length > 0) process.exitCode = 1;
  for (const doubt of doubts) warn(doubt);
  for (const problem of problems) tell(`error: ${problem}`);
  if (tracks.length === 0 && problems.length === 0)
    throw inputError(`${nameOf(path)} ${nothingFound(others, options)}`);
  if (others.length > 0) tell(`passed over ${counted(others.length, 'RTP stream')} of other codecs, or encrypted`);
  if (options.json) for (const row of rows) printJson(row);
  else printTable(rows);
}

function nothingFound(others: readonly Stream[], { ssrc }: Options): string {
  if (others.length > 0)
    return `has no AMR, only ${counted(others.length, 'RTP stream')} of other codecs, or encrypted`;
  return ssrc === undefined ? 'has no RTP stream' : `has no RTP stream with SSRC 0x${hexDigits(ssrc, 8)}`;
}

/** The first pass: finds the streams, and keeps their packets. */
async function scan(path: string, ssrc?: number): Promise<{ streams: Stream[]; spool: Spool; signalling: Signalling }> {
  const index = new StreamIndex();
  const spool = new Spool();
  const signalling = new Signalling();
  await readDatagrams(path, (datagram) => {
    if (!mayBeRtp(datagram.payload)) return signalling.add(datagram.payload);
    const packet = decodeRtp(datagram.payload);
    if (!packet.ok || (ssrc !== undefined && packet.value.ssrc !== ssrc)) return;
    const stream = index.streamOf(packet.value, datagram);
    if (stream.add(packet.value)) spool.add(stream.id, datagram.payload);
  });
  return { streams: index.streams, spool, signalling };
}

function printTable(rows: readonly Summary[]): void {
  if (rows.length === 0) return;
  const counts = ['packets', 'frames', 'received', 'recovered', 'partial', 'silent', 'lost'] as const;
  const lines = table([
    ['SSRC', 'from', 'to', 'format', ...counts, 'file'],
    ...rows.map((row) => [
      row.ssrc,
      row.source,
      row.destination,
      describeReading(row),
      ...counts.map((count) => row[count]),
      row.file,
    ]),
  ]);
  for (const line of lines) print(line);
}
