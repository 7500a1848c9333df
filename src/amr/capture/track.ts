// From the packets of a track, with their slots, to its frames. The depacketizer gets numbers that are known to be sound.
import { copyBytes, writeUint } from '../../core/bytes.js';
import { counted } from '../../core/text.js';
import type { Depacketizer } from '../depacketizer.js';
import * as draft from '../draft2000/depacketizer.js';
import type { DepacketizerEvent, SlotFrame, SlotStatus } from '../events.js';
import { type Band, FRAME_MS, NO_DATA, noData } from '../frame-types.js';
import * as rfc from '../rfc4867/depacketizer.js';
import { isAllowed } from '../rfc4867/format.js';
import { convertPayload } from '../rfc4867/payload.js';
import { timestampDistance } from '../rtp.js';
import { SEQUENCE_MEMORY } from '../sequencer.js';
import type { Findings } from './findings.js';
import type { Settings } from './options.js';
import type { TrackPlan } from './plan.js';
import { bandIn, matches, type Reading, rfcOptionsOf } from './reading.js';
import type { TrackReport } from './report.js';
import { tellJoined } from './slots.js';
import type { Slotted } from './speech.js';

/** Takes the frames of a track. */
export interface FrameSink {
  push(frame: SlotFrame): void;
  flush(): void;
}

/** With this many packets, the longest of them is taken as the longest that the sender makes. */
const ENOUGH_PACKETS = 20;
/** The most mode requests, or telephone events, in a report. */
export const MAX_LISTED = 1000;
const PAYLOAD_TYPE = 96;
const HEADER_BYTES = 12;

/** The frames of one track, and their statistics. */
export class Track {
  /** Its packets, not counting copies. */
  packets = 0;
  private readonly plan: TrackPlan;
  private readonly band: Band;
  private readonly settings: Settings;
  private readonly findings: Findings;
  private readonly sink: FrameSink | undefined;
  private readonly depacketizer: Depacketizer;
  private readonly counts: Record<SlotStatus, number> = { received: 0, recovered: 0, partial: 0, silent: 0, lost: 0 };
  private readonly types = new Array<number>(NO_DATA + 1).fill(0);
  private readonly modeRequests: { time: number; mode?: number }[] = [];
  /** Packets whose first frame has not come out, if anything is to be done then. */
  private readonly pending: Slotted[] = [];
  private last: Slotted | undefined;
  private repeat: Slotted | undefined;
  private sequence = 0;
  private frames = 0;
  private damaged = 0;

  constructor(plan: TrackPlan, settings: Settings, findings: Findings, sink: FrameSink | undefined) {
    const { reading, parts } = plan;
    const options = { payloadTypes: [PAYLOAD_TYPE], delayMs: settings.delayMs, maxPauseMs: settings.maxPauseMs };
    const most = parts.reduce((sum, { choice }) => Math.max(sum, choice?.segment.cadence?.mostFrames ?? 0), 0);
    const maxFramesPerPacket = parts.some(({ packets }) => packets >= ENOUGH_PACKETS) ? most : undefined;
    this.plan = plan;
    this.band = bandIn(reading);
    this.settings = settings;
    this.findings = findings;
    this.sink = sink;
    this.depacketizer =
      reading.format === 'rfc4867'
        ? rfc.createDepacketizer({ ...options, ...rfcOptionsOf(reading) })
        : draft.createDepacketizer({ ...options, redundancy: reading.redundancy, maxFramesPerPacket });
  }

  add(slotted: Slotted): void {
    const { speech, fit, slot, end } = slotted;
    const { last } = this;
    if (speech.followsOthers) this.send(last?.slot ?? slot, new Uint8Array());
    // A lost packet took at least a slot.
    const room = last && !fit.reading.interleaved ? end - last.end - 1 : speech.missing;
    this.sequence += Math.max(0, Math.min(speech.missing, room, SEQUENCE_MEMORY / 2));
    this.last = slotted;
    if (slotted.isRepeat || this.settings.onPacket) this.pending.push(slotted);
    this.send(slot, this.repacked(fit.payload, fit.reading));
  }

  finish(): TrackReport {
    this.take(this.depacketizer.flush());
    this.sink?.flush();
    const { plan, band, counts, frames, damaged, packets, modeRequests } = this;
    if (damaged > (counts.received + counts.recovered) / 2)
      this.findings.add('damaged-frames', `${damaged} of the frames in ${plan.name} are marked as damaged`);
    const nameOf = (type: number): string =>
      type < band.comfortNoise
        ? `${(band.bits[type] as number) / FRAME_MS}`
        : band.bits[type]
          ? 'comfort noise'
          : type === NO_DATA
            ? 'no data'
            : 'speech lost';
    const modes = this.types.flatMap((count, type) =>
      count > 0 ? { type, name: nameOf(type), seconds: (count * FRAME_MS) / plan.reading.channels / 1000 } : [],
    );
    const payloadTypes = [...new Set(plan.parts.map(({ payloadType }) => payloadType))];
    const start = plan.parts[0].time;
    return {
      name: plan.name,
      payloadTypes,
      ...plan.reading,
      start,
      packets,
      frames,
      ...counts,
      damaged,
      modes,
      modeRequests,
    };
  }

