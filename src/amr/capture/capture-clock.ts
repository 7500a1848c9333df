// The capture's clock, with the network's jitter taken out by a minimum filter: a packet can be delayed but not hurried,
// so the earliest of many shows the sender's time.
import { timestampDistance } from '../rtp.js';
import { type Clocks, SLOT_SECONDS } from './cadence.js';
import { endOf, type Speech } from './speech.js';

/** Past packets whose earliest sets the mark. */
const WINDOW = 50;
/** Packets that must follow before a delay can be said to last. */
const WITNESSES = 3;
/** Packets ahead that are enough to see through plain jitter. */
const NEAR = 25;

/** Compares when packets came with when their slots were due. */
export class CaptureClock {
  private readonly clocks: Clocks;
  /** For recent packets, the time at which slot 0 would have come. */
  private readonly origins = new Float64Array(WINDOW).fill(Infinity);
  private count = 0;
  private mark = Infinity;

  constructor(clocks: Clocks) {
    this.clocks = clocks;
  }

  /** Notes a packet that ends before slot `end`. */
  note(time: number, end: number): void {
    const origin = time - end * SLOT_SECONDS;
    this.origins[this.count++ % WINDOW] = origin;
    this.mark = Math.min(origin, this.count % WINDOW === 0 ? Math.min(...this.origins) : this.mark);
  }

  /** The seconds by which a packet is later than its slots. */
  lagOf(time: number, end: number): number {
    return time - end * SLOT_SECONDS - this.mark;
  }

  /** The same if it is more than `slack`, and the packets after it do not make it up as they do after a stall. */
  lastingLagOf(speech: Speech, end: number, later: readonly Speech[], slack: number): number | undefined {
    const least = Math.max(slack, SLOT_SECONDS / 2);
    let lag = this.lagOf(speech.packet.time, end);
    let [before, reached, seen] = [speech, end, 0];
    for (const next of later) {
      if (lag <= least || (slack === 0 && seen === NEAR)) break;
      if (next.isStray) continue;
      const own = endOf(next.fit, 0) - endOf(before.fit, 0);
      const stamped = own + timestampDistance(next.packet.timestamp, before.packet.timestamp) / this.clocks.ticks;
      const counted = ((next.missing + 1) * next.fit.count) / next.fit.reading.channels;
      // After another leap of the timestamps, packets say nothing of this one.
      if ((stamped - counted) * SLOT_SECONDS > Math.max(0, next.packet.time - before.packet.time) + NEAR * SLOT_SECONDS)
        break;
      reached += stamped > 0.75 || this.clocks.explained > 0 ? Math.max(0, stamped) : counted;
      lag = Math.min(lag, this.lagOf(next.packet.time, reached));
      before = next;
      seen++;
    }
    const isRush = before.packet.time - speech.packet.time < ((reached - end) * SLOT_SECONDS) / 2;
    const isShown = slack === 0 || speech.packet.marker || (seen >= WITNESSES && !isRush);
    return lag > least && isShown ? lag : undefined;
  }
}
