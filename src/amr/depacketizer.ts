// The depacketizer that both payload formats share: it sorts packets into runs, and their frames into slots.
import { checkBytes, checkInteger, checkList, checkObject } from '../core/check.js';
import { CodecError, type ErrorCode } from '../core/errors.js';
import type { Result } from '../core/result.js';
import { renewing, type Stage } from '../core/stage.js';
import type { Arrival, Contents, Incoming } from './arrival.js';
import type { DepacketizerEvent } from './events.js';
import { type Band, FRAME_MS } from './frame-types.js';
import { decodeRtp, fingerprintOf, isRtcp, type RtpPacket, sequenceDistance } from './rtp.js';
import { type Limits, SEQUENCE_MEMORY, Sequencer } from './sequencer.js';
import { Timeline } from './timeline.js';

/** Takes the RTP packets of one sender, in any order, and gives a frame for every 20 ms. */
export type Depacketizer = Stage<Uint8Array, DepacketizerEvent[]>;

/** The options that both payload formats have. */
export interface CommonDepacketizerOptions {
  /** The payload types that carry this format. Others, such as DTMF, are passed over. Default: the first to decode. */
  readonly payloadTypes?: readonly number[];
  /**
   * How long a slot waits for a late packet or for recovery, in the sender's time, from 0 to 60,000. Default 600,
   * which is enough for parity of any depth.
   */
  readonly delayMs?: number;
  /** The longest pause to fill with empty slots, up to an hour. A longer jump is a restart. Default 10 minutes. */
  readonly maxPauseMs?: number;
}

/** The limits of the two options, which bound what a depacketizer holds and what one packet can make it give. */
export const MAX_DELAY_MS = 60_000;
export const MAX_PAUSE_MS = 3_600_000;
/** A packet with strange numbers waits for this many others, of which one must confirm it. */
const PROBATION = 8;

/** Finds lost frames from the packets of one run, and hands them to its timeline. */
export interface Recovery<C extends Contents> {
  /** Gives an error if the packet's redundancy cannot be right. */
  add(arrival: Arrival<C>): CodecError | undefined;
  /** Tells that the sender also uses its sequence numbers for other payload types. */
  expectOthers(): void;
}

/** What the shared depacketizer needs of a payload format. */
export interface PayloadReader<C extends Contents> {
  readonly band: Band;
  readonly channels: number;
  read(payload: Uint8Array): Result<C>;
  createRecovery?(sequencer: Sequencer, timeline: Timeline): Recovery<C>;
}

/** Makes the depacketizer for a payload format. */
export function depacketizerOf<C extends Contents>(
  options: CommonDepacketizerOptions,
  format: PayloadReader<C>,
): Depacketizer {
  const { payloadTypes, delayMs = 600, maxPauseMs = 600_000 } = checkObject('options', options);
  const limits = {
    ticks: format.band.ticks,
    delay: Math.floor(checkInteger('delayMs', delayMs, 0, MAX_DELAY_MS) / FRAME_MS),
    maxPause: Math.floor(checkInteger('maxPauseMs', maxPauseMs, 0, MAX_PAUSE_MS) / FRAME_MS),
  };
  const types =
    payloadTypes === undefined
      ? undefined
      : checkList('payloadTypes', payloadTypes, 1).map((type, i) => checkInteger(`payloadTypes[${i}]`, type, 0, 127));
  return renewing(() => {
    const receiver = new Receiver(format, limits, types);
    return { push: (wire) => receiver.push(checkBytes('packet', wire)), flush: () => receiver.finish() };
  });
}

/** A stretch of the stream in which sequence numbers and timestamps run on. */
interface Run<C extends Contents> {
  readonly sequencer: Sequencer;
  readonly timeline: Timeline;
  readonly recovery?: Recovery<C>;
  /** The sequence number of the newest packet that had a say on the mode. */
  requestedAt: number;
}

class Receiver<C extends Contents> {
  private readonly format: PayloadReader<C>;
  private readonly limits: Limits;
  private payloadTypes: readonly number[] | undefined;
  /** By sequence number. They outlast a restart, since a copy may come after it. */
  private readonly fingerprints = new Int32Array(SEQUENCE_MEMORY);
  private run: Run<C> | undefined;
  /** A packet on probation, as in RFC 3550 appendix A.1: alone it cannot move the timeline. */
  private suspect: (Incoming<C> & { waited: number }) | undefined;
  private modeRequest: number | 'none' = 'none';
  private restarted = false;
  private events: DepacketizerEvent[] = [];

  constructor(format: PayloadReader<C>, limits: Limits, payloadTypes: readonly number[] | undefined) {
    this.format = format;
    this.limits = limits;
    this.payloadTypes = payloadTypes;
  }

