import type { Command } from 'commander';
import {
  type Account,
  describeReading,
  inspectCapture,
  type LegReport,
  type StreamReport,
  type TrackReport,
} from '../../amr/capture/index.js';
import { counted } from '../../core/text.js';
import { print, printJson } from '../io/terminal.js';
import { withCapture } from './input.js';
import { addCaptureOptions, type CaptureOptions, inspectOptionsOf } from './options.js';

/** A list in the text report stops here. `--json` has all. */
const MAX_SHOWN = 12;

/** Adds `airwire amr inspect`. */
export function addInspectCommand(parent: Command): void {
  const command = parent
    .command('inspect')
    .summary('tell what the RTP streams of a capture hold, and what is wrong with them')
    .description(
      'Tell what each RTP stream of a capture holds, AMR or not, and what is wrong with it. It writes no file.',
    );
  addCaptureOptions(command)
    .option('--json', 'print one JSON object for each stream, and one for the capture')
    .action(inspect);
}

async function inspect(path: string, options: CaptureOptions & { readonly json?: boolean }): Promise<void> {
  const settings = await inspectOptionsOf(options);
  const { streams, ...capture } = await withCapture(path, (input) => inspectCapture(input, settings));
  if (options.json) {
    for (const stream of streams) printJson({ event: 'stream', ...stream });
    printJson({ event: 'capture', streams: streams.length, ...capture });
    return;
  }
  for (const stream of streams) for (const line of [...streamLines(stream), '']) print(line);
  print(`Capture: ${counted(streams.length, 'RTP stream')}; ${accountText(capture)}`);
  for (const { message } of capture.findings) print(row('finding', message));
}

function streamLines(stream: StreamReport): string[] {
  const { ssrc, source, destination, codec, start, duration, dtmf } = stream;
  const at = (time: number): string => `at ${(time - start).toFixed(2)} s`;
  const date = new Date(Math.round(1000 * start));
  return [
    `Stream ${ssrc} from ${source} to ${destination}: ${codec}`,
    row('time', `${duration.toFixed(2)} s from ${Number.isNaN(date.getTime()) ? start : date.toISOString()}`),
    row('packets', accountText(stream)),
    ...stream.payloads.map((each) =>
      row(`type ${each.payloadType}`, `${each.codec}; ${each.sdp ? `SDP says ${each.sdp}` : 'no SDP'}`),
    ),
    ...stream.legs.map((leg) => row('leg', legText(leg))),
    ...stream.tracks.flatMap((track) => trackLines(track, at)),
    ...listed(
      'DTMF',
      dtmf.map(({ digit, time, durationMs }) => `${digit} ${at(time)} for ${durationMs} ms`),
    ),
    ...stream.findings.map(({ message }) => row('finding', message)),
  ];
}

function trackLines(track: TrackReport, at: (time: number) => string): string[] {
  const { frames, modes, modeRequests } = track;
  const counts = (['received', 'recovered', 'partial', 'silent', 'lost', 'damaged'] as const).map(
    (each) => `${track[each]} ${each}`,
  );
  return [
    row('frames', `${frames} of ${describeReading(track)}: ${counts.join(', ')}`),
    ...listed(
      'modes',
      modes.map(({ name, seconds }) => `${name}${/^\d/.test(name) ? ' kbit/s' : ''} ${seconds.toFixed(2)} s`),
    ),
    ...listed(
      'asks for',
      modeRequests.map(({ mode, time }) => `${mode === undefined ? 'any mode' : `mode ${mode}`} ${at(time)}`),
    ),
  ];
}

function legText({ source, destination, packets, copies, lost, reordered, jitterMs, maxJitterMs }: LegReport): string {
  const loss = `${lost} lost (${((100 * lost) / (packets - copies + lost)).toFixed(1)}%)`;
  const jitter =
    jitterMs === undefined ? '' : `, jitter ${jitterMs.toFixed(1)} ms (at most ${maxJitterMs?.toFixed(1)})`;
  return `${source} to ${destination}: ${counted(packets, 'packet')}, ${loss}, ${reordered} reordered, ${copiesText(copies)}${jitter}`;
}

function accountText({ packets, used, copies, leftOut }: Account): string {
  const reasons = Object.entries(leftOut).map(([reason, count]) => `${count} ${reason}`);
  return `${counted(packets, 'packet')}: ${used} used, ${copiesText(copies)}${reasons.length > 0 ? `; left out: ${reasons.join(', ')}` : ''}`;
}

function copiesText(copies: number): string {
  return copies === 1 ? '1 copy' : `${copies} copies`;
}

function listed(label: string, items: readonly string[]): string[] {
  const more = items.length > MAX_SHOWN ? `, and ${items.length - MAX_SHOWN} more` : '';
  return items.length === 0 ? [] : [row(label, items.slice(0, MAX_SHOWN).join(', ') + more)];
}

function row(label: string, text: string): string {
  return `  ${label.padEnd(9)} ${text}`;
}
