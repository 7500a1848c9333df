// Turns the wrapping numbers of RTP into plain ones, and decides whether a packet's numbers can be believed.
import type { Arrival, Contents, Incoming } from './arrival.js';
import { type RtpPacket, sequenceDistance, timestampDistance } from './rtp.js';

/** How many sequence numbers are remembered, and so the longest run of lost packets that is not a restart. */
export const SEQUENCE_MEMORY = 4096;
/** A jump of more sequence numbers than this must be confirmed by the next packet. */
const MAX_DROPOUT = 100;
/** In a pause, comfort noise is sent every eighth frame (3GPP TS 26.093). */
export const UPDATE_INTERVAL = 8;
/** The slots of filler that each packet earns, so that output stays in proportion to input. */
const FILLER_PER_PACKET = 50;

/** The limits of a stream, in slots. */
export interface Limits {
  /** RTP timestamp units in a slot. */
  readonly ticks: number;
  readonly channels: number;
  readonly delay: number;
  readonly maxPause: number;
}

/**
 * - `fits`: the numbers follow from those before.
 * - `pause`: they lie ahead by more than lost packets explain, but within the limits.
 * - `foreign`: they belong to another run of the sender, or are damaged.
 */
export type Verdict = 'fits' | 'pause' | 'foreign';

/** The numbering of one run of a sender, from its first packet until it restarts. */
export class Sequencer {
  private readonly limits: Limits;
  private readonly ssrc: number;
  private readonly origin: number;
  /** Each sequence number that came, at its remainder. */
  private readonly seen = new Float64Array(SEQUENCE_MEMORY).fill(Number.NaN);
  /** The slot after that packet's last, or NaN if it held no speech. */
  private readonly ends = new Float64Array(SEQUENCE_MEMORY);
  /** The packet of speech with the highest sequence number: its time in ticks from the origin, and its length. */
  private newest: { sequence: number; time: number; slots: number; endsInSpeech: boolean };
  /** The highest sequence number of any payload type. */
  private highest: number;
  /** The slots of filler that the next jump may still make. */
  private fillerAllowed: number;

  constructor({ packet, contents }: Incoming, limits: Limits, previous?: Sequencer) {
    this.limits = limits;
    this.ssrc = packet.ssrc;
    this.origin = packet.timestamp;
    this.highest = packet.sequence;
    this.newest = { sequence: packet.sequence, time: 0, slots: contents.slots, endsInSpeech: contents.endsInSpeech };
    this.fillerAllowed = previous?.fillerAllowed ?? limits.maxPause;
  }

  /** Whether the packet with this sequence number has come. */
  has(sequence: number): boolean {
    return this.seen[sequence & (SEQUENCE_MEMORY - 1)] === sequence;
  }

  /** How many packets between two sequence numbers have not come. */
  missingBetween(after: number, before: number): number {
    let missing = 0;
    for (let sequence = after + 1; sequence < before; sequence++) if (!this.has(sequence)) missing++;
    return missing;
  }

  timestampOf(slot: number): number {
    return (this.origin + slot * this.limits.ticks) >>> 0;
  }

  /** The slot of a packet's first frame. */
  slotOf(packet: RtpPacket): number {
    return this.slotAt(this.timeOf(packet));
  }

  /** Real time earns filler too. */
  allowFiller(slots: number): void {
    this.fillerAllowed = Math.min(this.limits.maxPause, this.fillerAllowed + slots);
  }

  judge({ packet, contents }: Incoming): Verdict {
    const sequence = this.sequenceOf(packet);
    if (!this.isNear(packet) || this.has(sequence)) return 'foreign';
    const { newest } = this;
    const slot = this.slotOf(packet);
    if (sequence < newest.sequence) return this.fitsEarlier(sequence, slot + contents.slots) ? 'fits' : 'foreign';

    // Repeats let a packet start before the one it follows, but it cannot end there.
    const ahead = slot - this.slotAt(newest.time);
    const gap = ahead - newest.slots;
    if (ahead + contents.slots <= 0 || gap > Math.max(this.fillerAllowed, UPDATE_INTERVAL)) return 'foreign';
    const lost = (sequence - newest.sequence - 1) * Math.max(UPDATE_INTERVAL, newest.slots, contents.slots);
    const explained = lost + (newest.endsInSpeech ? 0 : UPDATE_INTERVAL);
    if (sequence - this.highest <= MAX_DROPOUT) return gap <= explained ? 'fits' : 'pause';
    // Every lost packet took time, so a leap in the sequence alone is a new numbering.
    return sequence - this.highest <= 2 * ahead ? 'pause' : 'foreign';
  }

  /** Takes a packet of speech into the run. */
  accept<C extends Contents>({ packet, contents }: Incoming<C>): Arrival<C> {
    const { slots, endsInSpeech } = contents;
    const time = this.timeOf(packet);
    const slot = this.slotAt(time);
    const sequence = this.note(packet, slot + slots);
    if (sequence > this.newest.sequence) {
      const gap = Math.max(0, slot - this.slotAt(this.newest.time) - this.newest.slots);
      this.allowFiller(FILLER_PER_PACKET - gap);
      this.newest = { sequence, time, slots, endsInSpeech };
    }
    return { sequence, slot, contents };
  }

  /**
   * Notes a packet with no new frames, such as DTMF, so that its sequence number does not count as lost. Gives false
   * if that number is not of this run.
   */
  passOver(packet: RtpPacket): boolean {
    const sequence = this.sequenceOf(packet);
    if (!this.isNear(packet) || this.has(sequence) || sequence - this.highest > MAX_DROPOUT) return false;
    this.note(packet, Number.NaN);
    return true;
  }

  /** A packet that fills a hole, however late, must end between its neighbours. */
  private fitsEarlier(sequence: number, end: number): boolean {
    // Numbers from long before the first packet are those of a restarted sender.
    const earliest = this.slotAt(this.newest.time) - this.limits.delay - MAX_DROPOUT;
    return end > (this.nearestEnd(sequence, -1) ?? earliest) && end < (this.nearestEnd(sequence, 1) ?? Infinity);
  }

  private nearestEnd(from: number, step: 1 | -1): number | undefined {
    for (let at = from + step; at > this.highest - SEQUENCE_MEMORY && at <= this.highest; at += step) {
      const end = this.ends[at & (SEQUENCE_MEMORY - 1)];
      if (this.has(at) && !Number.isNaN(end)) return end;
    }
    return undefined;
  }

  private note(packet: RtpPacket, end: number): number {
    const sequence = this.sequenceOf(packet);
    this.seen[sequence & (SEQUENCE_MEMORY - 1)] = sequence;
    this.ends[sequence & (SEQUENCE_MEMORY - 1)] = end;
    this.highest = Math.max(this.highest, sequence);
    return sequence;
  }

  private isNear(packet: RtpPacket): boolean {
    return packet.ssrc === this.ssrc && Math.abs(this.sequenceOf(packet) - this.highest) < SEQUENCE_MEMORY;
  }

  private sequenceOf(packet: RtpPacket): number {
    return this.highest + sequenceDistance(packet.sequence, this.highest);
  }

  private timeOf(packet: RtpPacket): number {
    return this.newest.time + timestampDistance(packet.timestamp, this.origin + this.newest.time);
  }

  /** Some senders leave the 20 ms grid after a pause, so the nearest slot is taken. */
  private slotAt(time: number): number {
    return Math.floor(time / this.limits.ticks + 0.5);
  }
}
