// A bounded first-in, first-out queue, for late entry.
import { type ErrorEvent, errorEvent } from '../events.js';

/** The most frames that wait for a setup: 30 s of version 2, or a minute of the draft. */
const MAX_HELD_FRAMES = 750;

/** The frames that a receiver holds after joining late, until it knows how to read them. */
export class Backlog<T> {
  private held: T[] = [];
  private dropped = 0;

  hold(frame: T): void {
    if (this.held.push(frame) <= MAX_HELD_FRAMES) return;
    this.held.shift();
    this.dropped++;
  }

  /** Reads the frames, now that the setup is known. */
  release<Event>(read: (frame: T) => Event[]): (Event | ErrorEvent)[] {
    const { held, dropped } = this;
    this.held = [];
    this.dropped = 0;
    const message = `only the last ${MAX_HELD_FRAMES} frames before the setup are held, so ${dropped} were not read`;
    return [...(dropped > 0 ? [errorEvent('over-limit', message)] : []), ...held.flatMap(read)];
  }

  /** Tells of the frames that are left when a stream ends. */
  abandon(): ErrorEvent[] {
    const count = this.held.length + this.dropped;
    const message = `the stream ended before its setup could be rebuilt, so ${count} of its frames cannot be read`;
    return count > 0 ? [errorEvent('uncorrectable', message)] : [];
  }
}
