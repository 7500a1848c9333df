import type { Command } from 'commander';
import { MAX_SAMPLE_RATE } from '../../dsp/resampler.js';
import type { ModemEvent } from '../../winmor/modem/receiver/events.js';
import { createDemodulator, MIN_DEMODULATOR_RATE } from '../../winmor/modem/receiver/index.js';
import { BANDWIDTHS, type Bandwidth } from '../../winmor/modes.js';
import { choice, integer } from '../io/arguments.js';
import { audioChannelOption, readWav } from '../io/audio.js';
import { inputError, usageError } from '../io/exit.js';
import { nameOf, readChunks } from '../io/input.js';
import { openOutput } from '../io/output.js';
import { counted, print, printJson, tell, warn } from '../io/terminal.js';
import { Reassembly } from './decode-data.js';
import { jsonOf, linesOf } from './decode-report.js';

interface Options {
  readonly output?: string;
  readonly json?: true;
  readonly bandwidth?: Bandwidth;
  readonly sessionId?: number;
  readonly audioChannel?: number;
}

/** Adds `winmor decode`. */
export function addDecodeCommand(parent: Command): void {
  parent
    .command('decode')
    .description('list the WINMOR frames in a recording, and save their data')
    .argument('<file>', 'a WAV file, or - for standard input')
    .option('-o, --output <file>', "save a session's data in order, or - for standard output")
    .option('--json', 'print each frame and each block as one line of JSON')
    .option('--bandwidth <hz>', `${BANDWIDTHS.join(', ')} (default: count the carriers)`, choice(BANDWIDTHS))
    .option('--session-id <id>', 'decode only this session, such as 0x3dfa (default: learn it)', integer(0, 0xffff))
    .addOption(audioChannelOption())
    .action(run);
}

async function run(file: string, options: Options): Promise<void> {
  if (options.json && options.output === '-') throw usageError('--json and --output - both need standard output');
  const name = nameOf(file);
  const { sampleRate, chunks } = await readWav(name, readChunks(file), options.audioChannel);
  if (sampleRate < MIN_DEMODULATOR_RATE || sampleRate > MAX_SAMPLE_RATE) {
    throw inputError(
      `${name} has ${sampleRate} samples a second, but needs ${MIN_DEMODULATOR_RATE} to ${MAX_SAMPLE_RATE}`,
    );
  }
  const reassembly = options.output === undefined ? undefined : new Reassembly(openOutput(options.output));
  const demodulator = createDemodulator({ sampleRate, bandwidth: options.bandwidth, sessionId: options.sessionId });
  const say = options.output === '-' ? tell : print;
  const tally = { read: 0, lostFrames: 0, lostBlocks: 0 };

  function report(event: ModemEvent): void {
    if (event.event === 'detect') return;
    if (options.json) for (const value of jsonOf(event, sampleRate)) printJson(value);
    else for (const line of linesOf(event, sampleRate)) say(line);
    if (event.event === 'error') tally.lostFrames++;
    else if (event.kind !== 'data' || event.blocks.some(Boolean)) tally.read++;
    if (event.event === 'frame' && event.kind === 'data')
      tally.lostBlocks += event.blocks.filter((block) => !block).length;
    reassembly?.take(event);
  }

  for await (const samples of chunks) demodulator.push(samples).forEach(report);
  demodulator.flush().forEach(report);

  const losses = `${counted(tally.lostFrames, 'frame')} and ${counted(tally.lostBlocks, 'block')}`;
  const isDamaged = tally.lostFrames + tally.lostBlocks > 0;
  if (tally.read === 0)
    throw inputError(isDamaged ? `nothing in ${name} decodes: ${losses} lost` : `${name} has no WINMOR frame`);
  if (reassembly) reassembly.finish();
  else if (isDamaged) warn(`${losses} did not decode, though a repeat may have made up for some`);
}
