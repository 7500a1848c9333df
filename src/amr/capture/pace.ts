// How fast the packets of a run came by the capture's clock, against what their frames and their timestamps call for.
import { FRAME_MS } from '../frame-types.js';

export const SLOT_SECONDS = FRAME_MS / 1000;
/** Real time is within this share of the sender's. */
export const PACE_TOLERANCE = 0.1;
/** A packet that is this many seconds late comes after a stall or a hold. */
const STALL = 0.3;

/** Seconds by the capture's clock and by another, summed over the steps where both can be compared. */
class Spans {
  captured = 0;
  sent = 0;
  steps = 0;

  add(captured: number, sent: number): void {
    this.captured += captured;
    this.sent += sent;
    this.steps++;
  }
}

/** The pace of a run. A step is from one packet to the next: `captured` seconds by the capture's clock, `sent` by timestamps. */
export class Pace {
  /** The most frames in a packet or an interleaving group. */
  longest = 0;
  private readonly byFrames = new Spans();
  private readonly byTimestamps = new Spans();
  private readonly afterNoise = new Spans();
  private deviations = 0;
  private readonly intervals = { least: Infinity, most: -Infinity };
  /** Pauses after comfort noise that the capture's clock shows, less those that it does not. */
  private pausesShown = 0;
  /** Seconds of a stall that the rush of packets after it has not yet made up for. */
  private stalled = 0;
  /** The last of the packets that came all at once at the start, and the last of all. */
  private readonly span = { from: Number.NaN, until: 0, firstSlot: 0, lastSlot: 0 };

  /** Seconds of timestamps in a second of the capture's clock, from end to end. */
  get speed(): number {
    const { from, until, firstSlot, lastSlot } = this.span;
    return ((lastSlot - firstSlot) * SLOT_SECONDS) / (until - from);
  }

  /** The mean seconds by which a step differs between the two clocks. */
  get jitter(): number {
    return this.deviations / Math.max(1, this.byTimestamps.steps);
  }

  get suitsTimestamps(): boolean {
    return isNear(this.byTimestamps.captured, this.byTimestamps.sent) || isNear(1, this.speed);
  }

  /** A converted capture may have a packet every 20 ms, whether the sender paused or not. */
  get hidesPauses(): boolean {
    const { captured, sent } = this.afterNoise;
    const isEven = this.intervals.most - this.intervals.least < SLOT_SECONDS / 20;
    return this.pausesShown < -1 || (isEven && sent - captured > SLOT_SECONDS / 2);
  }

  /** Whether far more time passes after comfort noise than the timestamps say. */
  get lingersAfterNoise(): boolean {
    const { captured, sent, steps } = this.afterNoise;
    return steps > 2 && captured > 1.5 * sent;
  }

  suitsFrames(channels: number): boolean {
    return isNear(this.byFrames.captured, this.byFrames.sent / channels);
  }

  /** Takes when a packet came, and the slot of its timestamp. */
  note(time: number, slot: number): void {
    const { span } = this;
    if (Number.isNaN(span.from)) span.from = time;
    if (time - span.from < SLOT_SECONDS / 2) span.firstSlot = slot;
    span.until = time;
    span.lastSlot = slot;
  }

  /** The time of a step, or NaN for a stall, whose time goes to the packets that it held up. */
  withoutStall(captured: number, sent: number): number {
    if (sent > 0 && captured - sent > STALL + this.longest * SLOT_SECONDS && captured > 4 * sent) {
      this.stalled = captured - sent;
      return Number.NaN;
    }
    if (captured >= sent && sent > 0) this.stalled = 0;
    const repaid = captured < sent / 2 ? Math.min(this.stalled, sent - captured) : 0;
    this.stalled -= repaid;
    return captured + repaid;
  }

  /** Takes any step between packets in a row. */
  addStep(captured: number, sent: number, isAfterNoise: boolean): void {
    const { byFrames, intervals } = this;
    intervals.least = Math.min(intervals.least, captured);
    intervals.most = Math.max(intervals.most, captured);
    if (this.isShort(captured - sent)) {
      this.byTimestamps.add(captured, sent);
      this.deviations += Math.abs(captured - sent);
    }
    if (!isAfterNoise) return;
    if (this.isShort(captured)) this.afterNoise.add(captured, sent);
    const isHidden = captured <= Math.min(sent / 2, (1.5 * byFrames.captured) / byFrames.steps);
    if (sent > 2 * this.longest * SLOT_SECONDS) this.pausesShown += isHidden ? -1 : 1;
  }

  /** Takes a step within speech once more, with the frames that it passes over. */
  addSpeech(captured: number, frames: number): void {
    if (this.isShort(captured)) this.byFrames.add(captured, frames * SLOT_SECONDS);
  }

  private isShort(seconds: number): boolean {
    return Math.abs(seconds) < 1 + this.longest * SLOT_SECONDS;
  }
}

function isNear(captured: number, sent: number): boolean {
  return sent > 0 && Math.abs(captured / sent - 1) <= PACE_TOLERANCE;
}
