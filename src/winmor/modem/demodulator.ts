// Audio to frames.
import { checkChoice, checkInteger, checkNumber, checkObject } from '../../core/check.js';
import { CodecError } from '../../core/errors.js';
import type { Stage } from '../../core/stage.js';
import { createResampler, MAX_SAMPLE_RATE } from '../../dsp/resampler.js';
import { checkSessionId } from '../callsign.js';
import { BANDWIDTHS, type Bandwidth, PILOT_SAMPLES, PSK_SYMBOL, SAMPLE_RATE } from '../modes.js';
import { latestEnd, lengthOf, readBody, type Shape, shapesOf } from './body.js';
import { DETECTOR_STEP, Detector, type Pilot } from './detector.js';
import type { ModemEvent, Reception } from './events.js';
import { History } from './history.js';
import { receive, type Standing } from './receiver.js';
import { Sessions } from './sessions.js';

/** Options of {@link createDemodulator}. With neither `bandwidth` nor `sessionId` it is a monitor. */
export interface DemodulatorOptions {
  /** Of the input, in hertz: 6000 to 768,000, and 8000 by default. */
  readonly sampleRate?: number;
  /** The session's bandwidth. Without it, the carriers of each data frame are counted. */
  readonly bandwidth?: Bandwidth;
  /** The only session to decode. Without it, IDs are learnt from connect and data frames. */
  readonly sessionId?: number;
}

/** Takes audio at any level, and reports each frame within 40 ms of its end. */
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
  const { sampleRate = SAMPLE_RATE, bandwidth, sessionId } = checkObject('options', options);
  checkNumber('sampleRate', sampleRate, MIN_DEMODULATOR_RATE, MAX_SAMPLE_RATE);
  if (bandwidth !== undefined) checkChoice('bandwidth', bandwidth, BANDWIDTHS);
  if (sessionId !== undefined) checkSessionId(sessionId);
  const resampler = createResampler({ from: sampleRate, to: SAMPLE_RATE });
  const start = (): Listener => new Listener(shapesOf(bandwidth), new Sessions(sessionId), sampleRate / SAMPLE_RATE);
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

/** A pilot whose frame has not ended yet. */
interface Pending {
  readonly pilot: Pilot;
  readonly shape: Shape;
  readonly standing: Standing;
  /** The sample at which to decode it. */
  readonly due: number;
}

/** More than the longest frame. */
const HISTORY_SAMPLES = 2 ** 16;
/** The most frames that may be under way at once. All but one are noise, as a rule. */
const MAX_PENDING = 12;
/** Frames that overlap by no more than this follow one another: a leader may be 3 symbols short of ours. */
const OVERLAP = 4 * PSK_SYMBOL;
/** Audio is taken in steps of this many samples, so the cuts in the input make no difference. */
const STEP = DETECTOR_STEP / 2;

/** The demodulator's memory, at 8000 Hz. A false pilot must not hide a true one, so several frames may be awaited. */
class Listener {
  readonly sessions: Sessions;
  private readonly shapes: ReadonlyMap<number, Shape>;
  /** Input samples for each of ours. */
  private readonly scale: number;
  private readonly history = new History(HISTORY_SAMPLES);
  private readonly detector: Detector;
  private pending: Pending[] = [];
  /** Where the last frame that was reported ended. */
  private heardUntil = -Infinity;

  constructor(shapes: ReadonlyMap<number, Shape>, sessions: Sessions, scale: number) {
    this.shapes = shapes;
    this.sessions = sessions;
    this.scale = scale;
    this.detector = new Detector([...shapes.keys()]);
  }

  hear(samples: Float32Array): ModemEvent[] {
    const { history } = this;
    const events: ModemEvent[] = [];
    for (let at = 0; at < samples.length; ) {
      const end = Math.min(samples.length, at + STEP - (history.length % STEP));
      history.write(samples.subarray(at, end));
      at = end;
      if (history.length % STEP) break;
      if (history.length % DETECTOR_STEP === 0) {
        for (const pilot of this.detector.step(history)) events.push(...this.await(pilot));
      }
      while (this.pending.length > 0 && this.pending[0].due <= history.length) events.push(...this.decodeNext());
    }
    return events;
  }

  /** Silence completes a frame that was cut short, which its parity may yet repair. */
  finish(): ModemEvent[] {
    const events = this.hear(new Float32Array(PILOT_SAMPLES));
    while (this.pending.length > 0) events.push(...this.hear(new Float32Array(STEP)));
    return events;
  }

  private await(pilot: Pilot): ModemEvent[] {
    const shape = this.shapes.get(pilot.type);
    const standing = this.standingOf(pilot);
    if (!shape || !standing) return [];
    const awaited = { pilot, shape, standing, due: latestEnd(pilot, shape) };
    if (this.pending.length >= MAX_PENDING) {
      const doubtful = this.pending.filter((other) => other.standing !== 'announced');
      const [weakest] = doubtful.sort((a, b) => a.pilot.energy - b.pilot.energy);
      if (!weakest || (standing !== 'announced' && weakest.pilot.energy > pilot.energy)) return [];
      this.pending.splice(this.pending.indexOf(weakest), 1);
    }
    this.pending = [...this.pending, awaited].sort((a, b) => a.due - b.due);
    if (standing !== 'announced') return [];
    return [{ event: 'detect', kind: shape.kind, ...this.receptionOf(pilot, pilot.start + lengthOf(shape)) }];
  }

  /** Inside a frame, its own data now and then looks like a pilot, though never like a clear or a much stronger one. */
  private standingOf(pilot: Pilot): Standing | undefined {
    if (pilot.certainty === 'clear') return 'announced';
    if (pilot.start < this.heardUntil - OVERLAP) return undefined;
    const isInside = this.pending.some(
      (other) =>
        other.standing === 'announced' &&
        pilot.start > other.pilot.start + PILOT_SAMPLES / 2 &&
        pilot.start < other.due - OVERLAP &&
        pilot.energy < 2 * other.pilot.energy,
    );
    if (isInside) return undefined;
    return pilot.certainty === 'firm' ? 'announced' : pilot.certainty;
  }

  private decodeNext(): ModemEvent[] {
    const [{ pilot, shape, standing }] = this.pending.splice(0, 1);
    const body = readBody(this.history, pilot, shape);
    const contents = receive(body, shape, standing, this.sessions);
    const reception = this.receptionOf(pilot, body.end);
    if (!contents) {
      if (standing !== 'announced') return [];
      const error = new CodecError(
        'uncorrectable',
        `this ${shape.kind} frame has more damage than its codes can repair`,
      );
      return [{ event: 'error', kind: shape.kind, error, ...reception }];
    }
    if (contents.kind !== 'data' || contents.blocks.some(Boolean)) {
      this.heardUntil = body.end;
      this.pending = this.pending.filter(
        (other) => other.standing === 'announced' || other.pilot.start > body.end - OVERLAP,
      );
    }
    return [{ event: 'frame', ...contents, ...reception }];
  }

  private receptionOf({ start, offsetHz }: Pilot, end: number): Reception {
    // Adding zero turns a negative zero into a plain one.
    return {
      start: Math.round(start * this.scale) + 0,
      end: Math.round(end * this.scale),
      offsetHz: Math.round(10 * offsetHz) / 10 + 0,
    };
  }
}
