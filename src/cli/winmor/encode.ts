import type { Command } from 'commander';
import { MAX_SAMPLE_RATE } from '../../dsp/resampler.js';
import { psnOf } from '../../winmor/arq/psn.js';
import { sessionIdOf } from '../../winmor/callsign.js';
import { CONTROL_CODES, LAST_PSN_FLAG } from '../../winmor/control.js';
import { cutBlocks } from '../../winmor/cut.js';
import type { ModemFrame } from '../../winmor/modem/frame.js';
import { modulate } from '../../winmor/modem/modulator.js';
import {
  BANDWIDTHS,
  type Bandwidth,
  BLOCK_LAYOUTS,
  FRAME_TYPES,
  frameSamples,
  MAX_LEADER_EXTENSION,
  MODULATIONS,
  type Mode,
  type Modulation,
  modeOfType,
  PSK_SYMBOL,
  SAMPLE_RATE,
} from '../../winmor/modes.js';
import { choice, integer } from '../io/arguments.js';
import { asUsage, usageError } from '../io/exit.js';
import { readWhole } from '../io/input.js';
import { writeFrames } from '../io/modem.js';

interface Options {
  readonly output: string;
  readonly bandwidth: Bandwidth;
  readonly modulation: Modulation | '4fsk-narrow';
  readonly caller: string;
  readonly target: string;
  readonly repeats: number;
  readonly leaderExtension: number;
  readonly sampleRate: number;
}

/** Over five hours on the air at the top speed. */
const MAX_FILE = 4 * 1024 * 1024;
/** The silence around each frame: a quarter of a second. */
const GAP = SAMPLE_RATE / 4;

const SPEEDS = [...MODULATIONS, '4fsk-narrow'] as const;

/** Adds `winmor encode`. */
export function addEncodeCommand(parent: Command): void {
  parent
    .command('encode')
    .description('turn a file into WINMOR audio: a connect request, data frames, the last PSN and a disconnect')
    .argument('<file>', 'the file to send, or - for standard input')
    .requiredOption('-o, --output <file>', 'the WAV file to write, or - for standard output')
    .option('--bandwidth <hz>', BANDWIDTHS.join(', '), choice(BANDWIDTHS), 2000)
    .option('--modulation <name>', SPEEDS.join(', '), choice(SPEEDS), '4psk')
    .option('--caller <callsign>', 'the calling station', 'N0CALL')
    .option('--target <callsign>', 'the called station', 'N0CALL-1')
    .option('--repeats <n>', 'send each data frame again, with strong and weak parity in turn', integer(0, 15), 0)
    .option('--leader-extension <symbols>', 'extra tuning symbols of 16 ms', integer(0, MAX_LEADER_EXTENSION), 0)
    .option('--sample-rate <hz>', 'of the WAV file', integer(SAMPLE_RATE, MAX_SAMPLE_RATE), SAMPLE_RATE)
    .action(run);
}

async function run(file: string, options: Options): Promise<void> {
  const { bandwidth, leaderExtension, sampleRate } = options;
  const mode = modeOfType(FRAME_TYPES[options.modulation], bandwidth);
  if (!mode) throw usageError(`--modulation ${options.modulation} needs a --bandwidth of 500 or more`);
  const sessionId = asUsage(() => sessionIdOf(options.caller, options.target));
  const data = await readWhole(file, MAX_FILE);
  await writeFrames(options.output, sampleRate, {
    file,
    bytes: data.length,
    frames: framesOf(data, mode, options),
    rate: SAMPLE_RATE,
    gap: GAP,
    lengthOf: (frame) =>
      frameSamples(frame.kind === 'data' ? frame.modulation : frame.kind) + leaderExtension * PSK_SYMBOL,
    modulate: (frame) => modulate(frame, { sessionId, bandwidth, leaderExtension }),
  });
}

/** With no station to answer, the last PSN is sent unasked: it lets a listener know that no block is missing. */
function framesOf(data: Uint8Array, mode: Mode, { caller, target, repeats }: Options): ModemFrame[] {
  const { modulation, carriers } = mode;
  // An empty file is one block with no bytes.
  const empty = Array.from({ length: carriers }, (_, carrier) => ({ psn: carrier === 0 ? 1 : 0, data }));
  const cuts = data.length > 0 ? cutBlocks(data, mode) : [empty];
  const frames: ModemFrame[] = [{ kind: 'connect', caller, target }];
  for (const blocks of cuts) {
    for (let sent = 0; sent <= repeats; sent++) {
      const parity = sent % 2 ? 'strong' : 'weak';
      frames.push({ kind: 'data', modulation, blocks: blocks.map((block) => ({ ...block, parity })) });
    }
  }
  const count = Math.max(1, Math.ceil(data.length / BLOCK_LAYOUTS[modulation].data));
  frames.push(
    { kind: 'ack', bits: LAST_PSN_FLAG | psnOf(count - 1) },
    { kind: 'control', code: CONTROL_CODES.disconnect },
  );
  return frames;
}
