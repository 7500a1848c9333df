// Sorts the packets of one sender into runs. One with strange numbers is on probation, as in RFC 3550 appendix A.1.
import type { Result } from '../core/result.js';
import { type Contents, framesWithData, type Incoming } from './arrival.js';
import type { DepacketizerEvent } from './events.js';
import { decodeRtp, fingerprintOf, isRtcp, type RtpPacket, sequenceDistance } from './rtp.js';
import { type CreateRecovery, errorEvent, Run } from './run.js';
import { type Limits, SEQUENCE_MEMORY, Sequencer } from './sequencer.js';

/** A packet with strange numbers waits for this many others, of which one must confirm it. */
const PROBATION = 8;

/** What the shared depacketizer needs of a payload format, for one call. */
export interface PayloadReader<C extends Contents> {
  read(payload: Uint8Array): Result<C>;
  /** Follows the packets, and says what is wrong for as long as they show that the options misread them. */
  objection?(packet: RtpPacket, contents: Result<C>): string | undefined;
  readonly createRecovery?: CreateRecovery<C>;
}

/** A depacketizer from its first packet to its flush. */
export class Receiver<C extends Contents> {
  private readonly format: PayloadReader<C>;
  private readonly limits: Limits;
  private readonly givenTypes: readonly number[] | undefined;
  /** The payload type of the first packet that could be read. */
  private firstType: number | undefined;
  /** By sequence number. They outlast a restart, since a copy may come after it. */
  private readonly fingerprints = new Int32Array(SEQUENCE_MEMORY);
  private run: Run<C> | undefined;
  /** The packet on probation: alone it cannot move the timeline. */
  private suspect: (Incoming<C> & { waited: number }) | undefined;
  private modeRequest: number | 'none' = 'none';
  private restarted = false;
  /** Whether the caller tells the time. */
  private isLive = false;
  private events: DepacketizerEvent[] = [];

  constructor(format: PayloadReader<C>, limits: Limits, payloadTypes: readonly number[] | undefined) {
    this.format = format;
    this.limits = limits;
    this.givenTypes = payloadTypes;
  }

  push(wire: Uint8Array): DepacketizerEvent[] {
    if (isRtcp(wire)) return [];
    const packet = decodeRtp(wire);
    if (!packet.ok) return [{ event: 'error', error: packet.error }];
    this.events = [];
    this.read(packet.value);
    return this.release(false);
  }

  advance(ms: number): DepacketizerEvent[] {
    this.events = [];
    this.isLive = true;
    this.run?.advance(ms);
    if (this.run) this.clearSuspect(this.run);
    return this.release(false);
  }

  finish(): DepacketizerEvent[] {
    this.events = [];
    const { run, suspect } = this;
    if (run && suspect && run.sequencer.judge(suspect) === 'pause') this.accept(run, suspect);
    else this.dropSuspect();
    return this.release(true);
  }

  private read(packet: RtpPacket): void {
    const { payloadType, payload } = packet;
    const fingerprint = fingerprintOf(packet);
    if (this.fingerprints[packet.sequence % SEQUENCE_MEMORY] === fingerprint) return;
    const isOurs = this.givenTypes?.includes(payloadType) ?? payloadType === (this.firstType ?? payloadType);
    // An empty packet keeps a path through a firewall open (RFC 6263).
    if (payload.length === 0 || !isOurs) {
      this.passOver(packet);
      return;
    }
    this.fingerprints[packet.sequence % SEQUENCE_MEMORY] = fingerprint;
    const contents = this.format.read(payload);
    const objection = this.format.objection?.(packet, contents);
    if (objection) {
      this.dropSuspect();
      this.events.push(errorEvent(packet, 'bad-format', objection, this.run?.timeline.discard()));
    } else if (!contents.ok) this.events.push(errorEvent(packet, contents.error.code, contents.error.message));
    else {
      this.firstType ??= payloadType;
      const incoming = { packet, contents: contents.value };
      if (this.run) this.route(this.run, incoming);
      else this.begin(incoming);
    }
  }

