// Schedules the decoding of each candidate frame at its end, and lets the first that decodes settle which were real: a
// list decoder whose check is the CRC.
import { CodecError } from '../../../core/errors.js';
import { History } from '../../../dsp/history.js';
import { type Modulation, PILOT_SAMPLES, PSK_SYMBOL } from '../../modes.js';
import { prepareSolvers } from './block-solver.js';
import { lengthOf, readBody, type Shape } from './body.js';
import { type Candidate, confidenceOf, dueOf, isOutdone, OVERLAP } from './candidates.js';
import { detailOf } from './detail.js';
import { DETECTOR_STEP, Detector, SAME_PILOT } from './detector.js';
import type { FrameErrorEvent, ModemEvent, Reception } from './events.js';
import { type Confidence, receive } from './frame-reader.js';
import type { Pilot } from './pilot-test.js';
import { Sessions } from './sessions.js';

/** How events are reported. */
export interface Reporting {
  /** Input samples for each of ours. */
  readonly scale: number;
  readonly detail: boolean;
}

/** More than the longest frame. */
const HISTORY_SAMPLES = 2 ** 16;
/** The most frames that may be under way at once. All but one are noise, as a rule. */
const MAX_CANDIDATES = 12;
/** A frame that fails is held back no longer than this for another reading of its pilot. */
const LONGEST_WAIT = 6 * PSK_SYMBOL;
/** Audio that comes in chunks of no more samples than this is taken to be live. */
const LIVE_CHUNK = 1024;

const WRONG_SIDEBAND = 'its spectrum is mirrored, so one radio is on the wrong sideband: WINMOR needs USB';

const warmedUp = /* @__PURE__ */ new Set<Modulation>();

/** The demodulator's memory, at 8000 Hz. */
export class Listener {
  readonly sessions: Sessions;
  /** Those heard on the wrong sideband. */
  private readonly mirrored = new Sessions(undefined);
  private readonly shapes: ReadonlyMap<number, Shape>;
  private readonly reporting: Reporting;
  private readonly history = new History();
  private readonly detector: Detector;
  /** In the order in which they are due. */
  private candidates: Candidate[] = [];
  /** Where the last frame that was reported ended. */
  private heardUntil = -Infinity;
  private readonly events: ModemEvent[] = [];

  constructor(shapes: ReadonlyMap<number, Shape>, sessions: Sessions, reporting: Reporting) {
    this.shapes = shapes;
    this.sessions = sessions;
    this.reporting = reporting;
    this.detector = new Detector([...shapes.keys()]);
  }

  hear(samples: Float32Array): ModemEvent[] {
    const { history } = this;
    for (let at = 0; at < samples.length; ) {
      // Work is done at fixed samples, so the cuts in the input make no difference.
      const toStep = DETECTOR_STEP - (history.end % DETECTOR_STEP);
      const count = Math.min(
        samples.length - at,
        toStep,
        Math.max(0, (this.candidates[0]?.due ?? Infinity) - history.end),
      );
      history.append(samples.subarray(at, at + count), history.end - HISTORY_SAMPLES);
      at += count;
      if (count === toStep) this.detect();
      while (this.candidates[0]?.due <= history.end) this.decodeNext();
    }
    if (samples.length <= LIVE_CHUNK) this.warmUp();
    return this.events.splice(0);
  }

  /** Silence completes a frame that was cut short, which its parity may yet repair. */
  finish(): ModemEvent[] {
    const events = this.hear(new Float32Array(PILOT_SAMPLES));
    while (this.candidates.length > 0) events.push(...this.hear(new Float32Array(DETECTOR_STEP)));
    return events;
  }

  /**
   * An engine compiles code as it first runs, which would make the first frame of a live link miss its deadline
   * (section 5). So the first half of that frame is decoded and thrown away while the second is on the air.
   */
  private warmUp(): void {
    for (const { pilot, shape, confidence, due } of this.candidates) {
      if (shape.kind !== 'data' || confidence !== 'announced' || warmedUp.has(shape.modulation)) continue;
      if (this.history.end < (pilot.start + due) / 2) continue;
      warmedUp.add(shape.modulation);
      prepareSolvers(shape.modulation);
      const body = readBody(this.history, pilot, shape);
      // The missing half counts as hit, and one carrier is enough to run the costly code for that.
      for (const { trust } of body.carriers().slice(1)) trust.fill(1);
      receive(body, shape, confidence, new Sessions(0));
    }
  }

