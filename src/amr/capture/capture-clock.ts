// The capture's clock, with the network's jitter taken out by a minimum filter: a packet can be delayed but not hurried,
// so the earliest of many shows the sender's time.

import { counted } from '../../core/text.js';
import { timestampDistance } from '../rtp.js';
import { type Clocks, PACE_TOLERANCE, SLOT_SECONDS } from './cadence.js';
import { type Findings, secondsText } from './findings.js';
import { endOf, type Slotted, type Speech, slotAfter } from './speech.js';

/** Past packets whose earliest sets the mark. */
const WINDOW = 50;
/** Packets that must follow before a delay can be said to last. */
const WITNESSES = 3;
/** Packets ahead that are enough to see through plain jitter. */
const NEAR = 25;

/** Seconds by which the clocks must differ to overrule a timestamp: within speech, where speech begins, and for a hold. */
const WITHIN_SPEECH = 0.05;
const AT_ONSET = 0.3;
const UNMARKED_HOLD = 1;
/** A longer pause is told if no second clock can confirm it. */
const LONG_PAUSE = 50;

/** Compares when packets came with when their slots were due. */
export class CaptureClock {
  private readonly clocks: Clocks;
  private readonly later: readonly Speech[];
  private readonly findings: Findings;
  /** For recent packets, the time at which slot 0 would have come. */
  private readonly origins = new Float64Array(WINDOW).fill(Infinity);
  private count = 0;
  private mark = Infinity;

  /** `later` holds, at any time, the packets after the one that is being placed. */
  constructor(clocks: Clocks, later: readonly Speech[], findings: Findings) {
    this.later = later;
    this.findings = findings;
    this.clocks = clocks;
  }

  /** Notes a packet that ends before slot `end`. */
  note(time: number, end: number): void {
    const origin = time - end * SLOT_SECONDS;
    this.origins[this.count++ % WINDOW] = origin;
    this.mark = Math.min(origin, this.count % WINDOW === 0 ? Math.min(...this.origins) : this.mark);
  }

  /** Whether a packet came about when it was due for a slot, or this clock cannot tell. */
  agrees({ packet, fit }: Speech, slot: number): boolean {
    const lag = this.clocks.isRealTime ? this.lagOf(packet.time, endOf(fit, slot)) : 0;
    return lag < AT_ONSET && lag > -WITHIN_SPEECH;
  }

  /** The slot for a packet whose timestamp is of no use, which is `due` unless there was a pause. */
  place(speech: Speech, last: Slotted, due: number): number {
    const isOnset = speech.packet.marker || !last.fit.endsInSpeech || speech.missing > 0;
    return this.byCapture(speech, last, due, isOnset ? 0 : UNMARKED_HOLD + this.clocks.slack) ?? due;
  }

  /** Holds a plausible timestamp against the capture's clock, and gives the slot to use. */
  check(speech: Speech, placed: readonly Slotted[], slot: number): number {
    const last = placed[placed.length - 1];
    const { clocks, findings } = this;
    const { packet, fit, missing } = speech;
    const gap = slot - fit.index - last.end;
    const inSpeech =
      !packet.marker && last.fit.endsInSpeech && fit.endsInSpeech && missing === 0 && !speech.followsOthers;
    const slack = clocks.slack + PACE_TOLERANCE * gap * SLOT_SECONDS;
    const early = slack + (inSpeech ? WITHIN_SPEECH : AT_ONSET);
    const late = slack + (packet.marker || gap < missing ? AT_ONSET : UNMARKED_HOLD);
    const lag = clocks.isRealTime ? this.lagOf(packet.time, endOf(fit, slot)) : 0;
    let checked = slot;
    if (gap > 0 && lag < -early) {
      const due = slotAfter(speech, placed);
      // If the packet came before even the frames allow, it is the capture's clock that has jumped.
      const isSane = this.lagOf(packet.time, endOf(fit, due)) > -AT_ONSET - clocks.slack;
      if (isSane) checked = Math.min(slot, this.byCapture(speech, last, due, WITHIN_SPEECH + clocks.slack) ?? due);
    } else if (lag > late && packet.time - last.speech.packet.time > late) {
      checked = this.byCapture(speech, last, slot, late) ?? slot;
    }
    if (checked !== slot) {
      const [shown, real] = [gap, gap + checked - slot].map((slots) => secondsText(slots * SLOT_SECONDS));
      const first = `first a pause of ${shown} against ${real}`;
      const tell = (n: number): string =>
        `its timestamps ${checked < slot ? 'jump' : 'freeze'} ${counted(n, 'time')} by the capture's clock, which is followed: ${first}`;
      findings.count('timestamps', checked < slot ? 'jump' : 'freeze', tell);
    } else if (!clocks.isRealTime && gap > LONG_PAUSE + missing * fit.count) {
      const pause = secondsText(gap * SLOT_SECONDS);
      const tell = (n: number): string =>
        `its timestamps jump ${counted(n, 'time')}, first by ${pause}; the capture's clock cannot tell if that is a pause`;
      findings.count('pause', 'unconfirmed', tell);
    }
    return checked;
  }

  /** The slot by the capture's clock, if that is more than `slack` seconds after `slot`. */
  private byCapture(speech: Speech, last: Slotted, slot: number, slack: number): number | undefined {
    if (!this.clocks.isRealTime || speech.fit.index > last.fit.index) return undefined;
    const lag = this.lastingLagOf(speech, endOf(speech.fit, slot), slack);
    return lag === undefined ? undefined : slot + Math.round(lag / SLOT_SECONDS);
  }

  /** The seconds by which a packet is later than its slots. */
  private lagOf(time: number, end: number): number {
    return time - end * SLOT_SECONDS - this.mark;
  }

  /** The same if it is more than `slack`, and the packets after it do not make it up as they do after a stall. */
  private lastingLagOf(speech: Speech, end: number, slack: number): number | undefined {
    const least = Math.max(slack, SLOT_SECONDS / 2);
    let lag = this.lagOf(speech.packet.time, end);
    let [before, reached, seen] = [speech, end, 0];
    for (const next of this.later) {
      if (lag <= least || (slack === 0 && seen === NEAR)) break;
      if (next.isStray) continue;
      const own = endOf(next.fit, 0) - endOf(before.fit, 0);
      const stamped = own + timestampDistance(next.packet.timestamp, before.packet.timestamp) / this.clocks.ticks;
      const sent = ((next.missing + 1) * next.fit.count) / next.fit.reading.channels;
      // After another leap of the timestamps, packets say nothing of this one.
      if ((stamped - sent) * SLOT_SECONDS > Math.max(0, next.packet.time - before.packet.time) + NEAR * SLOT_SECONDS)
        break;
      reached += stamped > 0.75 || this.clocks.explained > 0 ? Math.max(0, stamped) : sent;
      lag = Math.min(lag, this.lagOf(next.packet.time, reached));
      before = next;
      seen++;
    }
    const isRush = before.packet.time - speech.packet.time < ((reached - end) * SLOT_SECONDS) / 2;
    const isShown = slack === 0 || speech.packet.marker || (seen >= WITNESSES && !isRush);
    return lag > least && isShown ? lag : undefined;
  }
}
