// How the frames of a run of packets, their timestamps and the capture's clock agree. Only these can tell channels
// from frames that follow one another, and a codec whose payloads happen to fit from AMR.
import { type Band, MAX_CHANNELS } from '../frame-types.js';
import { sequenceDistance, timestampDistance } from '../rtp.js';
import type { Fit } from './fit.js';
import { type Likeness, likeness, type Placed, repeatedFrames } from './overlap.js';
import { Pace, SLOT_SECONDS } from './pace.js';
import { Sorter } from './sorter.js';
import { Markers } from './speech.js';
import type { Packet } from './traffic.js';

/** What the clocks of a run are worth, if it has some number of channels. */
export interface Clocks {
  /** The steps of the timestamp that the frames explain, with a proved repeat counted twice. 0 if most are not. */
  readonly explained: number;
  /** Whether the timestamps are explained only if frames are repeated in a lower mode, which nothing proves. */
  readonly isUnsure: boolean;
  /** Whether packets come as often as their frames call for, by the capture's clock. */
  readonly isPaced: boolean;
  /** Whether all that the timestamps show is pauses of whole frames. */
  readonly onlyPauses: boolean;
  /** Whether the capture's clock runs at about real time. */
  readonly isRealTime: boolean;
  /** Whether the timestamps count only the frames that are sent, and leave out the pauses of DTX. */
  readonly skipsPauses: boolean;
  /** Whether frames are sent again in packets of their own. */
  readonly resends: boolean;
  /** The timestamp units that the sender counts for a frame. */
  readonly ticks: number;
  /** Seconds of timestamps in a second of the capture's clock. */
  readonly speed: number;
  /** Seconds by which jitter, and the length of a packet, may set the capture's clock apart from the timestamps. */
  readonly slack: number;
}

/** A packet may be sent again this often with nothing between. More, and the timestamp is stuck. */
export const MAX_STILL = 2;
const RECENT = 16;
/** Packets that may overtake one that is still put back in its place. */
const OVERTAKING = 24;
/** Steps within speech, after which no more are needed. */
const ENOUGH = 2000;

/** From one packet to the next: the slots that its timestamp advances, and whether no number is missing between them. */
interface Step {
  readonly advance: number;
  readonly follows: boolean;
  readonly isOnset: boolean;
}

/**
 * The steps of each kind: as long as the frames (`exact`), longer with a reason (`paused`) or with none (`odd`), or
 * shorter, so that packets overlap. `whole` counts the packets whose frames divide among the channels.
 */
type Steps = Record<Likeness | 'exact' | 'paused' | 'odd' | 'whole', number>;

/** The steps from each packet to the next, as one reading sees them. */
export class Cadence {
  private readonly ticks: number;
  private packets = 0;
  /** By the number of channels. */
  private readonly steps: Steps[] = [];
  private readonly recent: Placed[] = [];
  private readonly markers = new Markers();
  private readonly pace = new Pace();
  /** Jitter would leave few packets next to their neighbours, so they are put in order first. */
  private readonly sorter = new Sorter<[Packet, Fit]>(OVERTAKING, ([packet, fit]) => this.take(packet, fit));
  /** The sequence number of the latest to come, unwrapped. */
  private place = 0;
  /** The packet before, and the last that was not a resent one. */
  private previous: Packet | undefined;
  private last: (Placed & { readonly timestamp: number }) | undefined;
  /** Steps within speech. */
  private pairs = 0;
  /** Packets that have the same place in their interleaving group as the one before. */
  private brokenGroups = 0;
  /** Packets in a row with the same timestamp. */
  private still = 0;
  private resent = 0;
  /** Timestamp units for each frame, by the majority vote of Boyer and Moore. */
  private readonly rate = { ticks: 0, lead: 0 };

  constructor({ ticks }: Band) {
    this.ticks = ticks;
  }

  add(packet: Packet, fit: Fit): void {
    this.pace.longest = Math.max(this.pace.longest, fit.count * fit.packets);
    if (this.pairs >= ENOUGH) return;
    this.place += sequenceDistance(packet.sequence, this.place & 0xffff);
    if (!this.sorter.push([packet, fit], this.place)) this.sorter.push([packet, fit]);
  }

  /** Whether the frames of nearly every packet divide among so many channels, and interleaving groups are sent whole. */
  allows(channels: number): boolean {
    this.sorter.flush();
    return (this.steps[channels]?.whole ?? 0) >= 0.98 * this.packets && this.brokenGroups <= this.packets / 2;
  }

