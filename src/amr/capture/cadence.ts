// How the frames of a run of packets, their timestamps and the capture's clock agree. Only these can tell channels
// from frames that follow one another, and a codec whose payloads happen to fit from AMR.
import { type Band, FRAME_MS, MAX_CHANNELS } from '../frame-types.js';
import { sequenceDistance, timestampDistance } from '../rtp.js';
import type { Fit } from './fit.js';
import { type Likeness, likeness, type Placed, repeatedFrames } from './overlap.js';
import { Sorter } from './sorter.js';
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

export const SLOT_SECONDS = FRAME_MS / 1000;
/** A packet may be sent again this often with nothing between. More, and the timestamp is stuck. */
export const MAX_STILL = 2;
const RECENT = 16;
/** Packets that may overtake one that is still put back in its place. */
const OVERTAKING = 24;
/** A packet that is this many seconds late comes after a stall or a hold. */
const STALL = 0.3;
/** Steps within speech, after which no more are needed. */
const ENOUGH = 2000;
/** Real time is within this share of the sender's. */
export const PACE_TOLERANCE = 0.1;

type Steps = Record<Likeness | 'exact' | 'paused' | 'odd' | 'whole', number>;

/** Tells the marker that begins a talkspurt from that of a sender that marks every packet. */
export class Markers {
  private inRow = 0;

  isOnset({ marker }: Packet): boolean {
    this.inRow = marker ? this.inRow + 1 : 0;
    return marker && this.inRow <= 3;
  }
}

/** The steps from each packet to the next, as one reading sees them. */
export class Cadence {
  private readonly ticks: number;
  private packets = 0;
  /** By the number of channels. */
  private readonly steps: Steps[] = [];
  private readonly recent: Placed[] = [];
  private last: { readonly packet: Packet; readonly fit: Fit; readonly slot: number } | undefined;
  private previous: Packet | undefined;
  /** The last of the packets that came all at once at the start. */
  private first: { readonly time: number; slot: number } | undefined;
  private readonly sorter = new Sorter<[Packet, Fit]>(OVERTAKING, ([packet, fit]) => this.take(packet, fit));
  /** The sequence number of the last to come, which does not wrap. */
  private place = 0;
  private pairs = 0;
  /** Packets that begin an interleaving group right after another began. */
  private brokenGroups = 0;
  private still = 0;
  private resent = 0;
  private longest = 0;
  /** Timestamp units for each frame, by the majority vote of Boyer and Moore. */
  private readonly rate = { ticks: 0, lead: 0 };
  /** Seconds by the capture's clock and by another, over the steps where both can be compared. */
  private readonly byFrames = { captured: 0, sent: 0 };
  private readonly byTimestamps = { captured: 0, sent: 0, steps: 0, jitter: 0 };
  /** The same after comfort noise. */
  private readonly afterNoise = { captured: 0, sent: 0, steps: 0 };
  /** Pauses after comfort noise that the capture's clock shows, less those that it does not. */
  private pausesShown = 0;
  /** Seconds of a stall that the rush of packets after it has not yet made up for. */
  private stalled = 0;
  private readonly markers = new Markers();
  /** Of the packet that is being added. */
  private isOnset = false;

  constructor({ ticks }: Band) {
    this.ticks = ticks;
  }

  add(packet: Packet, fit: Fit): void {
    this.longest = Math.max(this.longest, fit.count * fit.packets);
    if (this.pairs >= ENOUGH) return;
    this.place += sequenceDistance(packet.sequence, this.place & 0xffff);
    if (!this.sorter.push([packet, fit], this.place)) this.sorter.push([packet, fit]);
  }

  private take(packet: Packet, fit: Fit): void {
    this.packets++;
    this.isOnset = this.markers.isOnset(packet);
    const { last, previous, ticks } = this;
    const advance = last ? timestampDistance(packet.timestamp, last.packet.timestamp) / ticks : 0;
    const placed = { fit, slot: (last?.slot ?? 0) + Math.round(advance) };
    this.first ??= { time: packet.time, slot: 0 };
    if (packet.time - this.first.time < SLOT_SECONDS / 2) this.first.slot = placed.slot;
    // Where the sequence number is stuck, the order of arrival is all there is.
    const follows = previous !== undefined && sequenceDistance(packet.sequence, previous.sequence) >> 1 === 0;
    this.still = advance === 0 ? this.still + 1 : 0;
    if (follows && fit.packets > 1 && fit.index === last?.fit.index) this.brokenGroups++;
    let isResent = false;
    const captured = this.withoutStall(packet.time - (previous ?? packet).time, advance * SLOT_SECONDS);
    for (let channels = 1; channels <= Math.min(MAX_CHANNELS, fit.count); channels++) {
      if (fit.count % channels) continue;
      this.steps[channels] ??= { whole: 0, exact: 0, paused: 0, odd: 0, same: 0, lower: 0, clash: 0, none: 0 };
      this.steps[channels].whole++;
      const step = last && this.stepOf(last.fit, placed, advance, channels, follows);
      if (step) this.steps[channels][step]++;
      if (step === 'same' && last && advance * channels + fit.count <= last.fit.count) isResent = true;
      if (channels === 1 && last && (follows || step === 'exact'))
        this.time(last.fit, fit, isResent ? 0 : advance, captured);
    }
    if (this.recent.push(placed) > RECENT) this.recent.shift();
    this.previous = packet;
    if (isResent) this.resent++;
    else this.last = { ...placed, packet };
  }

