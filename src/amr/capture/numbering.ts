// Sequence numbers, checked against the other two clocks: which packets are copies, and in what order the rest belong.
// Numbers that fit nothing are on probation, as in RFC 3550 appendix A.1.
import { sequenceDistance, timestampDistance } from '../rtp.js';
import { LEAST_TICKS, type Leg } from './legs.js';
import type { Packet } from './traffic.js';

/** Where a packet's place is told. Places never wrap, and each new run of numbers begins at a multiple of `RUN`. */
export type Sink = (packet: Packet, leg: Leg, place: number | 'copy' | 'stray') => void;

export const RUN = 2 ** 32;
const MEMORY = 4096;
/** A longer leap must have taken time, or the sender has numbered anew. */
const MAX_DROPOUT = 100;
/** How far before the first packet of a run another may belong. */
const MAX_MISORDER = 500;
/** A timestamp this near ahead vouches for a packet whose number is wild. */
const NEAR_TICKS = 2 * 16000;
/** Packets of the old run that end a probation, and packets in a row that prove a restart or a replay. */
const PROBATION = 8;
const RESTART = 3;
export const REPLAY = 16;
const MAX_HELD = 64;
/** Seconds within which that many packets cannot have been sent. */
const RUSH = 0.1;

/** The numbering of one leg, or of all legs of a stream together. */
export class Numbering {
  copies = 0;
  reordered = 0;
  restarts = 0;
  replays = 0;
  strays = 0;
  /** Restarts at which the capture's clock goes back too. */
  unsorted = 0;
  private readonly sink: Sink;
  /** The sequence number, fingerprint, time and leg of recent packets, by the remainder of the first. */
  private readonly sequences: Int32Array;
  private readonly fingerprints: Int32Array;
  private readonly times: Float64Array;
  private readonly legs: Leg[] = [];
  /** The fingerprints of the last packets with wild numbers, which may all be one number. */
  private readonly wild: number[] = [];
  private newest: Packet | undefined;
  private highest = 0;
  private lowest = 0;
  /** The numbers of earlier runs, less the packets that came in all. */
  private absent = 0;
  private lastCopy: number | undefined;
  private held: [Packet, Leg][] = [];
  private waited = 0;
  private inRow = 0;

  constructor(packets: number, sink: Sink) {
    const size = Math.min(MEMORY, 2 ** Math.ceil(Math.log2(4 * packets)));
    this.sink = sink;
    this.sequences = new Int32Array(size).fill(-1);
    this.fingerprints = new Int32Array(size);
    this.times = new Float64Array(size);
  }

  get lost(): number {
    return Math.max(0, this.absent + this.highest - this.lowest + 1);
  }

  push(packet: Packet, leg: Leg): void {
    const { newest } = this;
    if (!newest) {
      this.begin(packet, leg);
      return;
    }
    const step = sequenceDistance(packet.sequence, newest.sequence);
    const ticks = timestampDistance(packet.timestamp, newest.timestamp);
    if (this.isKnown(packet)) {
      if (this.mayBeReplay(packet, leg, newest)) this.hold(packet, leg);
      else this.copy(packet, leg);
    } else if (step > 0 && (step <= MAX_DROPOUT || (ticks >= step * LEAST_TICKS && ticks <= step * NEAR_TICKS))) {
      this.highest += step;
      this.advance(packet, leg);
    } else if (this.wild.includes(packet.fingerprint)) this.copy(packet, leg);
    else if (this.fillsHole(packet, newest)) {
      if (this.inRow > 0) this.hold(packet, leg);
      else this.fill(packet, leg, newest);
    } else if (ticks >= LEAST_TICKS && ticks <= NEAR_TICKS) {
      this.restarts++;
      this.noteWild(packet);
      this.begin(packet, leg);
    } else this.hold(packet, leg);
  }

  flush(): void {
    if (this.inRow >= 2 && this.isNewRun(2, REPLAY)) this.restart();
    this.dismiss();
  }

  private begin(packet: Packet, leg: Leg): void {
    if (this.newest) this.absent += this.highest - this.lowest + 1;
    this.highest = (Math.round(this.highest / RUN) + 1) * RUN;
    this.lowest = this.highest;
    this.advance(packet, leg);
  }

  private advance(packet: Packet, leg: Leg): void {
    this.newest = packet;
    this.inRow = 0;
    this.take(packet, leg, this.highest);
    if (this.held.length > 0 && ++this.waited >= PROBATION) this.dismiss();
  }

  private fill(packet: Packet, leg: Leg, newest: Packet): void {
    const place = this.highest + sequenceDistance(packet.sequence, newest.sequence);
    this.lowest = Math.min(this.lowest, place);
    this.reordered++;
    this.take(packet, leg, place);
  }

