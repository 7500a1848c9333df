// Frames to audio (sections 5 and 6.1).
import type { Samples } from '../../core/arrays.js';
import { concat } from '../../core/bytes.js';
import { checkChoice, checkInteger, checkList, checkNumber, checkObject, refuse } from '../../core/check.js';
import { CodecError } from '../../core/errors.js';
import { createMask } from '../../dsp/mask.js';
import { createResampler, MAX_SAMPLE_RATE } from '../../dsp/resampler.js';
import { encodeHamming } from '../../fec/hamming.js';
import { encodeBlock } from '../block.js';
import { checkSessionId } from '../callsign.js';
import { encodeFrame } from '../frame.js';
import {
  BANDWIDTHS,
  type Bandwidth,
  bandwidthOf,
  CARRIER_COUNTS,
  CARRIER_WEIGHTS,
  type Carriers,
  carrierHz,
  FRAME_TYPES,
  isPsk,
  MAX_LEADER_EXTENSION,
  MODULATIONS,
  type Mode,
  type Modulation,
  SAMPLE_RATE,
  SHORT_FRAMES,
  typeOfMode,
} from '../modes.js';
import type { DataFrame, ModemFrame } from './frame.js';
import { synthesize } from './waveform.js';

/** Options of {@link modulate}. */
export interface ModulateOptions {
  /** Every frame but a connect request needs it. */
  readonly sessionId?: number;
  /** The session's bandwidth. The default is the one that a data frame's carriers fill. */
  readonly bandwidth?: Bandwidth;
  /** Tuning symbols of 16 ms to add for a slow transceiver: 0 (the default) to 16. */
  readonly leaderExtension?: number;
  /** The pilot's peak amplitude, up to 1. The default of 0.8 leaves room for the overshoot of the filter. */
  readonly level?: number;
  /** Of the audio, in hertz: 8000 (the default) to 768,000. */
  readonly sampleRate?: number;
}

/** The default of {@link ModulateOptions.level}. */
export const DEFAULT_LEVEL = 0.8;

/** How far past the outer carriers the mask is 6 dB down. Their main lobes end at 94 Hz. */
const MASK_HZ = 108;

const masks: ReturnType<typeof createMask>[] = [];

/** What goes on the air: the frame type, and the bytes of each carrier. */
interface Contents {
  readonly type: number;
  readonly modulation: Modulation;
  readonly payloads: readonly Uint8Array[];
}

/** The audio of one frame. */
export function modulate(frame: ModemFrame, options: ModulateOptions = {}): Samples {
  const {
    bandwidth,
    leaderExtension = 0,
    level = DEFAULT_LEVEL,
    sampleRate = SAMPLE_RATE,
  } = checkObject('options', options);
  if (bandwidth !== undefined) checkChoice('bandwidth', bandwidth, BANDWIDTHS);
  checkInteger('leaderExtension', leaderExtension, 0, MAX_LEADER_EXTENSION);
  checkNumber('level', level, 0, 1);
  checkNumber('sampleRate', sampleRate, SAMPLE_RATE, MAX_SAMPLE_RATE);
  checkChoice('kind', checkObject('frame', frame).kind, ['connect', 'control', 'ack', 'data']);
  const { type, modulation, payloads } =
    frame.kind === 'data'
      ? dataContents(frame, options)
      : {
          type: FRAME_TYPES[frame.kind],
          modulation: SHORT_FRAMES[frame.kind].modulation,
          payloads: [encodeFrame(frame, options).subarray(1)],
        };
  const audio = synthesize(leaderExtension, encodeHamming(type), modulation, payloads);
  const confined = confine(audio, payloads.length as Carriers, level);
  if (sampleRate === SAMPLE_RATE) return confined;
  const resampler = createResampler({ from: SAMPLE_RATE, to: sampleRate });
  return concat(Float32Array, [resampler.push(confined), resampler.flush()]);
}

/**
 * Clips a frame at the pilot's amplitude (the note in section 6.1), and keeps it inside its bandwidth at 26 dB down
 * (section 4). The first side lobe of a bare half-sine is only 23 dB down, and lies just outside.
 */
function confine(audio: Samples, carriers: Carriers, level: number): Samples {
  const [lowHz, highHz] = [carrierHz(0, carriers) - MASK_HZ, carrierHz(carriers - 1, carriers) + MASK_HZ];
  masks[carriers] ??= createMask({ sampleRate: SAMPLE_RATE, lowHz, highHz });
  return masks[carriers](audio, level);
}

function dataContents({ modulation, blocks }: DataFrame, options: ModulateOptions): Contents {
  checkChoice('modulation', modulation, MODULATIONS);
  const carriers = CARRIER_COUNTS.find((count) => count === checkList('blocks', blocks).length);
  if (!carriers) refuse('the number of blocks', '1, 3, 7 or 15', blocks.length);
  const { bandwidth = bandwidthOf(carriers) } = options;
  const type = typeOfMode({ modulation, carriers }, bandwidth);
  if (type === undefined) {
    throw new CodecError('bad-value', `a ${bandwidth} Hz session has no mode with ${carriers} × ${modulation}`);
  }
  const sessionId = checkSessionId(options.sessionId);
  const payloads = blocks.map((block) => {
    const parity = checkChoice('parity', checkObject('block', block).parity ?? 'weak', ['weak', 'strong'] as const);
    return encodeBlock(block, { modulation, sessionId, parity });
  });
  return { type, modulation, payloads };
}

/** The mean power of what follows the pilot, by the weights of section 6.1. An SNR is stated against this. */
export function bodyPower(mode: Mode, level: number = DEFAULT_LEVEL): number {
  const weights = CARRIER_WEIGHTS[checkChoice('carriers', checkObject('mode', mode).carriers, CARRIER_COUNTS)];
  const psk = isPsk(checkChoice('modulation', mode.modulation, MODULATIONS));
  // A sine wave has half the power of its peak, and the half-sine envelope halves that again.
  return mode.carriers * checkNumber('level', level, 0, 1) ** 2 * (psk ? weights.psk ** 2 / 4 : weights.fsk ** 2 / 2);
}
