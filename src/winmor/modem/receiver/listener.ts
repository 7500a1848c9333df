// Waits for the end of each frame whose pilot has been found. A false pilot must not hide a true one, so several
// frames may be awaited at once, and what decodes settles which were real.
import { CodecError } from '../../../core/errors.js';
import { History } from '../../../dsp/history.js';
import { type Modulation, PILOT_SAMPLES, PSK_SYMBOL } from '../../modes.js';
import { latestEnd, lengthOf, readBody, type Shape } from './body.js';
import { DETECTOR_STEP, Detector, NOT_NOISE, type Pilot } from './detector.js';
import type { ModemEvent, Reception } from './events.js';
import { receive, type Standing } from './frame-reader.js';
import { Sessions } from './sessions.js';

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
/** Frames that seem to overlap by no more than this follow one another: a leader may be 3 symbols short of ours. */
const OVERLAP = 8 * PSK_SYMBOL;
/** A frame's data can mimic a pilot, but not one with this many times the energy of its own. */
const STRONGER = 2;
/** A faint frame with this share of a later pilot's score may well be what that pilot was made of. */
const CREDIBLE = 0.7;
/** Audio that comes in chunks of no more samples than this is taken to be live. */
const LIVE_CHUNK = 1024;

const rehearsed = /* @__PURE__ */ new Set<Modulation>();

/** The demodulator's memory, at 8000 Hz. */
export class Listener {
  readonly sessions: Sessions;
  private readonly shapes: ReadonlyMap<number, Shape>;
  /** Input samples for each of ours. */
  private readonly scale: number;
  private readonly history = new History();
  private readonly detector: Detector;
  /** In the order in which they are due. */
  private pending: Pending[] = [];
  /** Where the last frame that was reported ended. */
  private heardUntil = -Infinity;
  private events: ModemEvent[] = [];

  constructor(shapes: ReadonlyMap<number, Shape>, sessions: Sessions, scale: number) {
    this.shapes = shapes;
    this.sessions = sessions;
    this.scale = scale;
    this.detector = new Detector([...shapes.keys()]);
  }

  hear(samples: Float32Array): ModemEvent[] {
    const { history } = this;
    for (let at = 0; at < samples.length; ) {
      // Work is done at fixed samples, so the cuts in the input make no difference.
      const toStep = DETECTOR_STEP - (history.end % DETECTOR_STEP);
      const count = Math.min(samples.length - at, toStep, (this.pending[0]?.due ?? Infinity) - history.end);
      history.append(samples.subarray(at, at + count), history.end - HISTORY_SAMPLES);
      at += count;
      // Rivals stand or fall with the best reading, which comes first.
      if (count === toStep) this.detector.step(history, this.busyUntil()).every((pilot) => this.expect(pilot));
      while (this.pending[0]?.due <= history.end) this.decodeNext();
    }
    if (samples.length <= LIVE_CHUNK) this.rehearse();
    return this.events.splice(0);
  }

  /** Silence completes a frame that was cut short, which its parity may yet repair. */
  finish(): ModemEvent[] {
    const events = this.hear(new Float32Array(PILOT_SAMPLES));
    while (this.pending.length > 0) events.push(...this.hear(new Float32Array(DETECTOR_STEP)));
    return events;
  }

  /**
   * An engine compiles code as it first runs, which would make the first frame of a live link miss its deadline
   * (section 5). So the first half of that frame is decoded and thrown away while the second is on the air.
   */
  private rehearse(): void {
    for (const { pilot, shape, standing, due } of this.pending) {
      if (shape.kind !== 'data' || standing !== 'announced' || rehearsed.has(shape.modulation)) continue;
      if (this.history.end < (pilot.start + due) / 2) continue;
      rehearsed.add(shape.modulation);
      receive(readBody(this.history, pilot, shape), shape, standing, new Sessions(0));
    }
  }

  private busyUntil(): number {
    const latest = this.pending.findLast(({ standing }) => standing === 'announced');
    return Math.max(this.heardUntil, latest?.due ?? -Infinity) - OVERLAP;
  }

