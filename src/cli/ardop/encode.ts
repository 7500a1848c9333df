import type { Command } from 'commander';
import { type BroadcastOptions, broadcastFrames, DEFAULT_MODE, MAX_REPEATS } from '../../ardop/broadcast.js';
import { modulate } from '../../ardop/modem/modulator.js';
import { LEADER_SYMBOLS, MODES, modeNamed, SAMPLE_RATE } from '../../ardop/modes.js';
import { frameLength, KINDS } from '../../ardop/types.js';
import { MAX_SAMPLE_RATE } from '../../dsp/resampler.js';
import { choice, integer } from '../io/arguments.js';
import { asUsage } from '../io/exit.js';
import { readWhole } from '../io/input.js';
import { writeFrames } from '../io/modem.js';

interface Options extends BroadcastOptions {
  readonly output: string;
  readonly leaderSymbols: number;
  readonly sampleRate: number;
}

/** Over five hours on the air at the top speed. */
const MAX_FILE = 4 * 1024 * 1024;
/** The pause that ardopcf leaves between the frames of a broadcast. */
const GAP = 0.4 * SAMPLE_RATE;

/** Adds `ardop encode`. */
export function addEncodeCommand(parent: Command): void {
  const names = MODES.map(({ name }) => name);
  const { least, usual, most } = LEADER_SYMBOLS;
  parent
    .command('encode')
    .description('turn a file into the audio of an ARDOP broadcast (FEC mode): an ID frame, and then data frames')
    .argument('<file>', 'the file to send, or - for standard input')
    .requiredOption('-o, --output <file>', 'the WAV file to write, or - for standard output')
    .option('--mode <name>', names.join(', '), choice(names), DEFAULT_MODE)
    .option('--repeats <n>', 'how often to send each data frame again', integer(0, MAX_REPEATS), 0)
    .option('--caller <callsign>', 'the station that the ID frame names', 'N0CALL')
    .option('--grid <locator>', 'its grid square, such as FN31pr')
    .option('--leader-symbols <n>', 'the length of each leader, in symbols of 20 ms', integer(least, most), usual)
    .option('--sample-rate <hz>', 'of the WAV file', integer(8000, MAX_SAMPLE_RATE), SAMPLE_RATE)
    .action(run);
}

async function run(file: string, options: Options): Promise<void> {
  const { leaderSymbols } = options;
  // A wrong callsign is told before standard input is waited for.
  asUsage(() => broadcastFrames(new Uint8Array(), options));
  const data = await readWhole(file, MAX_FILE);
  await writeFrames(options.output, options.sampleRate, {
    file,
    bytes: data.length,
    frames: broadcastFrames(data, options),
    rate: SAMPLE_RATE,
    gap: GAP,
    lengthOf: (frame) => frameLength(frame.kind === 'id' ? KINDS.id[0] : modeNamed(frame.mode).type, leaderSymbols),
    modulate: (frame) => modulate(frame, { leaderSymbols }),
  });
}
