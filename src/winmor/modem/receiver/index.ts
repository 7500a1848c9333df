// Audio to frames. None of this is in the specification, which leaves the receiver to the implementer.
//
//   detector.ts      finds pilots in the band around 1500 Hz, with and without the tones that stand out in it
//   listener.ts      waits for the end of each frame that a pilot may have started
//   body.ts          takes interference out of its audio, finds its timing, and filters each carrier
//   soft-psk.ts      makes soft decisions of PSK, as dsp/demodulation/soft-fsk.ts does of 4FSK
//   frame-reader.ts  decodes them: a short frame by short-frames.ts, a data frame by sessions.ts and carrier.ts
import { checkBoolean, checkChoice, checkInteger, checkNumber, checkObject } from '../../../core/check.js';
import type { Stage } from '../../../core/stage.js';
import { createResampler, MAX_SAMPLE_RATE } from '../../../dsp/resampler.js';
import { checkSessionId } from '../../callsign.js';
import { BANDWIDTHS, type Bandwidth, SAMPLE_RATE } from '../../modes.js';
import { shapesOf } from './body.js';
import type { ModemEvent } from './events.js';
import { Listener } from './listener.js';
import { Sessions } from './sessions.js';

/** Options of {@link createDemodulator}. With neither `bandwidth` nor `sessionId` it is a monitor. */
export interface DemodulatorOptions {
  /** Of the input, in hertz: 6000 to 768,000, and 8000 by default. */
  readonly sampleRate?: number;
  /** The session's bandwidth. Without it, the carriers of each data frame are counted. */
  readonly bandwidth?: Bandwidth;
  /** The only session to decode. Without it, IDs are learnt from connect and data frames. */
  readonly sessionId?: number;
  /** Adds each frame's symbols and uncorrected bytes to its event, which takes longer. Default false. */
  readonly detail?: boolean;
}

/** Takes audio at any level, and reports each frame within 15 ms of its end. */
export interface Demodulator extends Stage<Float32Array, ModemEvent[]> {
  /**
   * Clears what memory ARQ holds for one carrier, counted from the lowest of the last frame, or for all. A control
   * frame or a change of mode does this by itself.
   */
  forget(carrier?: number): void;
}

/** The lowest rate that carries the highest carrier. */
export const MIN_DEMODULATOR_RATE = 6000;

/** Makes a demodulator, which needs no hint of where frames start. */
export function createDemodulator(options: DemodulatorOptions = {}): Demodulator {
  const { sampleRate = SAMPLE_RATE, bandwidth, sessionId, detail = false } = checkObject('options', options);
  checkNumber('sampleRate', sampleRate, MIN_DEMODULATOR_RATE, MAX_SAMPLE_RATE);
  if (bandwidth !== undefined) checkChoice('bandwidth', bandwidth, BANDWIDTHS);
  if (sessionId !== undefined) checkSessionId(sessionId);
  checkBoolean('detail', detail);
  const resampler = createResampler({ from: sampleRate, to: SAMPLE_RATE });
  const start = (): Listener =>
    new Listener(shapesOf(bandwidth), new Sessions(sessionId), { scale: sampleRate / SAMPLE_RATE, detail });
  let listener = start();
  return {
    push: (samples) => listener.hear(resampler.push(samples)),
    flush() {
      const events = [...listener.hear(resampler.flush()), ...listener.finish()];
      listener = start();
      return events;
    },
    forget: (carrier) =>
      listener.sessions.forget(carrier === undefined ? carrier : checkInteger('carrier', carrier, 0, 14)),
  };
}