  push(wire: Uint8Array): DepacketizerEvent[] {
    if (isRtcp(wire)) return [];
    const packet = decodeRtp(wire);
    if (!packet.ok) return [{ event: 'error', error: packet.error }];
    this.events = [];
    this.read(packet.value);
    this.release(false);
    return this.events;
  }

  finish(): DepacketizerEvent[] {
    this.events = [];
    const { run, suspect } = this;
    if (run && suspect && run.sequencer.judge(suspect) === 'pause') this.accept(run, suspect);
    else this.dropSuspect();
    this.release(true);
    return this.events;
  }

  private read(packet: RtpPacket): void {
    const fingerprint = fingerprintOf(packet);
    if (this.fingerprints[packet.sequence % SEQUENCE_MEMORY] === fingerprint) return;
    // An empty packet keeps a path through a firewall open (RFC 6263).
    if (packet.payload.length === 0 || this.payloadTypes?.includes(packet.payloadType) === false) {
      this.run?.sequencer.passOver(packet);
      this.run?.recovery?.expectOthers();
      return;
    }
    this.fingerprints[packet.sequence % SEQUENCE_MEMORY] = fingerprint;
    const contents = this.format.read(packet.payload);
    if (!contents.ok) {
      this.report(packet, contents.error.code, contents.error.message);
      return;
    }
    this.payloadTypes ??= [packet.payloadType];
    const incoming = { packet, contents: contents.value };
    if (this.run) this.route(this.run, incoming);
    else this.begin(incoming);
  }

  private route(run: Run<C>, incoming: Incoming<C>): void {
    const { suspect } = this;
    if (run.sequencer.judge(incoming) === 'fits') {
      this.accept(run, incoming);
      if (!suspect) return;
      if (run.sequencer.judge(suspect) === 'fits') {
        this.suspect = undefined;
        this.accept(run, suspect);
      } else if (++suspect.waited >= PROBATION || isJustBefore(suspect.packet, incoming.packet)) this.dropSuspect();
    } else if (suspect && this.confirms(incoming, suspect)) {
      this.suspect = undefined;
      const inOrder = sequenceDistance(incoming.packet.sequence, suspect.packet.sequence) > 0;
      const [first, second] = inOrder ? [suspect, incoming] : [incoming, suspect];
      if (run.sequencer.judge(first) === 'foreign') this.route(this.restart(first), second);
      else {
        this.accept(run, first);
        this.route(run, second);
      }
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

  private begin(first: Incoming<C>): Run<C> {
    const sequencer = new Sequencer(first, this.limits, this.run?.sequencer);
    const timeline = new Timeline(sequencer, this.format.channels, this.limits.delay);
    const recovery = this.format.createRecovery?.(sequencer, timeline);
    this.run = { sequencer, timeline, recovery, requestedAt: -Infinity };
    this.accept(this.run, first);
    return this.run;
  }

  private restart(first: Incoming<C>): Run<C> {
    this.release(true);
    this.restarted = true;
    return this.begin(first);
  }

  private accept(run: Run<C>, incoming: Incoming<C>): void {
    const arrival = run.sequencer.accept(incoming);
    if (!run.timeline.add(arrival)) this.events.push({ event: 'late', sequence: incoming.packet.sequence });
    const error = run.recovery?.add(arrival);
    if (error) this.report(incoming.packet, error.code, error.message);
    const mode = arrival.contents.modeRequest;
    if (mode === undefined || arrival.sequence < run.requestedAt) return;
    run.requestedAt = arrival.sequence;
    if (mode === this.modeRequest) return;
    this.modeRequest = mode;
    this.events.push(mode === 'none' ? { event: 'mode-request' } : { event: 'mode-request', mode });
  }

  private release(all: boolean): void {
    const at = this.events.length;
    this.run?.timeline.release(this.events, all);
    const first = this.events[at];
    if (!this.restarted || first?.event !== 'frame') return;
    this.events.splice(at, 0, { event: 'restart', timestamp: first.timestamp });
    this.restarted = false;
  }

  private dropSuspect(): void {
    if (!this.suspect) return;
    const { packet } = this.suspect;
    this.suspect = undefined;
    this.report(packet, 'bad-format', `its number or its timestamp ${packet.timestamp} fits no packet around it`);
  }

  private report(packet: RtpPacket, code: ErrorCode, message: string): void {
    this.events.push({ event: 'error', error: new CodecError(code, `packet ${packet.sequence}: ${message}`) });
  }
}

/** A suspect is shown to be wild when the packets right after it go on as before. */
function isJustBefore(suspect: RtpPacket, packet: RtpPacket): boolean {
  const distance = sequenceDistance(packet.sequence, suspect.sequence);
  return distance > 0 && distance <= PROBATION;
}