  /** Starts to wait for a pilot's frame, and tells whether it did. */
  private expect(pilot: Pilot): boolean {
    const shape = this.shapes.get(pilot.type);
    const standing = this.standingOf(pilot);
    if (!shape || !standing) return false;
    if (pilot.certainty === 'clear') {
      // The onset of a strong frame makes faint pilots of the noise before it.
      this.abandon((other) => other.standing !== 'announced' && isOutdone(other, pilot));
    }
    if (this.pending.length >= MAX_PENDING) {
      const weakest = this.pending.reduce((a, b) => (b.pilot.score < a.pilot.score ? b : a));
      if (weakest.pilot.score > pilot.score) return false;
      this.abandon((other) => other === weakest);
    }
    this.pending.push({ pilot, shape, standing, due: this.dueOf(latestEnd(pilot, shape), standing) });
    this.pending.sort((a, b) => a.due - b.due);
    if (standing === 'announced') {
      this.events.push({ event: 'detect', kind: shape.kind, ...this.receptionOf(pilot, shape) });
    }
    return true;
  }

  /** A rival that ends just before a likelier frame waits for it, and then as a rule need not be decoded at all. */
  private dueOf(end: number, standing: Standing): number {
    const likelier = this.pending.findLast(({ due }) => due > end && due < end + PILOT_SAMPLES);
    return standing === 'rival' && likelier ? likelier.due : end;
  }

  /** The data of a frame now and then looks like a pilot, so one inside another frame is believed less or not at all. */
  private standingOf(pilot: Pilot): Standing | undefined {
    if (pilot.certainty === 'clear') return 'announced';
    if (pilot.start < this.heardUntil - OVERLAP) return undefined;
    if (pilot.certainty === 'rival') return 'rival';
    const around = this.pending.filter(({ standing, due }) => standing !== 'rival' && pilot.start < due - OVERLAP);
    if (around.some((host) => host.pilot.score > Math.max(pilot.score, NOT_NOISE))) return undefined;
    const hosts = around.filter((host) => pilot.energy < STRONGER * host.pilot.energy);
    if (hosts.some((host) => host.standing === 'announced')) return 'rival';
    const isDisputed = hosts.some((host) => host.pilot.score > CREDIBLE * pilot.score);
    return pilot.certainty === 'firm' && !isDisputed ? 'announced' : 'faint';
  }

  private decodeNext(): void {
    const [next] = this.pending.splice(0, 1);
    const { pilot, shape, standing } = next;
    const body = readBody(this.history, pilot, shape);
    const contents = receive(body, shape, standing, this.sessions);
    if (!contents) {
      this.reportLoss(next);
      if (standing === 'announced') this.heardUntil = body.end;
      return;
    }
    if (contents.kind !== 'data' || contents.matchesSession) {
      this.abandon((other) => other.pilot.certainty !== 'clear' && other.pilot.start < body.end - OVERLAP);
    }
    this.heardUntil = body.end;
    this.events.push({ event: 'frame', ...contents, ...this.receptionOf(pilot, shape, body.end) });
  }

  private abandon(isFalse: (pending: Pending) => boolean): void {
    for (const pending of this.pending.filter(isFalse)) this.reportLoss(pending);
    this.pending = this.pending.filter((pending) => !isFalse(pending));
  }

  private reportLoss({ pilot, shape, standing }: Pending): void {
    if (standing !== 'announced') return;
    const error = new CodecError('uncorrectable', `this ${shape.kind} frame has more damage than its codes can repair`);
    this.events.push({ event: 'error', kind: shape.kind, error, ...this.receptionOf(pilot, shape) });
  }

  private receptionOf({ start, offsetHz }: Pilot, shape: Shape, end = start + lengthOf(shape)): Reception {
    // Adding zero turns a negative zero into a plain one.
    return {
      start: Math.round(start * this.scale) + 0,
      end: Math.round(end * this.scale),
      offsetHz: Math.round(10 * offsetHz) / 10 + 0,
    };
  }
}

/** Whether a much stronger pilot comes in the first half of an awaited frame. */
function isOutdone({ pilot, due }: Pending, stronger: Pilot): boolean {
  return stronger.start < (pilot.start + due) / 2 && stronger.energy > STRONGER * pilot.energy;
}