  /** Whether the frames of nearly every packet divide among so many channels, and interleaving groups are sent whole. */
  allows(channels: number): boolean {
    this.sorter.flush();
    return (this.steps[channels]?.whole ?? 0) >= 0.98 * this.packets && this.brokenGroups <= this.packets / 2;
  }

  clocksFor(channels: number): Clocks {
    const { exact, paused, odd, same, lower, clash, none } = this.steps[channels];
    const { byFrames, byTimestamps, afterNoise, rate, first, last } = this;
    const speed = first && last ? ((last.slot - first.slot) * SLOT_SECONDS) / (last.packet.time - first.time) : 0;
    const repeats = same > 2 * clash || (lower > 0 && clash === 0) ? same + lower + none : 0;
    const isExplained = 2 * (exact + repeats) >= exact + odd + same + lower + clash + none;
    const isPaced = isNear(byFrames.captured, byFrames.sent / channels);
    const keepsTime = isNear(byTimestamps.captured, byTimestamps.sent) || isNear(1, speed);
    const isRescaled = !(isExplained || (keepsTime && !isPaced)) && rate.ticks > 0 && rate.lead > this.pairs / 4;
    const jitter = isExplained ? byTimestamps.jitter / Math.max(1, byTimestamps.steps) : 0;
    return {
      explained: isExplained ? exact + repeats + (repeats > 0 ? same : 0) : 0,
      isUnsure: isExplained && same === 0 && lower > exact,
      isPaced: isPaced || (isExplained && exact + repeats + paused > 0 && keepsTime),
      onlyPauses: paused > 0 && isExplained,
      isRealTime: (isPaced || keepsTime) && this.pausesShown > -2,
      skipsPauses: paused === 0 && afterNoise.steps > 2 && afterNoise.captured > 1.5 * afterNoise.sent,
      resends: this.resent > 0 && isExplained,
      ticks: isRescaled ? rate.ticks * channels : this.ticks,
      speed,
      slack: 4 * jitter + (this.longest / channels - 1) * SLOT_SECONDS,
    };
  }

  private stepOf(
    before: Fit,
    placed: Placed,
    advance: number,
    channels: number,
    follows: boolean,
  ): keyof Steps | undefined {
    const { fit } = placed;
    // Within an interleaving group the step is one slot, however many channels there are.
    if (fit.index > 0) return follows ? (advance === 1 ? 'paused' : 'odd') : undefined;
    const due = (before.count / channels) * before.packets - before.index;
    const isExact = Math.abs(advance - due) < 0.25;
    if (!follows) return isExact && fit.count === 1 ? 'exact' : undefined;
    if (isExact) return repeatedFrames(before, fit) > 0 ? 'odd' : 'exact';
    if (advance > due) return this.isOnset || !before.endsInSpeech ? 'paused' : 'odd';
    if (!Number.isInteger(advance) || this.still > MAX_STILL) return 'odd';
    return fit.reading.interleaved ? 'clash' : likeness(placed, this.recent, channels);
  }

  /** The time of a step, or NaN for a stall, whose time goes to the packets that it held up. */
  private withoutStall(captured: number, sent: number): number {
    if (sent > 0 && captured - sent > STALL + this.longest * SLOT_SECONDS && captured > 4 * sent) {
      this.stalled = captured - sent;
      return Number.NaN;
    }
    if (captured >= sent && sent > 0) this.stalled = 0;
    const repaid = captured < sent / 2 ? Math.min(this.stalled, sent - captured) : 0;
    this.stalled -= repaid;
    return captured + repaid;
  }

  /** Takes a step between packets in a row. `advance` is 0 for one that is sent again. */
  private time(before: Fit, fit: Fit, advance: number, captured: number): void {
    const { byFrames, byTimestamps, afterNoise, rate } = this;
    const sent = advance * SLOT_SECONDS;
    const limit = 1 + this.longest * SLOT_SECONDS;
    if (Math.abs(captured - sent) < limit) {
      byTimestamps.captured += captured;
      byTimestamps.sent += sent;
      byTimestamps.jitter += Math.abs(captured - sent);
      byTimestamps.steps++;
    }
    if (!before.endsInSpeech && advance > 2 * this.longest)
      this.pausesShown += captured <= Math.min(sent / 2, (1.5 * byFrames.captured) / this.pairs) ? -1 : 1;
    if (!before.endsInSpeech && Math.abs(captured) < limit) {
      afterNoise.captured += captured;
      afterNoise.sent += sent;
      afterNoise.steps++;
    }
    if (this.isOnset || !before.endsInSpeech) return;
    this.pairs++;
    const frames = before.count - repeatedFrames(before, fit);
    if (Math.abs(captured) < limit) {
      byFrames.captured += captured;
      byFrames.sent += frames * SLOT_SECONDS;
    }
    if (frames === 0 || (fit.index === 0 && fit.packets > 1 && before.index === 0)) return;
    const slots = fit.index > 0 ? 1 : frames * before.packets - before.index;
    const ticks = (advance * this.ticks) / slots;
    if (rate.lead === 0) rate.ticks = ticks;
    rate.lead += Math.abs(ticks - rate.ticks) < 1e-6 ? 1 : -1;
  }
}

function isNear(captured: number, sent: number): boolean {
  return sent > 0 && Math.abs(captured / sent - 1) <= PACE_TOLERANCE;
}