  /** A payload in the packing of its track. One that cannot be converted is left for the depacketizer to report. */
  private repacked(payload: Uint8Array, own: Reading): Uint8Array {
    const { reading } = this.plan;
    if (own === reading || matches(own, reading)) return payload;
    const converted = convertPayload(payload, rfcOptionsOf(own), rfcOptionsOf(reading));
    return converted.ok ? converted.value : payload;
  }

  private send(slot: number, payload: Uint8Array): void {
    const wire = new Uint8Array(HEADER_BYTES + payload.length);
    wire[0] = 0x80;
    wire[1] = PAYLOAD_TYPE;
    writeUint(wire, 2, 2, this.sequence++ & 0xffff);
    writeUint(wire, 4, 4, (slot * this.band.ticks) >>> 0);
    wire.set(payload, HEADER_BYTES);
    this.take(this.depacketizer.push(wire));
  }

  private take(events: readonly DepacketizerEvent[]): void {
    const { findings, modeRequests } = this;
    for (const found of events) {
      if (found.event === 'frame') this.takeFrame(found);
      else if (found.event === 'restart') findings.count('pause', 'long', tellJoined);
      else if (found.event === 'mode-request') {
        const time = this.last?.speech.packet.time ?? 0;
        if (modeRequests.length < MAX_LISTED)
          modeRequests.push(found.mode === undefined ? { time } : { time, mode: found.mode });
      } else if (found.event === 'error') {
        // The number in the message is not the sender's.
        const cause = found.error.message.replace(/^packet \d+: /, '');
        findings.count(
          'unreadable',
          'frames',
          (n) => `${counted(n, 'packet')} could not be used in full, such as: ${cause}`,
        );
      } else if (found.dropped) {
        findings.count(
          'late',
          'frames',
          (n) => `${counted(n, 'frame')} came too late; --delay waits longer`,
          found.dropped,
        );
      }
    }
  }

  private takeFrame(found: DepacketizerEvent & { event: 'frame' }): void {
    const { band, pending, plan } = this;
    const slot = Math.floor(this.frames++ / plan.reading.channels);
    const after = (packet: Slotted): number =>
      timestampDistance(found.timestamp, packet.slot * band.ticks) / band.ticks;
    while (pending.length > 0 && after(pending[0]) >= 0) {
      const packet = pending.shift() as Slotted;
      if (packet.isRepeat) this.repeat = packet;
      this.tell(packet, slot - after(packet));
    }
    let frame: SlotFrame = found;
    if (this.repeat && after(this.repeat) >= this.repeat.end - this.repeat.slot) this.repeat = undefined;
    if (this.repeat && frame.status === 'received') frame = { ...frame, status: 'recovered' };
    if (!isAllowed(frame.type, band)) {
      frame = { ...noData(), status: frame.status === 'partial' ? 'lost' : frame.status };
      const tell = (n: number): string =>
        `${counted(n, 'frame')} of types 9 to 11, which a storage file must not hold (RFC 4867 section 5.3), written as no data`;
      this.findings.count('frame-type', '', tell);
    }
    const { type, data, quality, status, known } = frame;
    this.counts[status]++;
    this.types[type]++;
    if (!quality && data.length > 0 && status !== 'partial') this.damaged++;
    this.sink?.push(frame);
    this.settings.onFrame?.({
      track: plan.name,
      slot,
      channel: found.channel,
      type,
      data,
      quality,
      status,
      ...(known && { known }),
    });
  }

  private tell({ speech, fit }: Slotted, slot: number): void {
    const { number, time, sequence, timestamp, payloadType, marker } = speech.packet;
    const { reading } = fit;
    const isRfc = reading.format === 'rfc4867';
    this.settings.onPacket?.({
      ...{ track: this.plan.name, number, time, sequence, timestamp, payloadType, marker },
      ...{ slot, slots: fit.count / reading.channels, stride: fit.packets, payload: copyBytes(fit.payload) },
      codec: isRfc ? 'amr.rfc4867.payload' : 'amr.draft2000.payload',
      options: isRfc ? rfcOptionsOf(reading) : { redundancy: reading.redundancy },
    });
  }
}