  clocksFor(channels: number): Clocks {
    const { exact, paused, odd, same, lower, clash, none } = this.steps[channels];
    const { pace, rate } = this;
    const repeats = same > 2 * clash || (lower > 0 && clash === 0) ? same + lower + none : 0;
    const isExplained = 2 * (exact + repeats) >= exact + odd + same + lower + clash + none;
    const isPaced = pace.suitsFrames(channels);
    const keepsTime = pace.suitsTimestamps;
    const isRescaled = !(isExplained || (keepsTime && !isPaced)) && rate.ticks > 0 && rate.lead > this.pairs / 4;
    return {
      explained: isExplained ? exact + repeats + (repeats > 0 ? same : 0) : 0,
      isUnsure: isExplained && same === 0 && lower > exact,
      isPaced: isPaced || (isExplained && exact + repeats + paused > 0 && keepsTime),
      onlyPauses: paused > 0 && isExplained,
      isRealTime: (isPaced || keepsTime) && !pace.hidesPauses,
      skipsPauses: paused === 0 && pace.lingersAfterNoise,
      resends: this.resent > 0 && isExplained,
      ticks: isRescaled ? rate.ticks * channels : this.ticks,
      speed: pace.speed,
      slack: (isExplained ? 4 * pace.jitter : 0) + (pace.longest / channels - 1) * SLOT_SECONDS,
    };
  }

  private take(packet: Packet, fit: Fit): void {
    const { last, previous, pace } = this;
    const { sequence, timestamp, time } = packet;
    const advance = last ? timestampDistance(timestamp, last.timestamp) / this.ticks : 0;
    const placed = { fit, timestamp, slot: (last?.slot ?? 0) + Math.round(advance) };
    // Where the sequence number is stuck, the order of arrival is all there is.
    const numbers = previous && sequenceDistance(sequence, previous.sequence);
    const step = { advance, follows: numbers === 0 || numbers === 1, isOnset: this.markers.isOnset(packet) };
    const captured = pace.withoutStall(time - (previous?.time ?? time), advance * SLOT_SECONDS);
    this.packets++;
    this.still = advance === 0 ? this.still + 1 : 0;
    if (step.follows && fit.packets > 1 && fit.index === last?.fit.index) this.brokenGroups++;
    let isResent = false;
    for (let channels = 1; channels <= Math.min(MAX_CHANNELS, fit.count); channels++) {
      if (fit.count % channels) continue;
      this.steps[channels] ??= { whole: 0, exact: 0, paused: 0, odd: 0, same: 0, lower: 0, clash: 0, none: 0 };
      this.steps[channels].whole++;
      const kind = last && this.kindOf(last.fit, placed, step, channels);
      if (kind) this.steps[channels][kind]++;
      if (kind === 'same' && last && advance * channels + fit.count <= last.fit.count) isResent = true;
      if (channels === 1 && last && (step.follows || kind === 'exact'))
        this.time(last.fit, fit, isResent ? { ...step, advance: 0 } : step, captured);
    }
    if (this.recent.push(placed) > RECENT) this.recent.shift();
    this.previous = packet;
    if (isResent) this.resent++;
    else {
      this.last = placed;
      pace.note(time, placed.slot);
    }
  }

  private kindOf(before: Fit, placed: Placed, step: Step, channels: number): keyof Steps | undefined {
    const { advance, follows, isOnset } = step;
    const { fit } = placed;
    // Within an interleaving group the step is one slot, however many channels there are.
    if (fit.index > 0) return follows ? (advance === 1 ? 'paused' : 'odd') : undefined;
    const due = (before.count / channels) * before.packets - before.index;
    const isExact = Math.abs(advance - due) < 0.25;
    if (!follows) return isExact && fit.count === 1 ? 'exact' : undefined;
    if (isExact) return repeatedFrames(before, fit) > 0 ? 'odd' : 'exact';
    if (advance > due) return isOnset || !before.endsInSpeech ? 'paused' : 'odd';
    if (!Number.isInteger(advance) || this.still > MAX_STILL) return 'odd';
    return fit.reading.interleaved ? 'clash' : likeness(placed, this.recent, channels);
  }

  /** Takes a step between packets in a row into the pace, and into the vote on the rate. */
  private time(before: Fit, fit: Fit, { advance, isOnset }: Step, captured: number): void {
    const { pace, rate } = this;
    pace.addStep(captured, advance * SLOT_SECONDS, !before.endsInSpeech);
    if (isOnset || !before.endsInSpeech) return;
    this.pairs++;
    const frames = before.count - repeatedFrames(before, fit);
    pace.addSpeech(captured, frames);
    if (frames === 0 || (fit.index === 0 && fit.packets > 1 && before.index === 0)) return;
    const slots = fit.index > 0 ? 1 : frames * before.packets - before.index;
    const ticks = (advance * this.ticks) / slots;
    if (rate.lead === 0) rate.ticks = ticks;
    rate.lead += Math.abs(ticks - rate.ticks) < 1e-6 ? 1 : -1;
  }
}
