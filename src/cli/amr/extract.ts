import { join } from 'node:path';
import type { Command } from 'commander';
import {
  describeReading,
  type ExtractedFile,
  type Extraction,
  extractCapture,
  type FileSink,
} from '../../amr/capture/index.js';
import { usageError } from '../io/exit.js';
import { nameOf } from '../io/input.js';
import { makeFolder, openOutput } from '../io/output.js';
import { print, printJson, table, tell } from '../io/terminal.js';
import { withCapture } from './input.js';
import { addCaptureOptions, type CaptureOptions, inspectOptionsOf } from './options.js';

interface Options extends CaptureOptions {
  readonly outDir: string;
  readonly wav?: boolean;
  readonly json?: boolean;
}

const COUNTS = ['packets', 'frames', 'received', 'recovered', 'partial', 'silent', 'lost'] as const;

/** Adds `airwire amr extract`. */
export function addExtractCommand(parent: Command): void {
  const command = parent
    .command('extract')
    .summary('write the AMR streams of a capture as .amr and .awb files')
    .description(
      'Write each AMR stream of a capture as DIR/<ssrc>.amr or .awb. How a stream is packed is worked out from its packets, unless an option says.',
    )
    .option('--out-dir <dir>', 'the folder for the files', '.')
    .option('--wav', 'also write each stream as WAV, and each two-way call as stereo WAV');
  addCaptureOptions(command).option('--json', 'print one JSON object for each .amr or .awb file').action(extract);
}

async function extract(path: string, options: Options): Promise<void> {
  const { outDir, wav } = options;
  const settings = await inspectOptionsOf(options);
  if (outDir === '-') throw usageError('--out-dir must be a folder, as a capture may hold several streams');
  const open = ({ name }: ExtractedFile): FileSink => {
    makeFolder(outDir);
    return openOutput(join(outDir, name));
  };
  const found = await withCapture(path, (capture) => extractCapture(capture, { ...settings, wav, open }));

  const findings = [
    ...found.streams.flatMap((stream) =>
      stream.findings.map((each) => ({ ...each, of: `stream ${stream.ssrc} from ${stream.source}` })),
    ),
    ...found.findings.map((each) => ({ ...each, of: nameOf(path) })),
  ];
  // The status is set first, since a closed pipe ends the command while it prints.
  if (findings.some(({ level }) => level === 'error')) process.exitCode = 1;
  for (const { level, of, message } of findings) tell(`${level}: ${of}: ${message}`);
  printFiles(found, options);
}

function printFiles({ streams, files }: Extraction, { outDir, json }: Options): void {
  const sounds = new Map(
    files.flatMap(({ name, kind, tracks }) => tracks.map((track) => [`${kind} ${track}`, join(outDir, name)])),
  );
  const rows = streams.flatMap(({ ssrc, source, destination, tracks }) =>
    tracks.map(({ name, start, damaged, modes, modeRequests, ...track }) => ({
      ...{ event: 'stream', ssrc, source, destination, ...track, file: join(outDir, name) },
      ...{ wav: sounds.get(`sound ${name}`), call: sounds.get(`call ${name}`) },
    })),
  );
  if (json) for (const row of rows) printJson(row);
  if (json || rows.length === 0) return;
  const lines = table([
    ['SSRC', 'from', 'to', 'format', ...COUNTS, 'file'],
    ...rows.map((row) => [
      ...[row.ssrc, row.source, row.destination, describeReading(row), ...COUNTS.map((count) => row[count])],
      [row.file, row.wav, row.call].filter(Boolean).join(' '),
    ]),
  ]);
  for (const line of lines) print(line);
}
