// Gives each packet its 20 ms slot. Timestamps rule while they are plausible; where they are not, the frames and the
// sequence numbers say what comes next, and the capture's clock how long a pause was.
import { counted } from '../../core/text.js';
import { timestampDistance } from '../rtp.js';
import { UPDATE_INTERVAL } from '../sequencer.js';
import { type Clocks, MAX_STILL } from './cadence.js';
import { CaptureClock } from './capture-clock.js';
import type { Findings } from './findings.js';
import { likeness } from './overlap.js';
import { SLOT_SECONDS } from './pace.js';
import { endOf, type Slotted, type Speech, slotAfter } from './speech.js';

/** Packets that are seen before one is placed: a stall of the network shows only in the rush after it. */
const LOOK_AHEAD = 500;
/** Packets that are kept after they are placed, so that a repeat can be checked or fill a hole. */
const LOOK_BACK = 64;

/** Where the packets go. */
export interface SlotSink {
  /** In the order of their slots. */
  use(packet: Slotted): void;
  drop(speech: Speech, as: 'copy' | 'misnumbered'): void;
}

/** The slots of one track. It takes packets in the order of their sequence numbers. */
export class Slots {
  private readonly clocks: Clocks;
  private readonly maxPause: number;
  /** The slots that the next pause may fill. Each packet tops it up by a second, so output keeps in proportion to input. */
  private allowance: number;
  private readonly findings: Findings;
  private readonly sink: SlotSink;
  private readonly capture: CaptureClock;
  private readonly waiting: Speech[] = [];
  private readonly placed: Slotted[] = [];
  /** The last timestamp and its slot, with the fraction by which a sender has left the grid. */
  private origin = { timestamp: 0, position: 0 };
  /** The same before the timestamps went wrong, while they are. */
  private sound: Slots['origin'] | undefined;
  private resends: boolean;
  private still = 0;
  /** Packets missing before those that were dropped since the last was placed. */
  private missed = 0;

  constructor(clocks: Clocks, maxPause: number, findings: Findings, sink: SlotSink) {
    this.clocks = clocks;
    this.maxPause = maxPause;
    this.allowance = maxPause;
    this.findings = findings;
    this.sink = sink;
    this.resends = clocks.resends;
    this.capture = new CaptureClock(clocks, this.waiting, findings);
  }

  push(speech: Speech): void {
    const { waiting } = this;
    waiting.push(speech);
    while (waiting.length > LOOK_AHEAD || (waiting.length > 1 && this.isRoutine(waiting[0])))
      this.place(waiting.shift() as Speech);
  }

  flush(): void {
    for (let speech = this.waiting.shift(); speech; speech = this.waiting.shift()) this.place(speech);
    for (const packet of this.placed.splice(0)) this.sink.use(packet);
  }

  /** Whether all clocks agree on a packet, so that no more need to be seen. */
  private isRoutine(speech: Speech): boolean {
    const last = this.placed.at(-1);
    if (!last) return true;
    const slot = Math.round(this.positionFrom(this.origin, speech));
    return !this.sound && slot >= last.end && this.capture.agrees(speech, slot);
  }

  private place(speech: Speech): void {
    const last = this.placed.at(-1);
    speech.missing += this.missed;
    this.missed = 0;
    if (!last) {
      this.append(speech, 0, true);
      return;
    }
    const { fit } = speech;
    const position = this.positionOf(speech);
    const slot = Math.floor(position + 0.5);
    const step = position - this.origin.position;
    const gap = slot - fit.index - last.end;
    this.still = step === 0 ? this.still + 1 : 0;
    const isPlausible =
      gap < 0
        ? this.continues(speech, last, slot, step)
        : step > last.end - last.slot + fit.index - 0.5 && !this.isWild(speech, gap);
    if (isPlausible) {
      const checked = this.capture.check(speech, this.placed, slot);
      this.append(speech, checked === slot ? position : checked, true);
    } else if (gap >= 0 || !this.takeRepeat(speech, slot)) {
      const due = slotAfter(speech, this.placed);
      this.tellWrong(speech, due - last.slot);
      this.append(speech, this.capture.place(speech, last, due), false);
    }
    if (speech.redundant)
      for (const block of speech.redundant) this.takeRepeat(block, Math.round(this.positionFrom(this.origin, block)));
  }

  private tellWrong({ packet }: Speech, slots: number): void {
    const { ticks, isRealTime } = this.clocks;
    const found = timestampDistance(packet.timestamp, this.origin.timestamp);
    const what =
      found === 0 ? 'stand still' : `step by ${found} where the frames call for ${Math.round(slots * ticks)}`;
    const by = isRealTime ? "sequence numbers and the capture's clock" : 'sequence numbers, with no pauses';
    this.findings.count(
      'timestamps',
      'wrong',
      (n) => `its timestamps ${what}; ${counted(n, 'packet')} placed by ${by}`,
    );
  }