  /** Unless the caller chose the payload types, speech under another type is not passed over in silence. */
  private passOver(packet: RtpPacket): void {
    this.run?.passOver(packet);
    const contents = this.givenTypes ? undefined : this.format.read(packet.payload);
    const dropped = contents?.ok ? framesWithData(contents.value) : 0;
    if (dropped === 0) return;
    const message = `it reads as speech, but has payload type ${packet.payloadType} and not ${this.firstType}`;
    this.events.push(errorEvent(packet, 'unsupported', `${message}; list both in payloadTypes to use it`, dropped));
  }

  private route(run: Run<C>, incoming: Incoming<C>): void {
    const { suspect } = this;
    if (run.fits(incoming)) {
      this.accept(run, incoming);
      if (!suspect || this.clearSuspect(run)) return;
      if (++suspect.waited >= PROBATION || isJustBefore(suspect.packet, incoming.packet)) this.dropSuspect();
    } else if (run.acceptRepeat(incoming, this.events)) this.clearSuspect(run);
    else if (suspect && this.confirms(incoming, suspect)) {
      this.suspect = undefined;
      const inOrder = sequenceDistance(incoming.packet.sequence, suspect.packet.sequence) > 0;
      const [first, second] = inOrder ? [suspect, incoming] : [incoming, suspect];
      if (run.sequencer.judge(first) === 'foreign') this.begin(first);
      else this.accept(run, first);
      this.route(this.run ?? run, second);
    } else {
      this.dropSuspect();
      this.suspect = { ...incoming, waited: 0 };
    }
  }

  /** Whether two packets could be of one run. */
  private confirms(incoming: Incoming<C>, suspect: Incoming<C>): boolean {
    const trial = new Sequencer(suspect, this.limits);
    trial.accept(suspect);
    return trial.judge(incoming) !== 'foreign';
  }

  /** Ends the run before, if there is one. */
  private begin(first: Incoming<C>): void {
    this.release(true);
    this.restarted = this.run !== undefined;
    this.run = new Run(first, this.limits, this.format.createRecovery, this.run);
    this.accept(this.run, first);
    if (this.isLive) this.run.advance(0);
  }

  private accept(run: Run<C>, incoming: Incoming<C>): void {
    if (!run.timeline.keepsTime(run.sequencer.slotOf(incoming.packet), incoming.contents)) {
      this.dropSuspect();
      this.begin(incoming);
      return;
    }
    const mode = run.accept(incoming, this.events);
    if (mode === undefined || mode === this.modeRequest) return;
    this.modeRequest = mode;
    this.events.push(mode === 'none' ? { event: 'mode-request' } : { event: 'mode-request', mode });
  }

  private release(all: boolean): DepacketizerEvent[] {
    const { events } = this;
    const at = events.length;
    this.run?.timeline.release(events, all);
    const first = events[at];
    if (this.restarted && first?.event === 'frame') {
      events.splice(at, 0, { event: 'restart', timestamp: first.timestamp });
      this.restarted = false;
    }
    return events;
  }

  /** Takes the suspect into the run if it has come to fit. Gives true if there is no suspect left. */
  private clearSuspect(run: Run<C>): boolean {
    const { suspect } = this;
    if (!suspect) return true;
    const fits = run.fits(suspect);
    if (!fits && !run.acceptRepeat(suspect, this.events)) return false;
    this.suspect = undefined;
    if (fits) this.accept(run, suspect);
    return true;
  }

  private dropSuspect(): void {
    if (!this.suspect) return;
    const { packet, contents } = this.suspect;
    this.suspect = undefined;
    const message = `its number or its timestamp ${packet.timestamp} fits no packet around it`;
    this.events.push(errorEvent(packet, 'bad-format', message, framesWithData(contents)));
  }
}

/** A suspect is shown to be wild when the packets right after it go on as before. */
function isJustBefore(suspect: RtpPacket, packet: RtpPacket): boolean {
  const distance = sequenceDistance(packet.sequence, suspect.sequence);
  return distance > 0 && distance <= PROBATION;
}
