// Holds frames by their 20 ms slot, and lets each slot out once it is settled or has waited long enough.
import type { Arrival, Contents } from './arrival.js';
import { Clock } from './clock.js';
import type { DepacketizerEvent, SlotFrame } from './events.js';
import { noData } from './frame-types.js';
import { type Limits, type Sequencer, UPDATE_INTERVAL } from './sequencer.js';
import { type Likeness, Slot } from './slot.js';

/** The most packets held. Only a sender whose timestamps stand still can reach it. */
const MAX_HELD_PACKETS = 4096;
/** How many slots are remembered after they have gone out, to tell a repeat from a frame that is thrown away. */
const SLOT_MEMORY = 256;

/** A packet that may still tell whether an empty slot was silent. */
interface Span {
  readonly sequence: number;
  readonly start: number;
  readonly end: number;
  /** Its interleaving group fills every slot from here up to `groupEnd`. */
  readonly groupStart: number;
  readonly groupEnd: number;
}

/** The frames of a packet that were thrown away, by cause. */
export interface Dropped {
  late: number;
  conflicting: number;
}

/** The slots of one run of a sender. A place is a slot times the number of channels, plus a channel. */
export class Timeline {
  readonly clock = new Clock();
  private readonly sequencer: Sequencer;
  private readonly limits: Limits;
  private readonly places = new Map<number, Slot>();
  /** In order of sequence number. */
  private readonly spans: Span[] = [];
  /** The next place to let out. It may still move back until the first has gone. */
  private next = Infinity;
  private started = false;
  /** The place after the last that is filled. */
  private end = -Infinity;
  /** The slot that the sender has reached. */
  private now = -Infinity;
  /** How many slots at the end of a packet are new, once the sender has been seen to repeat frames. */
  private newSlots: number | undefined;
  /** The most slots that a packet or an interleaving group has spanned. */
  private longest = 1;
  /** In a pause, the slot by which the next comfort noise is due. */
  private quietUntil = -Infinity;

  constructor(sequencer: Sequencer, limits: Limits) {
    this.sequencer = sequencer;
    this.limits = limits;
  }

  /** How long a slot waits by the clock. It cannot go out before its own packet is full. */
  private get wait(): number {
    return Math.max(this.limits.delay, this.newSlots ?? this.longest);
  }

  /** Sets the clock by a packet. Gives false if the sender has fallen too far behind it. */
  keepsTime(slot: number, contents: Contents): boolean {
    return this.clock.observe(reachOf(slot, contents), this.wait);
  }

  /** Whether about as much real time has passed as a packet says, give or take a tenth and two slots. */
  isTimely(slot: number, contents: Contents): boolean {
    const passed = this.clock.slot - this.now;
    return passed > 0 && reachOf(slot, contents) - this.now <= 1.1 * passed + 2;
  }

  /** Whether all the slots of a packet have gone out. */
  isPast({ slot, contents }: Arrival): boolean {
    return this.started && (slot + contents.slots) * this.limits.channels <= this.next;
  }

  /** Takes the frames of a packet. */
  add(arrival: Arrival): Dropped {
    const { sequence, slot, contents } = arrival;
    const span = spanOf(arrival);
    this.longest = Math.max(this.longest, span.groupEnd - span.groupStart);
    if (reachOf(slot, contents) > this.now) {
      this.quietUntil = contents.endsInSpeech ? -Infinity : span.end - 1 + UPDATE_INTERVAL;
    }
    if (this.isPast(arrival)) return this.offer(slot, contents, slot, sequence);
    const index = this.spans.findLastIndex((each) => each.sequence < sequence) + 1;
    const repeatsEnd = contents.interleave ? slot : this.firstNewSlot(span, this.spans[index - 1]);
    this.spans.splice(index, 0, span);
    if (this.spans.length > MAX_HELD_PACKETS) this.spans.shift();
    this.now = Math.max(this.now, reachOf(slot, contents));
    return this.offer(slot, contents, repeatsEnd, sequence);
  }

  /** How the frames of a packet stand to those of their slots. Nothing, unless all those slots are remembered. */
  compare(slot: number, contents: Contents): Likeness[] {
    const { channels } = this.limits;
    if ((slot + contents.slots) * channels > this.end || this.isForgotten(slot * channels)) return [];
    return contents.frames.flatMap((frame, i) =>
      frame?.data.length ? (this.places.get(this.placeOf(slot, contents, i))?.compare(frame, false) ?? 'new') : [],
    );
  }

  /** Takes the frames of a packet, of which those before slot `repeatsEnd` are repeats. */
  offer(slot: number, contents: Contents, repeatsEnd: number, sequence?: number): Dropped {
    const dropped = { late: 0, conflicting: 0 };
    for (const [i, given] of contents.frames.entries()) {
      const place = this.placeOf(slot, contents, i);
      const isRepeat = place < repeatsEnd * this.limits.channels && given?.status === 'received';
      const frame: SlotFrame = isRepeat
        ? { ...given, status: 'recovered' }
        : (given ?? { ...noData(), status: 'lost' });
      const held = this.at(place);
      const likeness = frame.data.length > 0 ? held.compare(frame, true) : 'same';
      if (likeness === 'conflict') dropped.conflicting++;
      else if (likeness === 'new' && this.isGone(place) && held.lacks(frame)) dropped.late++;
      this.put(place, frame, sequence);
    }
    return dropped;
  }