  private take(packet: Packet, leg: Leg, place: number): void {
    const at = this.indexOf(packet);
    this.sequences[at] = packet.sequence;
    this.fingerprints[at] = packet.fingerprint;
    this.times[at] = packet.time;
    this.legs[at] = leg;
    this.absent--;
    this.sink(packet, leg, place);
  }

  private copy(packet: Packet, leg: Leg): void {
    this.copies++;
    this.lastCopy = packet.sequence;
    this.sink(packet, leg, 'copy');
  }

  private noteWild({ fingerprint }: Packet): void {
    if (this.wild.push(fingerprint) > MAX_HELD) this.wild.shift();
  }

  private indexOf({ sequence }: Packet): number {
    return sequence & (this.sequences.length - 1);
  }

  private isKnown(packet: Packet): boolean {
    return this.fingerprints[this.indexOf(packet)] === packet.fingerprint;
  }

  private fillsHole(packet: Packet, newest: Packet): boolean {
    const step = sequenceDistance(packet.sequence, newest.sequence);
    if (step >= 0 || step <= -MEMORY || this.sequences[this.indexOf(packet)] === packet.sequence) return false;
    const ticks = timestampDistance(packet.timestamp, newest.timestamp);
    const early = this.lowest - (this.highest + step);
    // A timestamp just ahead shows that the numbers have gone back instead.
    if (early < 0) return ticks < LEAST_TICKS || ticks > NEAR_TICKS;
    return early <= MAX_MISORDER && ticks < LEAST_TICKS && ticks >= step * NEAR_TICKS;
  }

  /** A replay goes back to old packets on their own leg, after the newest. Copies that lag go on from one another. */
  private mayBeReplay(packet: Packet, leg: Leg, newest: Packet): boolean {
    const at = this.indexOf(packet);
    if (this.legs[at] !== leg || packet.time <= this.times[at] || packet.time < newest.time) return false;
    const fromCopy = this.lastCopy === undefined ? 0 : sequenceDistance(packet.sequence, this.lastCopy);
    const goesBack = sequenceDistance(newest.sequence, packet.sequence) >= REPLAY - 1;
    return this.inRow > 0 || (goesBack && (fromCopy <= 0 || fromCopy > MAX_DROPOUT));
  }

  private hold(packet: Packet, leg: Leg): void {
    if (this.held.length === 0) this.waited = 0;
    if (this.held.at(-1)?.[0].fingerprint !== packet.fingerprint) this.inRow++;
    this.held.push([packet, leg]);
    if (this.isNewRun(RESTART, REPLAY)) this.restart();
    else if (this.held.length >= MAX_HELD) this.dismiss();
  }

  /** Whether the held packets are enough that are new, or enough old ones that come at their first pace. */
  private isNewRun(fresh: number, old: number): boolean {
    const { newest } = this;
    const packets = this.held.map(([packet]) => packet);
    const strange = packets.filter((each) => newest && !this.isKnown(each) && !this.fillsHole(each, newest));
    if (this.inRow >= fresh && new Set(strange.map(({ fingerprint }) => fingerprint)).size >= fresh) return true;
    const known = packets.filter((each) => this.isKnown(each));
    if (this.inRow < old || known.length < old) return false;
    const [first, last] = [known[0], known[known.length - 1]];
    const span = this.times[this.indexOf(last)] - this.times[this.indexOf(first)];
    // Packets that came in a rush have no pace, and then only their order tells a replay from scattered copies.
    const isInOrder = known.every(
      ({ sequence }, i) => i === 0 || sequenceDistance(sequence, known[i - 1].sequence) >= 0,
    );
    return span > (isInOrder ? 0 : RUSH) && last.time - first.time >= span / 2;
  }

  private restart(): void {
    // What was held before the old run's last packet is of that run.
    let count = 0;
    const start = this.held.findLastIndex(([packet], i) => {
      if (this.held[i - 1]?.[0].fingerprint !== packet.fingerprint) count++;
      return count >= this.inRow;
    });
    const [first, ...rest] = this.held.splice(Math.max(0, start));
    this.dismiss();
    if (this.newest && first[0].time < this.newest.time - 1) this.unsorted++;
    else if (rest.some(([packet]) => this.isKnown(packet))) this.replays++;
    else this.restarts++;
    this.sequences.fill(-1);
    this.fingerprints.fill(0);
    this.lastCopy = undefined;
    this.begin(...first);
    for (const each of rest) this.push(...each);
  }

  /** The old run has gone on, so what was held is no new one. */
  private dismiss(): void {
    const { newest } = this;
    this.inRow = 0;
    for (const [packet, leg] of this.held.splice(0)) {
      if (this.isKnown(packet) || this.wild.includes(packet.fingerprint)) this.copy(packet, leg);
      else if (newest && this.fillsHole(packet, newest)) this.fill(packet, leg, newest);
      else {
        this.noteWild(packet);
        this.strays++;
        this.sink(packet, leg, 'stray');
      }
    }
  }
}
