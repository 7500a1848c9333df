// Holds frames by their 20 ms slot, and lets each slot out once it is settled or has waited long enough.
import { countOnes } from '../core/bits.js';
import type { Arrival } from './arrival.js';
import type { DepacketizerEvent, SlotFrame } from './events.js';
import { noData } from './frame-types.js';
import type { Sequencer } from './sequencer.js';

/** The most packets held. Only a sender whose timestamps stand still can reach it. */
const MAX_HELD_PACKETS = 4096;

/** A packet that may still tell whether an empty slot was silent. */
interface Span {
  readonly sequence: number;
  readonly start: number;
  readonly end: number;
  /** Its interleaving group fills every slot from here up to `groupEnd`. */
  readonly groupStart: number;
  readonly groupEnd: number;
}

interface Held {
  readonly frame: SlotFrame;
  /** The first packet to offer it. */
  readonly sequence?: number;
}

/** The slots of one run of a sender. */
export class Timeline {
  private readonly sequencer: Sequencer;
  private readonly channels: number;
  private readonly delay: number;
  /** By place: the slot times the number of channels, plus the channel. */
  private readonly held = new Map<number, Held>();
  /** In order of sequence number. */
  private readonly spans: Span[] = [];
  /** The next place to let out. It may still move back until the first has gone. */
  private next = Infinity;
  private started = false;
  /** The place after the last that is filled. */
  private end = -Infinity;
  /** The slot that the sender has reached, against which the delay is measured. */
  private now = -Infinity;
  /** How many slots at the end of a packet are new, once the sender has been seen to repeat frames. */
  private newSlots: number | undefined;

  constructor(sequencer: Sequencer, channels: number, delay: number) {
    this.sequencer = sequencer;
    this.channels = channels;
    this.delay = delay;
  }

  /** Takes the frames of a packet. Gives false if all their slots have gone out. */
  add(arrival: Arrival): boolean {
    const { sequence, slot, contents } = arrival;
    const span = spanOf(arrival);
    if (this.started && span.end * this.channels <= this.next) return false;
    const index = this.spans.findLastIndex((each) => each.sequence < sequence) + 1;
    const repeatsEnd = contents.interleave ? slot : this.firstNewSlot(span, this.spans[index - 1]);
    this.spans.splice(index, 0, span);
    if (this.spans.length > MAX_HELD_PACKETS) this.spans.shift();
    // An interleaved packet reaches far ahead of the packets that complete its group.
    this.now = Math.max(this.now, contents.interleave ? slot : span.end - 1);

    const stride = contents.interleave?.packets ?? 1;
    for (const [i, frame] of contents.frames.entries()) {
      const at = slot + Math.floor(i / this.channels) * stride;
      const offered = frame ?? { ...noData(), status: 'lost' };
      const isRepeat = at < repeatsEnd && offered.status === 'received';
      this.put(
        at * this.channels + (i % this.channels),
        isRepeat ? { ...offered, status: 'recovered' } : offered,
        sequence,
      );
    }
    return true;
  }

  /** Takes what parity has shown of a slot in a stream of one channel. */
  recover(slot: number, frame: SlotFrame): void {
    this.put(slot, frame);
  }

  /** Lets out the slots that are settled or due, or at the end of the run all of them. */
  release(events: DepacketizerEvent[], all = false): void {
    const { channels } = this;
    for (; this.next < this.end; this.next++) {
      const slot = Math.floor(this.next / channels);
      const isDue = all || this.now - slot >= this.delay;
      // The first slot always waits, since earlier packets may be on their way or may yet be recovered.
      if (!this.started && !isDue) return;
      const held = this.held.get(this.next);
      const isSilent = this.isSilent(slot);
      if (!isDue && !(held ? this.isSettled(held) : isSilent)) return;
      const frame = held?.frame ?? { ...noData(), status: isSilent ? 'silent' : 'lost' };
      const timestamp = this.sequencer.timestampOf(slot);
      events.push({ event: 'frame', timestamp, channel: this.next - slot * channels, ...frame });
      this.held.delete(this.next);
      this.started = true;
    }
  }

  private put(place: number, frame: SlotFrame, sequence?: number): void {
    if (this.started && place < this.next) return;
    const held = this.held.get(place);
    if (!held || worthOf(frame) > worthOf(held.frame)) this.held.set(place, { frame, sequence });
    this.next = Math.min(this.next, place);
    this.end = Math.max(this.end, place + 1);
  }

  /** The slot at which a packet's new frames begin. No bit marks a repeat, but packets in a row that overlap do. */
  private firstNewSlot(span: Span, before: Span | undefined): number {
    if (before?.sequence !== span.sequence - 1) return span.end - (this.newSlots ?? Infinity);
    if (span.start < before.end) this.newSlots = Math.max(this.newSlots ?? 1, span.end - before.end);
    return before.end;
  }

  /** Whether no later packet can be expected to improve on a frame. */
  private isSettled({ frame, sequence }: Held): boolean {
    if (frame.status === 'partial') return false;
    if (frame.data.length > 0) return frame.quality || this.newSlots === undefined;
    // RFC 4867 section 4.3.2: "no data" may only mean that the frame was in another packet.
    return sequence === undefined || this.sequencer.has(sequence - 1);
  }

  /** Whether no packet is missing that could have filled a slot. It also forgets the packets that are past. */
  private isSilent(slot: number): boolean {
    const { spans } = this;
    while (spans.length > 1 && spans[1].start <= slot) spans.shift();
    if (spans.length < 2 || spans[0].start > slot) return false;
    const [before, after] = spans;
    if (slot < before.groupEnd || slot >= after.groupStart) return false;
    for (let sequence = before.sequence + 1; sequence < after.sequence; sequence++) {
      if (!this.sequencer.has(sequence)) return false;
    }
    return true;
  }
}

function spanOf({ sequence, slot, contents }: Arrival): Span {
  const { index = 0, packets = 1 } = contents.interleave ?? {};
  const end = slot + contents.slots;
  return { sequence, start: slot, end, groupStart: slot - index, groupEnd: end - index + packets - 1 };
}

/** Ranks the versions of a frame: sound before damaged before partial, then the highest rate (RFC 4867 section 4.1). */
function worthOf({ status, quality, data, known }: SlotFrame): number {
  if (known) return 1000 + known.reduce((sum, byte) => sum + countOnes(byte), 0);
  if (data.length === 0) return status === 'lost' ? 1 : 0;
  return (quality ? 3000 : 2000) + 2 * data.length + (status === 'received' ? 1 : 0);
}
