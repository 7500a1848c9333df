import type { Command } from 'commander';
import { createResampler, MAX_SAMPLE_RATE } from '../../dsp/resampler.js';
import { psnOf } from '../../winmor/arq/psn.js';
import { sessionIdOf } from '../../winmor/callsign.js';
import { CONTROL_CODES, LAST_PSN_FLAG } from '../../winmor/control.js';
import type { BlockForm, ModemFrame } from '../../winmor/modem/frame.js';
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
import { openWavOutput } from '../io/audio.js';
import { asUsage, inputError, usageError } from '../io/exit.js';
import { nameOf, readWhole } from '../io/input.js';
import { counted, showProgress, tell } from '../io/terminal.js';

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
/** The 16-bit samples that a WAV file's length field can count. */
const MAX_WAV_SAMPLES = 2 ** 31 - 32;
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
  const frames = framesOf(data, mode, options);
  const lengthOf = (frame: ModemFrame): number =>
    frameSamples(frame.kind === 'data' ? frame.modulation : frame.kind) + leaderExtension * PSK_SYMBOL + GAP;
  const seconds = frames.reduce((samples, frame) => samples + lengthOf(frame), GAP) / SAMPLE_RATE;
  if (seconds * sampleRate > MAX_WAV_SAMPLES) {
    throw inputError(
      `${nameOf(file)} needs ${(seconds / 3600).toFixed(1)} hours in this mode, too long for a WAV file`,
    );
  }

  const output = openWavOutput(options.output, sampleRate);
  const resampler = createResampler({ from: SAMPLE_RATE, to: sampleRate });
  const gap = new Float32Array(GAP);
  output.write(resampler.push(gap));
  for (const [index, frame] of frames.entries()) {
    output.write(resampler.push(modulate(frame, { sessionId, bandwidth, leaderExtension })));
    output.write(resampler.push(gap));
    await showProgress(index / frames.length, `frame ${index + 1} of ${frames.length}`);
  }
  output.write(resampler.flush());
  output.commit();
  tell(`${counted(data.length, 'byte')} in ${counted(frames.length, 'frame')}, ${seconds.toFixed(1)} s of audio`);
}

/** With no station to answer, the last PSN is sent unasked: it lets a listener know that no block is missing. */
function framesOf(
  data: Uint8Array,
  { modulation, carriers }: Mode,
  { caller, target, repeats }: Options,
): ModemFrame[] {
  const size = BLOCK_LAYOUTS[modulation].data;
  const count = Math.max(1, Math.ceil(data.length / size));
  const dataFrame = (first: number, parity: BlockForm): ModemFrame => ({
    kind: 'data',
    modulation,
    blocks: Array.from({ length: carriers }, (_, carrier) => {
      const index = first + carrier;
      return { psn: index < count ? psnOf(index) : 0, data: data.subarray(index * size, (index + 1) * size), parity };
    }),
  });
  const frames: ModemFrame[] = [{ kind: 'connect', caller, target }];
  for (let first = 0; first < count; first += carriers) {
    for (let sent = 0; sent <= repeats; sent++) frames.push(dataFrame(first, sent % 2 ? 'strong' : 'weak'));
  }
  frames.push(
    { kind: 'ack', bits: LAST_PSN_FLAG | psnOf(count - 1) },
    { kind: 'control', code: CONTROL_CODES.disconnect },
  );
  return frames;
}