  /** Where a timestamp puts a packet. After a fault it may go on as before that. */
  private positionOf(speech: Speech): number {
    const resumed = this.sound && this.positionFrom(this.sound, speech);
    return resumed !== undefined && resumed === slotAfter(speech, this.placed)
      ? resumed
      : this.positionFrom(this.origin, speech);
  }

  private positionFrom({ timestamp, position }: Slots['origin'], { packet }: Speech): number {
    return position + timestampDistance(packet.timestamp, timestamp) / this.clocks.ticks;
  }

  /** A leap is one packet's fault if the next goes back. */
  private isWild({ packet }: Speech, gap: number): boolean {
    const next = this.waiting[0]?.packet.timestamp;
    if (gap === 0 || next === undefined || this.resends || this.waiting[0].isStray) return false;
    return timestampDistance(next, packet.timestamp) < 0 && timestampDistance(next, this.origin.timestamp) > 0;
  }

  /** Whether a packet that begins before the last one's end is of its interleaving group, or repeats and goes on. */
  private continues({ fit }: Speech, last: Slotted, slot: number, step: number): boolean {
    if (fit.reading.interleaved) return fit.index > last.fit.index && slot - fit.index === last.slot - last.fit.index;
    const isOnGrid = Math.abs(step - Math.round(step)) < 0.25;
    return (
      isOnGrid && endOf(fit, slot) > last.end && likeness({ slot, fit }, this.placed, fit.reading.channels) !== 'clash'
    );
  }

  /** Takes a packet that lies wholly in the past, if it is a repeat (RFC 4867 section 4.1) or came under a wild number. */
  private takeRepeat(speech: Speech, slot: number): boolean {
    const { placed, findings } = this;
    const { fit, isStray } = speech;
    const end = endOf(fit, slot);
    const at = placed.findIndex((each) => each.end >= end);
    const isPast = at >= 0 && slot >= placed[0].slot && !fit.reading.interleaved;
    const like = isPast ? likeness({ slot, fit }, placed, fit.reading.channels) : 'clash';
    const isTrusted = !this.sound && this.still <= MAX_STILL && this.clocks.explained > 0;
    if (!isStray && (!isTrusted || like === 'clash' || (like === 'none' && fit.isFilled && !this.resends)))
      return false;
    this.resends ||= like === 'same' && !isStray;
    const fills = like !== 'clash' && at > 0 && placed[at].end > end && placed[at - 1].end < placed[at].slot;
    if (fills) {
      placed[at].speech.missing = Math.max(0, placed[at].speech.missing - 1);
      placed.splice(at, 0, { speech, fit, slot, end, isRepeat: !isStray || speech.isBlock });
    } else this.sink.drop(speech, like === 'clash' ? 'misnumbered' : 'copy');
    this.missed += speech.missing;
    speech.missing = 0;
    if (like === 'lower' && !speech.isBlock) {
      const tell = (n: number): string =>
        `${counted(n, 'packet')} with an earlier timestamp, taken for repeats in a lower mode`;
      findings.count('timestamps', 'lower', tell);
    }
    return true;
  }

  private append(speech: Speech, wanted: number, isPlausible: boolean): void {
    const { fit, packet } = speech;
    const last = this.placed.at(-1);
    const gap = last ? Math.floor(wanted + 0.5) - fit.index - last.end : 0;
    const position = last && gap > Math.max(this.allowance, UPDATE_INTERVAL) ? last.end + fit.index : wanted;
    const spent = position === wanted ? Math.max(0, gap) : 0;
    this.allowance = Math.min(this.maxPause, this.allowance - spent + 1 / SLOT_SECONDS);
    if (position !== wanted) this.findings.count('pause', 'long', tellJoined);
    const slot = Math.floor(position + 0.5);
    const end = endOf(fit, slot);
    this.sound = isPlausible ? undefined : (this.sound ?? this.origin);
    this.origin = { timestamp: packet.timestamp, position };
    // A gap that nothing explains must not move the mark against which the next is measured.
    if (gap <= 0 || speech.isOnset || !last?.fit.endsInSpeech || position !== wanted) this.capture.note(speech, end);
    if (this.placed.push({ speech, fit, slot, end, isRepeat: false }) > LOOK_BACK)
      this.sink.use(this.placed.shift() as Slotted);
  }
}

/** For pauses that are left out. */
export function tellJoined(count: number): string {
  return `its timestamps or the capture's clock jump too far ${counted(count, 'time')}; the parts are joined with no pause (--max-pause)`;
}
