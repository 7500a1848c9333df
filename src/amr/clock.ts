// The playout clock of a jitter buffer: real time, set by the fastest recent packet. A minimum filter over the packets'
// lag follows a sender whose clock drifts, and a path whose delay changes.
import { FRAME_MS } from './frame-types.js';

/** The minimum filter's window. */
const WINDOW_PACKETS = 100;
/** Late packets show a lasting change once this many have come, over this long, without catching up by this much. */
const LASTING = { packets: 3, ms: 200, catchUpMs: 60 };
/** To wait for packets that are later than this would lose too much speech. */
const MAX_SETBACK_MS = 2000;

/** Packets in a row that came after their time. */
interface LateRun {
  readonly firstLag: number;
  packets: number;
  ms: number;
}

/** Tells which slot a packet without delay would bring now. It does not run until it is first advanced. */
export class Clock {
  /** In milliseconds from slot 0, as is the next. */
  private time = -Infinity;
  /** The furthest that packets have reached since the clock was last advanced. */
  private reached = -Infinity;
  private window = { packets: 0, leastLag: Infinity };
  private late: LateRun | undefined;

  get slot(): number {
    return this.time / FRAME_MS;
  }

  advance(ms: number): void {
    const from = this.time === -Infinity ? this.reached : this.time;
    // The packets since the last call came during these milliseconds, which must not count twice.
    this.time = Math.max(from + ms, this.reached + Math.min(ms, FRAME_MS));
    this.reached = -Infinity;
    if (this.late) this.late.ms += ms;
  }

  /**
   * Notes the slot that a packet has reached, where slots wait for `wait` others. Gives false if the sender has fallen
   * too far behind to wait for, as when its timestamps stood still during a hold.
   */
  observe(slot: number, wait: number): boolean {
    this.reached = Math.max(this.reached, slot * FRAME_MS);
    const lag = Math.max(0, this.time - slot * FRAME_MS);
    if (lag >= wait * FRAME_MS) return this.observeLate(lag, lag - wait * FRAME_MS);
    this.late = undefined;
    this.window.leastLag = Math.min(this.window.leastLag, lag);
    if (++this.window.packets === WINDOW_PACKETS) this.setBack(this.window.leastLag);
    return true;
  }

  private observeLate(lag: number, excess: number): boolean {
    if (!this.late || lag < this.late.firstLag - LASTING.catchUpMs) this.late = { firstLag: lag, packets: 0, ms: 0 };
    if (++this.late.packets < LASTING.packets || this.late.ms < LASTING.ms) return true;
    if (excess > MAX_SETBACK_MS) return false;
    this.setBack(Math.min(lag, this.late.firstLag));
    return true;
  }

  private setBack(ms: number): void {
    this.time -= ms;
    this.window = { packets: 0, leastLag: Infinity };
    this.late = undefined;
  }
}
