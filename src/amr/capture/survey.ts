// Finds how the packets of one payload type are to be read, and where that changes. It is the Viterbi algorithm: each
// reading is a state, one more stands for "not AMR", and a change of state has a price.
import { Cadence } from './cadence.js';
import { type Fit, fitOf, isFlawless, LENGTH_BITS, MISFIT_BITS } from './fit.js';
import { bandIn, matchesLayout, type Reading } from './reading.js';
import type { Packet } from './traffic.js';

/** The price of a change, in bits: about four good packets. */
const CHANGE_BITS = 40;
/** What a payload earns for being just as SDP says. It settles ties, and is no part of a proof. */
const AGREED_BITS = 2;
/** The draft is slow to try and no sender changes to it in mid-call, so it is taken up only this early. */
const DRAFT_PACKETS = 64;

/** A run of packets in one state, and the evidence for it. */
export class Segment {
  /** Absent for "not AMR". */
  readonly reading: Reading | undefined;
  /** The capture's number and time of its first packet, and how many of the survey's packets came before that. */
  readonly number: number;
  readonly time: number;
  readonly offset: number;
  /** The segment before, and its `bits` when this one began. */
  readonly before: { readonly segment: Segment; readonly bits: number } | undefined;
  /** Of the whole path to here. */
  score: number;
  bits = 0;
  /** Payloads that fit, and those of them that are clean, that are sound, and that have spare bytes. */
  fits = 0;
  clean = 0;
  sound = 0;
  spare = 0;
  /** A bit for each length of payload, modulo 32. */
  lengths = 0;
  mostFrames = 0;
  cadence: Cadence | undefined;

  constructor(reading: Reading | undefined, { number, time }: Packet, offset: number, leader?: Segment) {
    this.reading = reading;
    this.number = number;
    this.time = time;
    this.offset = offset;
    this.before = leader && { segment: leader, bits: leader.bits };
    this.score = leader ? leader.score - CHANGE_BITS : 0;
  }

  add(packet: Packet, fit: Fit | undefined, bonus: number): void {
    const bits = fit?.bits ?? (this.reading ? MISFIT_BITS : 0);
    this.bits += bits;
    this.score += bits + bonus;
    if (!fit) return;
    this.mostFrames = Math.max(this.mostFrames, fit.count);
    if (fit.failsCrc) return;
    this.fits++;
    if (fit.isClean) this.clean++;
    if (fit.isSound) this.sound++;
    if (fit.spare > 0) this.spare++;
    if (fit.isFilled) this.lengths |= 1 << fit.payload.length;
    if (bits + bonus > 0) this.cadence ??= new Cadence(bandIn(fit.reading));
    this.cadence?.add(packet, fit);
  }
}

/** The packets from one change to the next. */
export interface Stretch {
  /** The likeliest segment, and those that began with it and are about as likely, plainest first. */
  readonly candidates: readonly Segment[];
  readonly packets: number;
  readonly bits: number;
}

/** The search over one payload type of one leg. */
export class Survey {
  private packets = 0;
  private readonly readings: readonly (Reading | undefined)[];
  /** Whether the user has named the layout, so that any payload of the right length counts. */
  private readonly isForced: boolean;
  /** The best path that ends in each state. None for a state that is a whole change behind. */
  private paths: (Segment | undefined)[] = [];
  /** The states that have one. */
  private live: number[] = [];
  private leader: Segment | undefined;
  private agreed: readonly boolean[] = [];
  private readonly fits: (Fit | undefined)[] = [];

  constructor(readings: readonly Reading[], isForced = false) {
    this.readings = [undefined, ...readings];
    this.isForced = isForced;
  }

  /** Tells what SDP says from here on. */
  expect(signalled: Reading | undefined): void {
    this.agreed = this.readings.map(
      (each) => !!each && !!signalled && each.framing === signalled.framing && matchesLayout(each, signalled),
    );
  }

  /** Gives true if the packet is flawless in a reading that is well ahead. */
  add(packet: Packet): boolean {
    const { readings, fits } = this;
    if (this.packets === 0) {
      this.paths = readings.map((reading) => new Segment(reading, packet, 0));
      this.live = [...readings.keys()];
    }
    const { paths, leader } = this;
    const led = leader?.reading && fitOf(packet.payload, leader.reading);
    // While the leader explains a packet in full, no reading that is far behind can gain on it.
    const isExplained = isFlawless(led);
    const toBeat = led?.bits ?? (leader?.reading ? MISFIT_BITS : 0);
    const states = isExplained ? this.live : [...readings.keys()];
    let hasChanged = false;
    let twin: Fit | undefined;
    for (const state of states) {
      const reading = readings[state];
      const path = paths[state];
      if (path && leader && path.score < leader.score - CHANGE_BITS) paths[state] = undefined;
      // Robust sorting changes nothing in a payload of one frame, so there its twin's result serves.
      const isTwin =
        twin?.count === 1 &&
        reading?.robustSorting &&
        twin.reading === readings[state - 1] &&
        !twin.reading.robustSorting;
      const isTried = reading && (paths[state] || reading.format !== 'draft2000' || this.packets <= DRAFT_PACKETS);
      if (!isTwin) twin = reading === leader?.reading ? led : isTried ? fitOf(packet.payload, reading) : undefined;
      fits[state] = twin;
      if (!isExplained && (twin?.bits ?? (reading ? MISFIT_BITS : 0)) > toBeat)
        paths[state] ??= new Segment(reading, packet, this.packets, leader);
      hasChanged ||= paths[state] !== path;
    }
    if (hasChanged) this.live = states.filter((state) => paths[state]);
    this.leader = undefined;
    for (const state of this.live) {
      const [path, fit] = [paths[state] as Segment, fits[state]];
      const forced = this.isForced && fit?.isFilled && fit.spare === 0 ? LENGTH_BITS - MISFIT_BITS : 0;
      path.add(packet, fit, forced + (this.agreed[state] && isFlawless(fit) ? AGREED_BITS : 0));
      if (!this.leader || path.score > this.leader.score + 1e-6) this.leader = path;
    }
    this.packets++;
    return isExplained && (leader?.bits ?? 0) > 4 * CHANGE_BITS;
  }

  /** The likeliest path, in order of time. */
  stretches(): Stretch[] {
    const stretches: Stretch[] = [];
    const { leader } = this;
    let end = this.packets;
    for (let at = leader && { segment: leader, bits: leader.bits }; at; at = at.segment.before) {
      const { segment, bits } = at;
      const isRival = (each: Segment | undefined): each is Segment =>
        each?.offset === segment.offset && each.score > segment.score - CHANGE_BITS / 2;
      const rivals = segment === leader ? this.paths.filter(isRival) : [];
      stretches.push({
        candidates: [segment, ...rivals.filter((each) => each !== segment)],
        packets: end - segment.offset,
        bits,
      });
      end = segment.offset;
    }
    return stretches.reverse();
  }
}
