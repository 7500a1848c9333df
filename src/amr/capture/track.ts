// The frames of a track on their way out, and their statistics.
import { copyBytes } from '../../core/bytes.js';
import { counted } from '../../core/text.js';
import type { DepacketizerEvent, SlotFrame, SlotStatus } from '../events.js';
import { type Band, FRAME_MS, isSpeech, NO_DATA, noData } from '../frame-types.js';
import { isAllowed } from '../rfc4867/format.js';
import { timestampDistance } from '../rtp.js';
import { type Assembler, createAssembler } from './assembler.js';
import type { Findings } from './findings.js';
import type { Settings } from './options.js';
import type { TrackPlan } from './plan.js';
import { bandIn, rfcOptionsOf } from './reading.js';
import type { TrackReport } from './report.js';
import { tellJoined } from './slots.js';
import type { Slotted } from './speech.js';

/** Takes the frames of a track. */
export interface FrameSink {
  push(frame: SlotFrame): void;
  flush(): void;
}

/** Gives where the frames of a track go, as its first packet comes. */
export type OpenTrack = (track: TrackPlan) => FrameSink | undefined;

/** The most mode requests, or telephone events, in a report. */
export const MAX_LISTED = 1000;

/** One track in the second pass. */
export class Track {
  /** Its packets, not counting those that came before. */
  packets = 0;
  private readonly plan: TrackPlan;
  private readonly band: Band;
  private readonly settings: Settings;
  private readonly findings: Findings;
  private readonly sink: FrameSink | undefined;
  private readonly assembler: Assembler;
  private readonly counts: Record<SlotStatus, number> = { received: 0, recovered: 0, partial: 0, silent: 0, lost: 0 };
  private readonly types = new Array<number>(NO_DATA + 1).fill(0);
  private readonly modeRequests: { time: number; mode?: number }[] = [];
  /** Packets whose first frame has not come out, if anything is to be done then. */
  private readonly pending: Slotted[] = [];
  /** The last of those that stood in for a lost one. */
  private repeat: Slotted | undefined;
  private time = 0;
  private frames = 0;
  private damaged = 0;

  constructor(plan: TrackPlan, settings: Settings, findings: Findings, sink: FrameSink | undefined) {
    this.plan = plan;
    this.band = bandIn(plan.reading);
    this.settings = settings;
    this.findings = findings;
    this.sink = sink;
    this.assembler = createAssembler(plan, settings, (event) => this.take(event));
  }

  add(packet: Slotted): void {
    this.time = packet.speech.packet.time;
    if (packet.isRepeat || this.settings.onPacket) this.pending.push(packet);
    this.assembler.add(packet);
  }

  finish(): TrackReport {
    this.assembler.flush();
    this.sink?.flush();
    const { band, counts, frames, damaged, packets, modeRequests } = this;
    const { name, reading, parts } = this.plan;
    if (damaged > (counts.received + counts.recovered) / 2)
      this.findings.add('damaged-frames', `${damaged} of the frames in ${name} are marked as damaged`);
    const modes = this.types.flatMap((count, type) =>
      count > 0 ? { type, name: nameOfType(type, band), seconds: (count * FRAME_MS) / reading.channels / 1000 } : [],
    );
    const payloadTypes = [...new Set(parts.map(({ payloadType }) => payloadType))];
    const start = parts[0].time;
    return { name, payloadTypes, ...reading, start, packets, frames, ...counts, damaged, modes, modeRequests };
  }

  private take(found: DepacketizerEvent): void {
    const { findings, modeRequests, time } = this;
    if (found.event === 'frame') this.takeFrame(found);
    else if (found.event === 'restart') findings.count('pause', 'long', tellJoined);
    else if (found.event === 'mode-request') {
      const { mode } = found;
      if (modeRequests.length < MAX_LISTED) modeRequests.push(mode === undefined ? { time } : { time, mode });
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

  private takeFrame(found: DepacketizerEvent & { event: 'frame' }): void {
    const { pending, plan } = this;
    const slot = Math.floor(this.frames++ / plan.reading.channels);
    while (pending.length > 0 && this.since(pending[0], found.timestamp) >= 0) {
      const packet = pending.shift() as Slotted;
      if (packet.isRepeat) this.repeat = packet;
      this.tell(packet, slot - this.since(packet, found.timestamp));
    }
    let frame: SlotFrame = found;
    if (this.repeat && this.since(this.repeat, found.timestamp) >= this.repeat.end - this.repeat.slot)
      this.repeat = undefined;
    if (this.repeat && frame.status === 'received') frame = { ...frame, status: 'recovered' };
    if (!isAllowed(frame.type, this.band)) {
      frame = { ...noData(), status: frame.status === 'partial' ? 'lost' : frame.status };
      this.findings.count('frame-type', '', tellForbidden);
    }
    const { type, data, quality, status, known } = frame;
    this.counts[status]++;
    this.types[type]++;
    if (!quality && data.length > 0 && status !== 'partial') this.damaged++;
    this.sink?.push(frame);
    const { channel } = found;
    this.settings.onFrame?.({ track: plan.name, slot, channel, type, data, quality, status, ...(known && { known }) });
  }

  /** The slots from a packet's first to that of a frame. */
  private since({ slot }: Slotted, timestamp: number): number {
    return timestampDistance(timestamp, slot * this.band.ticks) / this.band.ticks;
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

function nameOfType(type: number, band: Band): string {
  const bits = band.bits[type] ?? 0;
  if (isSpeech(type, band)) return `${bits / FRAME_MS}`;
  return bits > 0 ? 'comfort noise' : type === NO_DATA ? 'no data' : 'speech lost';
}

function tellForbidden(count: number): string {
  return `${counted(count, 'frame')} of types 9 to 11 written as no data, since RFC 4867 section 5.3 forbids them in a file`;
}
