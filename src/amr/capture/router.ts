// Hands each packet of a stream, in order, to its track, or leaves it out for a reason.
import { counted } from '../../core/text.js';
import { FRAME_MS } from '../frame-types.js';
import type { Ledger } from './findings.js';
import { endsInZeros, type Fit, fitOf, isFlawless } from './fit.js';
import { redundantBlocks } from './framing.js';
import type { Leg } from './legs.js';
import type { Settings } from './options.js';
import { telephoneEvent } from './other-codecs.js';
import { largestFirst, type Part, type StreamPlan, type TrackPlan } from './plan.js';
import type { Choice } from './proof.js';
import { bandIn, describeReading } from './reading.js';
import type { StreamReport, TrackReport } from './report.js';
import { Slots } from './slots.js';
import { Markers, type Speech } from './speech.js';
import { type FrameSink, MAX_LISTED, type OpenTrack, Track } from './track.js';
import type { Packet } from './traffic.js';

/** A track at work, and what has passed it by since its last packet. */
interface Lane {
  readonly track: Track;
  readonly slots: Slots;
  missing: number;
  followsOthers: boolean;
  readonly markers: Markers;
}

/** Spare bytes in fewer of the payloads than this are damage, unless they are zero. */
const SPARE_SHARE = 0.05;

/** The tracks of one stream in the second pass. */
export class Router {
  readonly dtmf: { -readonly [Key in keyof StreamReport['dtmf'][0]]: StreamReport['dtmf'][0][Key] }[] = [];
  private readonly plan: StreamPlan;
  private readonly ledger: Ledger;
  private readonly clockRate: number;
  private readonly lanes: Lane[];
  private readonly laneOf = new Map<Part, Lane>();
  private eventAt: number | undefined;

  constructor(plan: StreamPlan, ledger: Ledger, clockRate: number, settings: Settings, open: OpenTrack) {
    this.plan = plan;
    this.ledger = ledger;
    this.clockRate = clockRate;
    this.lanes = plan.tracks.map((each) => this.begin(each, settings, open(each)));
  }

  /** `missing` counts the packets that are lost just before this one. */
  add(packet: Packet, leg: Leg, missing: number, isStray: boolean): void {
    const parts = this.plan.legs.get(leg)?.get(packet.payloadType) ?? [];
    let at = parts.length - 1;
    while (at > 0 && parts[at].number > packet.number) at--;
    let part = packet.payload.length > 0 ? parts[at] : undefined;
    let fit = part?.choice && usableFit(packet, part.choice);
    // Around a change of reading, packets may have crossed.
    for (const near of part && parts.length > 1 && !isFlawless(fit) ? [parts[at - 1], parts[at + 1]] : []) {
      const other = near?.choice && part?.choice && fitOf(packet.payload, near.choice.reading);
      if (other && isFlawless(other) && other.count % other.reading.channels === 0) [part, fit] = [near, other];
    }
    const lane = part && this.laneOf.get(part);
    for (const each of this.lanes) {
      each.missing += missing + (each === lane && !fit ? 1 : 0);
      each.followsOthers ||= each !== lane;
    }
    if (lane) lane.track.packets++;
    if (lane && fit) this.use(packet, fit, lane, isStray);
    else this.leave(packet, part);
  }

  finish(): TrackReport[] {
    return this.lanes.map(({ slots, track }) => {
      slots.flush();
      return track.finish();
    });
  }