  /** Takes what parity has shown of a slot in a stream of one channel. */
  recover(slot: number, frame: SlotFrame): void {
    if (this.isGone(slot)) return;
    if (frame.status === 'recovered') this.at(slot).compare(frame, true);
    this.put(slot, frame);
  }

  /** Makes lost slots of the frames that still wait, and gives their number. */
  discard(): number {
    const waiting = [...this.places].filter(([place, { frame }]) => !this.isGone(place) && frame?.data.length);
    for (const [place] of waiting) this.places.delete(place);
    return waiting.length;
  }

  /** Lets out the slots that are settled or due, or at the end of the run all that are filled. */
  release(events: DepacketizerEvent[], all = false): void {
    const { channels, delay, maxPause } = this.limits;
    const lastDue = Math.max(this.now - delay, this.clock.slot - this.wait);
    for (; this.next < this.end + (all ? 0 : maxPause * channels); this.next++) {
      const slot = Math.floor(this.next / channels);
      const isDue = all || slot <= lastDue;
      // The first slot always waits, since earlier packets may be on their way or may yet be recovered.
      if (!isDue && (!this.started || this.next >= this.end)) return;
      const held = this.places.get(this.next);
      const isSilent = this.isSilent(slot);
      if (!isDue && !(held?.frame ? this.isSettled(held.frame, held.sequence) : isSilent)) return;
      const frame = held?.frame ?? { ...noData(), status: isSilent ? 'silent' : 'lost' };
      const timestamp = this.sequencer.timestampOf(slot);
      events.push({ event: 'frame', timestamp, channel: this.next - slot * channels, ...frame });
      if (held) held.frame = undefined;
      this.places.delete(this.next - SLOT_MEMORY * channels);
      this.started = true;
    }
  }

  private placeOf(slot: number, { interleave }: Contents, index: number): number {
    const { channels } = this.limits;
    return (slot + Math.floor(index / channels) * (interleave?.packets ?? 1)) * channels + (index % channels);
  }

  private isGone(place: number): boolean {
    return this.started && place < this.next;
  }

  private isForgotten(place: number): boolean {
    return this.isGone(place + SLOT_MEMORY * this.limits.channels);
  }

  private at(place: number): Slot {
    let held = this.places.get(place);
    if (held) return held;
    held = new Slot();
    if (!this.isForgotten(place)) this.places.set(place, held);
    return held;
  }

  private put(place: number, frame: SlotFrame, sequence?: number): void {
    this.end = Math.max(this.end, place + 1);
    if (this.isGone(place)) return;
    this.at(place).keep(frame, sequence);
    this.next = Math.min(this.next, place);
  }

  /** The slot at which a packet's new frames begin. No bit marks a repeat, but packets in a row that overlap do. */
  private firstNewSlot(span: Span, before: Span | undefined): number {
    if (before?.sequence !== span.sequence - 1) return span.end - (this.newSlots ?? Infinity);
    if (span.start < before.end) this.newSlots = Math.max(this.newSlots ?? 1, span.end - before.end);
    return before.end;
  }

  /** Whether no later packet can be expected to improve on a frame. */
  private isSettled(frame: SlotFrame, sequence: number | undefined): boolean {
    if (frame.status === 'partial') return false;
    if (frame.data.length > 0) return frame.quality || this.newSlots === undefined;
    // RFC 4867 section 4.3.2: "no data" may only mean that the frame was in another packet.
    return sequence === undefined || this.sequencer.has(sequence - 1);
  }

  /** Whether no packet is missing that could have filled a slot. It also forgets the packets that are past. */
  private isSilent(slot: number): boolean {
    const { spans } = this;
    while (spans.length > 1 && spans[1].start <= slot) spans.shift();
    // A delay too short to wait for the next comfort noise has to presume that the pause goes on until then.
    if (this.next >= this.end) return this.limits.delay <= UPDATE_INTERVAL && slot < this.quietUntil;
    if (spans.length < 2 || spans[0].start > slot) return false;
    const [before, after] = spans;
    if (slot < before.groupEnd || slot >= after.groupStart) return false;
    for (let sequence = before.sequence + 1; sequence < after.sequence; sequence++) {
      if (!this.sequencer.has(sequence)) return false;
    }
    return true;
  }
}

/** The slot that a packet shows the sender to have reached. An interleaved one runs far ahead of the rest of its group. */
function reachOf(slot: number, { interleave, slots }: Contents): number {
  return interleave ? slot : slot + slots - 1;
}

function spanOf({ sequence, slot, contents }: Arrival): Span {
  const { index = 0, packets = 1 } = contents.interleave ?? {};
  const end = slot + contents.slots;
  return { sequence, start: slot, end, groupStart: slot - index, groupEnd: end - index + packets - 1 };
}
