// A run is a stretch of a stream in which sequence numbers and timestamps go on without a jump.
import { CodecError, type ErrorCode } from '../core/errors.js';
import type { Arrival, Contents, Incoming } from './arrival.js';
import type { DepacketizerEvent } from './events.js';
import { FRAME_MS } from './frame-types.js';
import type { RtpPacket } from './rtp.js';
import { type Limits, Sequencer } from './sequencer.js';
import { type Dropped, Timeline } from './timeline.js';

/** Finds lost frames from the packets of one run, and hands them to its timeline. */
export interface Recovery<C extends Contents> {
  /** Gives an error if the packet's redundancy cannot be right. */
  add(arrival: Arrival<C>): CodecError | undefined;
  /** Tells that the sender also uses its sequence numbers for packets with no new frames. */
  expectOthers(): void;
}

/** Makes the recovery of one run. */
export type CreateRecovery<C extends Contents> = (sequencer: Sequencer, timeline: Timeline) => Recovery<C>;

/** Puts the packets of one run on its timeline, and reports every frame that finds no place there. */
export class Run<C extends Contents> {
  readonly sequencer: Sequencer;
  readonly timeline: Timeline;
  private readonly recovery: Recovery<C> | undefined;
  /** Whether the sender has been seen to send repeats in packets of their own. */
  private repeatsApart = false;
  /** The sequence number of the newest packet that had a say on the mode. */
  private requestedAt = -Infinity;

  constructor(first: Incoming<C>, limits: Limits, createRecovery?: CreateRecovery<C>, previous?: Run<C>) {
    this.sequencer = new Sequencer(first, limits, previous?.sequencer);
    this.timeline = new Timeline(this.sequencer, limits);
    this.recovery = createRecovery?.(this.sequencer, this.timeline);
  }

  /** Whether a packet's numbers follow from those before, or leap ahead as far as real time has. */
  fits(incoming: Incoming<C>): boolean {
    const verdict = this.sequencer.judge(incoming);
    if (verdict !== 'pause') return verdict === 'fits';
    return this.timeline.isTimely(this.sequencer.slotOf(incoming.packet), incoming.contents);
  }

  advance(ms: number): void {
    this.timeline.clock.advance(ms);
    this.sequencer.allowFiller(ms / FRAME_MS);
  }

  /** Takes a packet, and gives its mode request unless a newer packet has overruled it. */
  accept(incoming: Incoming<C>, events: DepacketizerEvent[]): Contents['modeRequest'] {
    const { packet, contents } = incoming;
    const arrival = this.sequencer.accept(incoming);
    const isPast = this.timeline.isPast(arrival);
    report(incoming, this.timeline.add(arrival), isPast, events);
    const error = this.recovery?.add(arrival);
    if (error) events.push(errorEvent(packet, error.code, error.message));
    if (contents.modeRequest === undefined || arrival.sequence < this.requestedAt) return undefined;
    this.requestedAt = arrival.sequence;
    return contents.modeRequest;
  }

  /**
   * Takes a packet that goes back in time if it only repeats frames (RFC 4867 section 4.1). The first such packet must
   * prove that with a frame that came before.
   */
  acceptRepeat(incoming: Incoming<C>, events: DepacketizerEvent[]): boolean {
    const { packet, contents } = incoming;
    const slot = this.sequencer.slotOf(packet);
    const likeness = this.timeline.compare(slot, contents);
    const isProved = this.repeatsApart ? likeness.length > 0 : likeness.includes('same');
    if (!isProved || likeness.includes('conflict') || !this.sequencer.passOver(packet)) return false;
    this.repeatsApart = true;
    this.recovery?.expectOthers();
    report(incoming, this.timeline.offer(slot, contents, Infinity), false, events);
    return true;
  }

  /** Notes a packet that holds no speech for this run. */
  passOver(packet: RtpPacket): void {
    this.sequencer.passOver(packet);
    this.recovery?.expectOthers();
  }
}

function report({ packet, contents }: Incoming, dropped: Dropped, isPast: boolean, events: DepacketizerEvent[]): void {
  const { sequence, timestamp } = packet;
  if (dropped.late > 0) events.push({ event: 'late', sequence, dropped: dropped.late });
  else if (isPast) events.push({ event: 'late', sequence });
  if (dropped.conflicting > 0) {
    const message = `its timestamp ${timestamp} puts two different frames in one slot, so one is thrown away`;
    events.push(errorEvent(packet, 'bad-format', message, dropped.conflicting));
  }
  if (contents.reserved) {
    events.push(errorEvent(packet, 'unsupported', 'a frame of a reserved type is thrown away', contents.reserved));
  }
}

/** The event for a packet that could not be used, and of which `dropped` frames had been read. */
export function errorEvent({ sequence }: RtpPacket, code: ErrorCode, message: string, dropped = 0): DepacketizerEvent {
  const error = new CodecError(code, `packet ${sequence}: ${message}`);
  return dropped > 0 ? { event: 'error', error, sequence, dropped } : { event: 'error', error, sequence };
}