  private detect(): void {
    const { history } = this;
    const latest = this.candidates.findLast(
      ({ confidence, pilot }) => confidence === 'announced' || pilot.certainty === 'clear',
    );
    const busyUntil = Math.max(this.heardUntil, latest?.due ?? -Infinity) - OVERLAP;
    const [best, ...alternatives] = this.detector.step(
      history.view(history.end - DETECTOR_STEP, history.end),
      busyUntil,
    );
    const confidence = best && confidenceOf(best, this.candidates, this.heardUntil);
    if (!confidence) return;
    // The onset of a strong frame makes faint pilots of the noise before it.
    if (best.certainty === 'clear') this.remove((other) => other.confidence !== 'announced' && isOutdone(other, best));
    if (this.expect(best, confidence)) for (const pilot of alternatives) this.expect(pilot, 'alternative');
  }

  /** Starts to wait for a pilot's frame, and tells whether it did. */
  private expect(pilot: Pilot, confidence: Confidence): boolean {
    const shape = this.shapes.get(pilot.type);
    if (!shape) return false;
    if (this.candidates.length >= MAX_CANDIDATES) {
      const weakest = this.candidates.reduce((a, b) => (b.pilot.score < a.pilot.score ? b : a));
      if (weakest.pilot.score > pilot.score) return false;
      this.events.push(...this.remove((other) => other === weakest).map((lost) => this.failureOf(lost)));
    }
    this.schedule({ pilot, shape, confidence, due: dueOf(pilot, shape, confidence, this.candidates) });
    if (confidence === 'announced')
      this.events.push({ event: 'detect', kind: shape.kind, ...this.receptionOf(pilot, shape) });
    return true;
  }

  private decodeNext(): void {
    const [next] = this.candidates.splice(0, 1);
    const { pilot, shape, confidence, due, failure } = next;
    if (failure) return void this.events.push(failure);
    const body = readBody(this.history, pilot, shape);
    const contents = pilot.isMirrored
      ? receive(body, shape, pilot.certainty === 'faint' ? 'faint' : 'announced', this.mirrored)
      : receive(body, shape, confidence, this.sessions);
    const isSure = contents !== undefined && (contents.kind !== 'data' || contents.matchesSession);
    if (!isSure && confidence !== 'announced') return;
    this.heardUntil = body.end;
    const heard = {
      ...this.receptionOf(pilot, shape, body.end),
      ...(this.reporting.detail && { detail: detailOf(body, shape, contents) }),
    };
    const isSamePilot = (other: Candidate): boolean => Math.abs(other.pilot.start - pilot.start) <= SAME_PILOT;
    if (!isSure) {
      const event =
        contents?.kind === 'data'
          ? { event: 'frame' as const, ...contents, ...heard }
          : { ...this.failureOf(next), ...heard };
      const last = this.candidates.findLast((other) => isSamePilot(other) && other.due < due + LONGEST_WAIT);
      this.schedule({ ...next, failure: event, due: last?.due ?? due });
      return;
    }

    const refuted = this.remove(
      (other) => isSamePilot(other) || (other.pilot.certainty !== 'clear' && other.pilot.start < body.end - OVERLAP),
    );
    // If another reading of this pilot was announced, this is the event that must follow with the same start.
    const announced = refuted.find(isSamePilot);
    const { start } = announced ? this.receptionOf(announced.pilot, shape) : heard;
    const event: ModemEvent = pilot.isMirrored
      ? {
          event: 'error',
          kind: shape.kind,
          error: new CodecError('bad-format', `this ${shape.kind} frame decodes, but ${WRONG_SIDEBAND}`),
          wrongSideband: true,
          ...heard,
          start,
        }
      : { event: 'frame', ...contents, ...heard, start };
    const lost = refuted.filter((other) => other !== announced).map((other) => this.failureOf(other));
    this.events.push(...[...lost, event].sort((a, b) => a.start - b.start));
  }

  private schedule(candidate: Candidate): void {
    this.candidates.push(candidate);
    this.candidates.sort((a, b) => a.due - b.due);
  }

  /** Drops some candidates, and gives those of them that were announced. */
  private remove(isFalse: (candidate: Candidate) => boolean): Candidate[] {
    const removed = this.candidates.filter(isFalse);
    this.candidates = this.candidates.filter((candidate) => !removed.includes(candidate));
    return removed.filter(({ confidence }) => confidence === 'announced');
  }

  private failureOf({ pilot, shape }: Candidate): FrameErrorEvent {
    const error = new CodecError('uncorrectable', `this ${shape.kind} frame has more damage than its codes can repair`);
    return { event: 'error', kind: shape.kind, error, ...this.receptionOf(pilot, shape) };
  }

  private receptionOf({ start, offsetHz }: Pilot, shape: Shape, end = start + lengthOf(shape)): Reception {
    const { scale } = this.reporting;
    // Adding zero turns a negative zero into a plain one.
    return {
      start: Math.round(start * scale) + 0,
      end: Math.round(end * scale),
      offsetHz: Math.round(10 * offsetHz) / 10 + 0,
    };
  }
}