  private begin(plan: TrackPlan, settings: Settings, sink: FrameSink | undefined): Lane {
    const { ledger } = this;
    const { findings } = this.plan;
    const { clocks } = largestFirst(plan.parts)[0].choice as Choice;
    const { ticks, name } = bandIn(plan.reading);
    if (clocks.ticks !== ticks) {
      const found = Number(clocks.ticks.toFixed(2));
      findings.add(
        'timestamps',
        `its timestamps count ${found} for a frame where ${name} has ${ticks}, and are scaled to suit`,
      );
    }
    const track = new Track(plan, settings, findings, sink);
    const slots = new Slots(clocks, Math.floor(settings.maxPauseMs / FRAME_MS), findings, {
      use(slotted) {
        if (!slotted.speech.isBlock) ledger.used++;
        track.add(slotted);
      },
      drop({ isBlock }, as) {
        if (isBlock) return;
        if (as === 'copy') ledger.copies++;
        else {
          ledger.leave(as);
          findings.count(
            'sequence',
            as,
            (n) => `${counted(n, 'packet')} left out, whose numbers fit no packet around them`,
          );
        }
      },
    });
    const lane = { track, slots, missing: 0, followsOthers: false, markers: new Markers() };
    for (const part of plan.parts) this.laneOf.set(part, lane);
    return lane;
  }

  private use(packet: Packet, fit: Fit, lane: Lane, isStray: boolean): void {
    if (fit.spare > 0) {
      const tell = (n: number): string =>
        `${counted(n, 'payload')} longer than the frames call for, the first by ${counted(fit.spare, 'spare byte')}; those bytes are ignored`;
      this.plan.findings.count('spare-bytes', '', tell);
    }
    const { missing, followsOthers } = lane;
    const redundant = fit.reading.framing === 'rfc2198' ? blocksOf(packet, fit) : undefined;
    lane.missing = 0;
    lane.followsOthers = false;
    const isOnset = lane.markers.isOnset(packet);
    lane.slots.push({ packet, fit, isOnset, missing, followsOthers, isStray, isBlock: false, redundant });
  }

  private leave(packet: Packet, part: Part | undefined): void {
    const { findings, tracks } = this.plan;
    const { choice, other } = part ?? {};
    const { number, payloadType } = packet;
    this.ledger.leave(choice ? 'unreadable' : (other?.reason ?? 'keep-alive'));
    if (choice) {
      const example = `such as number ${number} of the capture, which is not ${describeReading(choice.reading)}`;
      findings.count('unreadable', 'packets', (n) => `${counted(n, 'packet')} could not be used, ${example}`);
    } else if (other?.reason === 'dtmf') this.noteEvent(packet);
    else if (other) {
      const what = `of payload type ${payloadType} ${tracks.length > 0 ? 'left out' : 'give no file'}: ${other.name}`;
      findings.count(other.reason, what, (n) => `${counted(n, 'packet')} ${what}`);
    }
  }

  /** The packets of one event share its timestamp. */
  private noteEvent({ payload, timestamp, time }: Packet): void {
    const { digit, ticks } = telephoneEvent(payload);
    const durationMs = Math.round((1000 * ticks) / this.clockRate);
    const last = this.dtmf.at(-1);
    if (last && timestamp === this.eventAt) last.durationMs = Math.max(last.durationMs, durationMs);
    else if (this.dtmf.length < MAX_LISTED) {
      this.dtmf.push({ time, digit, durationMs });
      this.eventAt = timestamp;
    }
  }
}

function usableFit({ payload }: Packet, { reading, segment }: Choice): Fit | undefined {
  const fit = fitOf(payload, reading);
  if (!fit || fit.count % reading.channels) return undefined;
  if (fit.spare === 0) return fit;
  const isHabit = segment.spare >= SPARE_SHARE * segment.fits;
  return fit.isClean && (isHabit || endsInZeros(payload, fit.spare)) ? fit : undefined;
}

/** The redundant blocks of a packet, as packets that only their timestamps can place. */
function blocksOf(packet: Packet, { reading }: Fit): Speech[] {
  return (redundantBlocks(packet.payload) ?? []).slice(0, -1).flatMap(({ age, payload }) => {
    const fit = fitOf(payload, { ...reading, framing: undefined });
    if (!fit || fit.spare > 0 || fit.count % reading.channels) return [];
    const own = { ...packet, timestamp: (packet.timestamp - age) >>> 0 };
    return {
      packet: own,
      fit,
      isOnset: false,
      missing: 0,
      followsOthers: false,
      isStray: true,
      isBlock: true,
      redundant: undefined,
    };
  });
}
