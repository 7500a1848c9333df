import type { Command } from 'commander';
import type { ModemEvent } from '../../ardop/modem/receiver/events.js';
import { createDemodulator, MIN_DEMODULATOR_RATE } from '../../ardop/modem/receiver/index.js';
import { describeEvent, describeHole } from '../../ardop/receiver/describe.js';
import type { Parties, TransferEvent } from '../../ardop/receiver/events.js';
import { createReassembler } from '../../ardop/receiver/index.js';
import { counted } from '../../core/text.js';
import { audioChannelOption } from '../io/audio.js';
import { inputError, usageError } from '../io/exit.js';
import { nameOf } from '../io/input.js';
import { readRecording } from '../io/modem.js';
import { print, printJson, tell, warn } from '../io/terminal.js';
import { Saver } from './decode-data.js';

interface Options {
  readonly output?: string;
  readonly partial?: true;
  readonly json?: true;
  readonly audioChannel?: number;
}

/** Adds `ardop decode`. */
export function addDecodeCommand(parent: Command): void {
  parent
    .command('decode')
    .description('list the ARDOP frames in a recording, and save their data')
    .argument('<file>', 'a WAV file, or - for standard input')
    .option(
      '-o, --output <file>',
      'save the first broadcast or direction of a session, or - for standard output; NAME-2.EXT and so on take the others',
    )
    .option('--partial', 'save data that has a hole, too')
    .option('--json', 'print each frame and each hole as one line of JSON')
    .addOption(audioChannelOption())
    .action(run);
}

async function run(file: string, options: Options): Promise<void> {
  const { output, partial = false, json } = options;
  if (json && output === '-') throw usageError('--json and --output - both need standard output');
  if (partial && output === undefined) throw usageError('--partial needs --output');
  const { sampleRate, chunks } = await readRecording(file, MIN_DEMODULATOR_RATE, options.audioChannel);
  const saver = output === undefined ? undefined : new Saver(output, partial);
  const demodulator = createDemodulator({ sampleRate });
  const reassembler = createReassembler();
  const transfers = new Map<number, Parties>();
  const say = output === '-' ? tell : print;
  const tally = { frame: 0, error: 0 };

  function follow(event: TransferEvent): void {
    if (event.event === 'open') transfers.set(event.transfer, event);
    if (event.event === 'close') transfers.delete(event.transfer);
    if (event.event === 'hole') {
      const parties = transfers.get(event.transfer) as Parties;
      if (json) printJson({ ...event, session: parties.session, from: parties.from, to: parties.to });
      warn(describeHole(parties, event));
    }
    saver?.take(event);
  }

  function report(event: ModemEvent): void {
    if (json) printJson(event);
    else {
      const [line, data] = describeEvent(event);
      say(`${Math.max(0, event.seconds).toFixed(2).padStart(8)} s  ${line}`);
      if (data) say(`${' '.repeat(14)}${data}`);
    }
    tally[event.event]++;
    reassembler.push(event).forEach(follow);
  }

  for await (const samples of chunks) demodulator.push(samples).forEach(report);
  demodulator.flush().forEach(report);
  reassembler.flush().forEach(follow);

  const name = nameOf(file);
  if (tally.frame + tally.error === 0) throw inputError(`${name} has no ARDOP frame`);
  if (tally.frame === 0) throw inputError(`nothing in ${name} decodes: ${counted(tally.error, 'frame')} lost`);
  saver?.finish();
}
