// The capture's clock, with the network's jitter taken out by a minimum filter: a packet can be delayed but not hurried,
// so the earliest of many shows the sender's time.
import { counted } from '../../core/text.js';
import { timestampDistance } from '../rtp.js';
import type { Clocks } from './cadence.js';
import { type Findings, secondsText } from './findings.js';
import { Floor, LEAST_MARGIN } from './floor.js';
import { PACE_TOLERANCE, SLOT_SECONDS } from './pace.js';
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
/** Unmarked gaps within speech are told when there are this many beyond one for every four packets without. */
const MANY_GAPS = 4;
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
  private readonly floor = new Floor();
  /** See {@link MANY_GAPS}. */
  private gaps = 0;

  /** `later` holds, at any time, the packets after the one that is being placed. */
  constructor(clocks: Clocks, later: readonly Speech[], findings: Findings) {
    this.later = later;
    this.findings = findings;
    this.clocks = clocks;
  }

  /** Notes a packet that ends before slot `end`. */
  note({ packet: { time }, fit }: Speech, end: number): void {
    const origin = time - end * SLOT_SECONDS;
    this.origins[this.count++ % WINDOW] = origin;
    this.mark = Math.min(origin, this.count % WINDOW === 0 ? Math.min(...this.origins) : this.mark);
    // Comfort noise is left out, since a sender or a radio link may treat it otherwise than speech.
    const drop = this.clocks.isRealTime && fit.endsInSpeech ? this.floor.add(time, end * SLOT_SECONDS) : undefined;
    // After a pause, packets of several frames may meet a radio link's schedule at another phase.
    if (drop !== undefined && drop > (fit.count / fit.reading.channels - 1 / 2) * SLOT_SECONDS)
      this.tellApart(-drop, end);
  }

  /** Whether a packet came about when it was due for a slot, or this clock cannot tell. */
  agrees(speech: Speech, slot: number): boolean {
    if (!this.clocks.isRealTime) return true;
    const lag = this.lagOf(speech.packet.time, endOf(speech.fit, slot));
    return lag > -LEAST_MARGIN && lag < (speech.isOnset || this.clocks.skipsPauses ? WITHIN_SPEECH : AT_ONSET);
  }

  /** The slot for a packet whose timestamp is of no use, which is `due` unless there was a pause. */
  place(speech: Speech, last: Slotted, due: number): number {
    const mayPause = speech.isOnset || !last.fit.endsInSpeech || speech.missing > 0;
    return this.byCapture(speech, last, due, mayPause ? 0 : UNMARKED_HOLD + this.clocks.slack) ?? due;
  }

  /** Holds a plausible timestamp against the capture's clock, and gives the slot to use. */
  check(speech: Speech, placed: readonly Slotted[], slot: number): number {
    const last = placed[placed.length - 1];
    const { fit, missing } = speech;
    const gap = slot - fit.index - last.end;
    const { isRealTime } = this.clocks;
    const checked = isRealTime
      ? (this.hurried(speech, placed, slot) ?? this.jumped(speech, placed, slot) ?? this.frozen(speech, last, slot))
      : slot;
    const left = gap + checked - slot;
    if (checked !== slot) this.tellOverruled(Math.max(gap, slot - checked), Math.max(0, left), last.end);
    else if (!isRealTime && gap > LONG_PAUSE + missing * fit.count) {
      const tell = (n: number): string =>
        `its timestamps jump ${counted(n, 'time')}, first by ${slotsText(gap)}; the capture's clock cannot tell if that is a pause`;
      this.findings.count('pause', 'unconfirmed', tell);
    }
    // Where frames are repeated, a gap shows only as a longer step. One that lost packets account for is no jump.
    const isLonger = left > 0 || endOf(fit, checked) - last.end > last.end - (placed.at(-2)?.end ?? 0);
    const hasGap = (isLonger || !isRealTime) && checked > slotAfter(speech, placed);
    if (hasGap) this.floor.noteGap();
    if (isWithinSpeech(speech, last) && fit.index === 0) this.gaps = Math.max(0, this.gaps + (hasGap ? 1 : -1 / 4));
    if (this.gaps >= MANY_GAPS)
      this.findings.add('timestamps', 'its timestamps run faster than its frames, which leaves many gaps in speech');
    return checked;
  }

  /** The slot that follows on from speech, if a packet came in time for that and too early for `slot`. */
  private hurried(speech: Speech, placed: readonly Slotted[], slot: number): number | undefined {
    const { floor } = this;
    const { packet, fit } = speech;
    if (!floor.isEarly(packet.time, endOf(fit, slot) * SLOT_SECONDS)) return undefined;
    if (!placed[placed.length - 1].fit.endsInSpeech) return undefined;
    const due = slotAfter(speech, placed);
    const end = endOf(fit, due);
    const isInTime = !floor.isEarly(packet.time, end * SLOT_SECONDS) && !this.lastingLagOf(speech, end, floor.margin);
    return isInTime ? due : undefined;
  }

  /** The slot by the capture's clock, if a packet came far too early for the gap before `slot`. */
  private jumped(speech: Speech, placed: readonly Slotted[], slot: number): number | undefined {
    const [first, last] = [placed[0], placed[placed.length - 1]];
    const { packet, fit } = speech;
    const gap = slot - fit.index - last.end;
    const lag = this.lagOf(packet.time, endOf(fit, slot));
    const inSpeech = isWithinSpeech(speech, last);
    if (gap <= 0 || -lag <= this.slackOver(gap) + (inSpeech ? WITHIN_SPEECH : AT_ONSET)) return undefined;
    // Packets that all came at once show no more than that they were held up.
    const wereHeld = last.speech.packet.time - first.speech.packet.time < ((last.slot - first.slot) * SLOT_SECONDS) / 4;
    if (wereHeld && !inSpeech && -lag < LONG_PAUSE * SLOT_SECONDS) return undefined;
    const due = slotAfter(speech, placed);
    if (this.lagOf(packet.time, endOf(fit, due)) > -AT_ONSET - this.clocks.slack)
      return Math.min(slot, this.byCapture(speech, last, due, WITHIN_SPEECH + this.clocks.slack) ?? due);
    // It came before even the frames allow, so the capture's clock may have jumped instead.
    if (due < slot) this.tellApart(lag, slot);
    return undefined;
  }

  /** The slot by the capture's clock if packets stay far too late from here on, and else `slot`. */
  private frozen(speech: Speech, last: Slotted, slot: number): number {
    const { packet, fit, isOnset } = speech;
    const gap = slot - fit.index - last.end;
    if (gap < 0) return slot;
    if (this.clocks.skipsPauses && !last.fit.endsInSpeech) return this.place(speech, last, slot);
    const end = endOf(fit, slot);
    const slack = this.slackOver(gap);
    // Speech that begins with no pause before it, and lost packets that took no time, speak against the timestamp too.
    const isAbrupt = isOnset && gap === 0 && last.fit.endsInSpeech;
    const least = slack + (isAbrupt ? WITHIN_SPEECH : AT_ONSET);
    if (this.lagOf(packet.time, end) <= least || packet.time - last.speech.packet.time <= least) return slot;
    const lag = fit.index > last.fit.index ? undefined : this.lastingLagOf(speech, end, least);
    if (lag === undefined) return slot;
    if (isOnset || gap < speech.missing || lag > slack + UNMARKED_HOLD) return slot + Math.round(lag / SLOT_SECONDS);
    this.tellApart(lag, slot);
    return slot;
  }

  /** Seconds by which the two clocks may differ after a gap of some slots. */
  private slackOver(gap: number): number {
    return this.clocks.slack + PACE_TOLERANCE * gap * SLOT_SECONDS;
  }

  private tellOverruled(shown: number, real: number, slot: number): void {
    const fault = shown > real ? 'jump' : 'freeze';
    const first = `at ${slotsText(slot)} they show a pause of ${slotsText(shown)} and the capture's clock ${slotsText(real)}`;
    const tell = (n: number): string => `its timestamps ${fault} ${counted(n, 'time')}: ${first}, which is followed`;
    this.findings.count('timestamps', fault, tell);
  }

  /** For a lasting step in the delay, which may be the network's. */
  private tellApart(lag: number, slot: number): void {
    const what = `from about ${slotsText(slot)} on, packets come ${secondsText(Math.abs(lag))} ${lag < 0 ? 'earlier' : 'later'} than their timestamps say`;
    const message = `${what}: these ${lag < 0 ? 'jump' : 'freeze'}, or the network or the capture's clock changed; the timestamps are followed`;
    this.findings.count('timestamps', lag < 0 ? 'earlier' : 'later', () => message);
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
      // After another leap of the timestamps, packets say nothing of this one, unless all came at once after a stall.
      const leaps = stamped - sent > Math.max(0, next.packet.time - before.packet.time) / SLOT_SECONDS + NEAR;
      const nextLag = this.lagOf(next.packet.time, reached + stamped);
      if (leaps && (next.packet.time - speech.packet.time > least || nextLag < -least)) break;
      reached += stamped > 0.75 || this.clocks.explained > 0 ? Math.max(0, stamped) : sent;
      lag = Math.min(lag, this.lagOf(next.packet.time, reached));
      before = next;
      seen++;
    }
    const isRush = before.packet.time - speech.packet.time < ((reached - end) * SLOT_SECONDS) / 2;
    const isShown = slack === 0 || speech.isOnset || (seen >= WITNESSES && !isRush);
    return lag > least && isShown ? lag : undefined;
  }
}

function isWithinSpeech({ isOnset, fit, missing, followsOthers }: Speech, last: Slotted): boolean {
  return !isOnset && last.fit.endsInSpeech && fit.endsInSpeech && missing === 0 && !followsOthers;
}

function slotsText(slots: number): string {
  return secondsText(slots * SLOT_SECONDS);
}
