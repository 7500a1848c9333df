import { resolve } from 'node:path';
import type { Command } from 'commander';
import { equalBytes } from '../../core/bytes.js';
import { counted } from '../../core/text.js';
import { FADINGS, type Fading } from '../../dsp/fading.js';
import type { EndReason } from '../../winmor/arq/events.js';
import { type SimulationOptions, type SimulationResult, simulate } from '../../winmor/arq/simulation.js';
import { SPEEDS, type Speed } from '../../winmor/arq/speed.js';
import { BANDWIDTHS, type Bandwidth, SAMPLE_RATE } from '../../winmor/modes.js';
import { choice, decimal, integer } from '../io/arguments.js';
import { type AudioOutput, openWavOutput } from '../io/audio.js';
import { inputError, usageError } from '../io/exit.js';
import { readWhole } from '../io/input.js';
import { openOutput } from '../io/output.js';
import { print, showProgress, table, tell } from '../io/terminal.js';
import { addInterferenceOptions, type Interference } from './interference.js';

interface Options extends Interference {
  readonly output: string;
  readonly bandwidth: Bandwidth;
  readonly snr: number;
  readonly channel: 'white' | 'awgn' | 'clean' | Fading;
  readonly seed: number;
  readonly speed: Speed;
  readonly offset: number;
  readonly delay: number;
  readonly timeout: number;
  readonly audio?: string;
  readonly json?: true;
}

/** Six hours on the air at the top speed. */
const MAX_FILE = 4 * 1024 * 1024;

const CHANNELS = ['white', 'awgn', 'clean', ...Object.keys(FADINGS)];

const FAILURES: Partial<Record<EndReason, string>> = {
  'no-answer': 'the call was not answered',
  timeout: 'no data got through before the timeout',
  peer: 'no data got through before the timeout',
};

/** Adds `winmor simulate`. */
export function addSimulateCommand(parent: Command): void {
  const command = parent
    .command('simulate')
    .description('send a file from one station to another through real audio and a simulated HF channel')
    .argument('<file>', 'the file to send, or - for standard input')
    .requiredOption('-o, --output <file>', 'where to put the received file, or - for standard output')
    .option('--bandwidth <hz>', BANDWIDTHS.join(', '), choice(BANDWIDTHS), 2000)
    .option('--snr <db>', "each frame's mean power over the noise in 3 kHz", decimal(-60, 100), 20)
    .option(
      '--channel <name>',
      'white (or awgn), clean (no noise), or fading: good, moderate, poor',
      choice(CHANNELS),
      'white',
    )
    .option('--seed <n>', 'chooses the noise and the fading', integer(0, 0xffffffff), 1)
    .option('--speed <name>', SPEEDS.join(', '), choice(SPEEDS), 'auto')
    .option('--offset <hz>', 'the tuning error', decimal(-200, 200), 0)
    .option('--delay <seconds>', 'how long a signal takes each way, through radios and sound cards', decimal(0, 10), 0);
  addInterferenceOptions(command)
    .option('--timeout <seconds>', 'give up when nothing has got through for this long', decimal(10, 86_400), 180)
    .option('--audio <file>', 'save what a listener on the channel hears as a WAV file, even if the link fails')
    .option('--json', 'print the report as one line of JSON')
    .action(run);
}

async function run(file: string, options: Options, command: Command): Promise<void> {
  const taken = file === '-' ? [options.output] : [options.output, file];
  if (taken.some((path) => options.audio !== undefined && resolve(path) === resolve(options.audio))) {
    throw usageError('--audio must be a file of its own, but is also the input or the output');
  }
  if (options.channel === 'clean' && command.getOptionValueSource('snr') === 'cli') {
    throw usageError('--channel clean has no noise, so it takes no --snr; use --channel white');
  }
  const data = await readWhole(file, MAX_FILE);
  const output = openOutput(options.output);
  const audio = options.audio === undefined ? undefined : openWavOutput(options.audio, SAMPLE_RATE);
  const result = await transfer(data, simulationOf(options), audio);
  audio?.commit();

  const failure = failureOf(data, result);
  if (!failure) {
    output.write(result.received);
    output.commit();
  }
  // Standard output may be taken by the file or the audio.
  const say = options.output === '-' || options.audio === '-' ? tell : print;
  const shown = { ...result, roundTrip: options.delay > 0 ? result.roundTrip : undefined };
  for (const line of options.json ? [jsonOf(shown)] : reportOf(shown)) say(line);
  if (failure) throw inputError(failure);
}

function simulationOf({ output, audio, json, snr, channel, offset, ...rest }: Options): SimulationOptions {
  const snrDb = channel === 'clean' ? undefined : snr;
  const fading = channel in FADINGS ? (channel as Fading) : undefined;
  return { ...rest, snrDb, fading, offsetHz: offset };
}

async function transfer(data: Uint8Array, options: SimulationOptions, audio?: AudioOutput): Promise<SimulationResult> {
  const simulation = simulate(data, options);
  for (;;) {
    const { done, value } = simulation.next();
    if (done) return value;
    audio?.write(value.audio);
    const label = `${value.acknowledged} of ${counted(data.length, 'byte')}, ${value.seconds.toFixed(0)} s on the air`;
    await showProgress(value.acknowledged / Math.max(1, data.length), label);
  }
}

function failureOf(
  data: Uint8Array,
  { reason, complete, acknowledged, received }: SimulationResult,
): string | undefined {
  const count = `${acknowledged} of ${counted(data.length, 'byte')} acknowledged`;
  if (reason === 'no-answer' || !complete) {
    const cause = acknowledged > 0 && acknowledged === data.length ? 'the end was never confirmed' : FAILURES[reason];
    return `the link failed with ${count}: ${cause ?? reason}`;
  }
  return equalBytes(data, received) ? undefined : `the link failed with ${count}: a damaged block passed its CRC`;
}

function perMinute(bytes: number, seconds: number): number {
  return seconds > 0 ? Math.round((60 * bytes) / seconds) : 0;
}

function jsonOf({ received, dataSeconds, roundTrip, ...result }: SimulationResult): string {
  const bytesPerMinute = perMinute(result.acknowledged, dataSeconds);
  const times = {
    dataSeconds: Number(dataSeconds.toFixed(2)),
    bytesPerMinute,
    roundTrip: roundTrip && Number(roundTrip.toFixed(2)),
  };
  return JSON.stringify({ event: 'transfer', ...result, received: received.length, ...times });
}

function reportOf(result: SimulationResult): string[] {
  const { written, acknowledged, seconds, dataSeconds, modes, shifts, repeatedFrames, roundTrip } = result;
  const rows = modes.map((use) => [
    `${use.carriers} x ${use.modulation.toUpperCase()}`,
    use.frames,
    use.blocks,
    use.repeatedBlocks,
  ]);
  return [
    `${acknowledged} of ${counted(written, 'byte')} acknowledged in ${seconds.toFixed(0)} s on the air`,
    `Throughput: ${perMinute(acknowledged, dataSeconds)} bytes a minute while sending, ${perMinute(acknowledged, seconds)} over the whole session`,
    `${counted(shifts, 'speed shift')}, ${counted(repeatedFrames, 'frame')} repeated for want of an answer`,
    ...(roundTrip === undefined ? [] : [`Round trip: ${roundTrip.toFixed(2)} s, as the sender measured it`]),
    ...(rows.length > 0 ? ['', ...table([['Mode', 'Frames', 'Blocks', 'Repeated blocks'], ...rows])] : []),
  ];
}
