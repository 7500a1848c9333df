// The second pass over one stream: its legs are measured and merged, and its packets sorted and handed on.
import { counted } from '../../core/text.js';
import { FRAME_MS, NARROWBAND } from '../frame-types.js';
import { Ledger, secondsText } from './findings.js';
import { clockRateOf, LegStatistics } from './leg-statistics.js';
import type { Leg } from './legs.js';
import { Numbering, REPLAY, type Sink } from './numbering.js';
import type { Settings } from './options.js';
import type { Part, StreamPlan } from './plan.js';
import { describeReading } from './reading.js';
import type { LegReport, PayloadReport, StreamReport } from './report.js';
import { Router } from './router.js';
import { Sorter } from './sorter.js';
import type { OpenTrack } from './track.js';
import type { Packet } from './traffic.js';

/** A leg that loses this share of its packets beyond what the stream does is told of. */
const HIDDEN_LOSS = 0.05;
/** So many packets with wild numbers are no accident. */
const MANY_STRAYS = 20;

/** A stream from its first packet to its last. */
export class Stream {
  private readonly plan: StreamPlan;
  private readonly ledger = new Ledger();
  private readonly main: Part | undefined;
  private readonly legs = new Map<Leg, LegStatistics>();
  /** Of all legs together. A single leg's own serves for both. */
  private readonly merged: Numbering | undefined;
  private readonly sorter: Sorter<{ packet: Packet; leg: Leg; isStray: boolean }>;
  private readonly router: Router;

  constructor(plan: StreamPlan, settings: Settings, open: OpenTrack) {
    const { ledger } = this;
    const sink: Sink = (packet, leg, place) => {
      const isStray = place === 'stray';
      if (place === 'copy') ledger.copies++;
      else if (!this.sorter.push({ packet, leg, isStray }, isStray ? undefined : place)) {
        ledger.leave('late');
        plan.findings.count('late', 'packets', (n) => `${counted(n, 'packet')} came too late; --delay waits longer`);
      }
    };
    const isMerged = plan.legs.size > 1;
    let packets = 0;
    for (const [leg, types] of plan.legs) {
      this.legs.set(leg, new LegStatistics(leg, [...types.values()].flat(), isMerged ? undefined : sink));
      packets += leg.packets;
    }
    this.plan = plan;
    this.main =
      plan.parts.toSorted((a, b) => b.packets - a.packets).find(({ other }) => other?.reason !== 'dtmf') ??
      plan.parts[0];
    this.merged = isMerged ? new Numbering(packets, sink) : undefined;
    this.router = new Router(
      plan,
      ledger,
      (this.main && clockRateOf(this.main)) ?? NARROWBAND.sampleRate,
      settings,
      open,
    );
    this.sorter = new Sorter(Math.floor(settings.delayMs / FRAME_MS), ({ packet, leg, isStray }, missing) =>
      this.router.add(packet, leg, missing, isStray),
    );
  }

  add(packet: Packet, leg: Leg): void {
    this.ledger.packets++;
    this.legs.get(leg)?.numbering.push(packet, leg);
    this.merged?.push(packet, leg);
  }

  finish(): StreamReport {
    const { plan, main } = this;
    const statistics = [...this.legs.values()];
    for (const { numbering } of statistics) numbering.flush();
    this.merged?.flush();
    this.sorter.flush();
    const tracks = this.router.finish();
    const legs = statistics.map((each) => each.report());
    const start = legs.reduce((least, leg) => Math.min(least, leg.start), Infinity);
    const end = legs.reduce((most, leg) => Math.max(most, leg.start - start + leg.duration), 0);
    if (tracks.length > 0) this.remark(this.merged ?? statistics[0].numbering, legs, start);
    const payloads = plan.parts.map(
      (part): PayloadReport => ({
        payloadType: part.payloadType,
        codec: codecOf(part),
        ...(part.agreed?.text && { sdp: part.agreed.text }),
      }),
    );
    return {
      ...{ ssrc: plan.ssrc, source: legs[0].source, destination: legs[0].destination, start },
      ...{ duration: Math.round(1e6 * end) / 1e6, codec: main ? codecOf(main) : 'empty packets', ...this.ledger },
      payloads: [...new Map(payloads.map((each) => [JSON.stringify(each), each])).values()],
      ...{ legs, tracks, dtmf: this.router.dtmf, findings: plan.findings.list() },
    };
  }

  /** What shows only in the whole stream. */
  private remark(
    { restarts, replays, unsorted, strays, lost }: Numbering,
    legs: readonly LegReport[],
    start: number,
  ): void {
    const { findings } = this.plan;
    if (restarts > 0) findings.add('sequence', `its sequence numbers jump or restart ${counted(restarts, 'time')}`);
    if (unsorted > 0) {
      const what = `its sequence numbers and the capture's clock go back ${counted(unsorted, 'time')}`;
      findings.add('sequence', `${what}, as where captures are joined out of order; reordercap sorts a file`);
    }
    if (strays >= MANY_STRAYS) {
      const what = `${strays} packets among the others have numbers of their own`;
      findings.add('shared-ssrc', `${what}, as from a second sender with this SSRC; one file cannot hold both`);
    }
    if (replays > 0) {
      const what = `it is replayed with the same sequence numbers and timestamps ${counted(replays, 'time')}`;
      findings.add('replay', `${what}; each round is kept`);
    }
    const ownCopies = legs.reduce((sum, { copies }) => sum + copies, 0);
    const { used } = this.ledger;
    if (used < REPLAY && ownCopies >= 2 * used * legs.length)
      findings.add('replay', `the same ${counted(used, 'packet')} came again and again, but only one round is kept`);
    for (const leg of legs) {
      const sent = leg.packets - leg.copies + leg.lost;
      // A leg that a stream has left for a while has gaps too, but then no leg carries copies of another.
      if (leg.lost - lost < Math.max(2, HIDDEN_LOSS * sent) || this.ledger.copies <= ownCopies) continue;
      const share = Math.round((100 * leg.lost) / sent);
      findings.add(
        'leg-loss',
        `the leg from ${leg.source} to ${leg.destination} lost ${share}% of its packets, which another leg makes up for`,
      );
    }
    for (const parts of [...this.plan.legs.values()].flatMap((types) => [...types.values()])) {
      const names = parts.flatMap((part) => (part.choice ? { ...part, name: codecOf(part) } : []));
      const changes = names.filter((part, i) => i > 0 && part.name !== names[i - 1].name);
      if (changes.length === 0) continue;
      const [{ payloadType, name, time }] = changes;
      const first = `from ${names[0].name} to ${name} after ${secondsText(time - start)}`;
      findings.add(
        'reading-changes',
        `payload type ${payloadType} changes ${changes.length > 1 ? `${changes.length} times, first ` : ''}${first}`,
      );
    }
  }
}

function codecOf({ choice, other }: Part): string {
  return choice ? describeReading(choice.reading) : (other?.name ?? '');
}
