import type { Command } from 'commander';
import { counted } from '../../core/text.js';
import { describeEvent } from '../../winmor/modem/receiver/describe.js';
import type { DetectEvent, ModemEvent } from '../../winmor/modem/receiver/events.js';
import { createDemodulator, MIN_DEMODULATOR_RATE } from '../../winmor/modem/receiver/index.js';
import { createReassembler, type ReassemblyEvent } from '../../winmor/modem/receiver/reassembler.js';
import { BANDWIDTHS, type Bandwidth } from '../../winmor/modes.js';
import { choice, integer } from '../io/arguments.js';
import { audioChannelOption } from '../io/audio.js';
import { inputError, usageError } from '../io/exit.js';
import { nameOf } from '../io/input.js';
import { readRecording } from '../io/modem.js';
import { openOutput } from '../io/output.js';
import { print, printJson, tell, warn } from '../io/terminal.js';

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
  const { sampleRate, chunks } = await readRecording(file, MIN_DEMODULATOR_RATE, options.audioChannel);
  const output = options.output === undefined ? undefined : openOutput(options.output);
  const demodulator = createDemodulator({ sampleRate, bandwidth: options.bandwidth, sessionId: options.sessionId });
  const reassembler = createReassembler();
  const say = options.output === '-' ? tell : print;
  const tally = { read: 0, lostFrames: 0, lostBlocks: 0, mirrored: 0 };

  function save(event: ReassemblyEvent): void {
    if (event.event === 'error') throw inputError(event.error.message);
    if (event.event === 'warning') warn(event.message);
    else output?.write(event.data);
  }

  function report(event: ModemEvent): void {
    if (event.event === 'detect') return;
    if (options.json) for (const value of jsonOf(event, sampleRate)) printJson(value);
    else {
      const time = `${(Math.max(0, event.start) / sampleRate).toFixed(2).padStart(8)} s`;
      for (const [i, line] of describeEvent(event).entries()) say(`${(i === 0 ? time : '').padStart(10)}  ${line}`);
    }
    if (event.event === 'error') tally[event.wrongSideband ? 'mirrored' : 'lostFrames']++;
    else if (event.kind !== 'data' || event.blocks.some(Boolean)) tally.read++;
    if (event.event === 'frame' && event.kind === 'data')
      tally.lostBlocks += event.blocks.filter((block) => !block).length;
    if (output) reassembler.push(event).forEach(save);
  }

  for await (const samples of chunks) demodulator.push(samples).forEach(report);
  demodulator.flush().forEach(report);

  const name = nameOf(file);
  if (tally.mirrored > 0) {
    const message = `${name} has ${counted(tally.mirrored, 'WINMOR frame')} on the wrong sideband: set both radios to USB`;
    if (tally.read === 0) throw inputError(message);
    warn(message);
  }
  const losses = `${counted(tally.lostFrames, 'frame')} and ${counted(tally.lostBlocks, 'block')}`;
  const isDamaged = tally.lostFrames + tally.lostBlocks > 0;
  if (tally.read === 0)
    throw inputError(isDamaged ? `nothing in ${name} decodes: ${losses} lost` : `${name} has no WINMOR frame`);
  if (output) {
    reassembler.flush().forEach(save);
    output.commit();
  } else if (isDamaged) warn(`${losses} did not decode, though a repeat may have made up for some`);
}

/** The JSON lines of an event. A data frame's line is followed by one for each block that decoded. */
function jsonOf(event: Exclude<ModemEvent, DetectEvent>, sampleRate: number): object[] {
  const seconds = Math.round((1000 * event.start) / sampleRate) / 1000;
  if (event.event === 'error' || event.kind !== 'data') return [{ ...event, seconds }];
  const { blocks, ...frame } = event;
  const { modulation, sessionId } = frame;
  return [
    { ...frame, decoded: blocks.map(Boolean), seconds },
    ...blocks.flatMap((block, carrier) => (block ? { event: 'block', ...block, carrier, modulation, sessionId } : [])),
  ];
}
