// Frames to audio (sections 5 and 6.1).
import type { Samples } from '../../core/arrays.js';
import { checkChoice, checkInteger, checkList, checkNumber, checkObject, refuse } from '../../core/check.js';
import { CodecError } from '../../core/errors.js';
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
  FRAME_TYPES,
  isPsk,
  MAX_LEADER_EXTENSION,
  MODULATIONS,
  type Mode,
  type Modulation,
  SHORT_FRAMES,
  typeOfMode,
} from '../modes.js';
import type { DataFrame, ModemFrame } from './frame.js';
import { confine } from '../../dsp/mask.js';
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
}

/** The default of {@link ModulateOptions.level}. */
export const DEFAULT_LEVEL = 0.8;

/** What goes on the air: the frame type, and the bytes of each carrier. */
interface Contents {
  readonly type: number;
  readonly modulation: Modulation;
  readonly payloads: readonly Uint8Array[];
}

/** The audio of one frame, at 8000 Hz. */
export function modulate(frame: ModemFrame, options: ModulateOptions = {}): Samples {
  const { bandwidth, leaderExtension = 0, level = DEFAULT_LEVEL } = checkObject('options', options);
  if (bandwidth !== undefined) checkChoice('bandwidth', bandwidth, BANDWIDTHS);
  checkInteger('leaderExtension', leaderExtension, 0, MAX_LEADER_EXTENSION);
  checkNumber('level', level, 0, 1);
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
  return confine(audio, payloads.length as Carriers, level);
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
