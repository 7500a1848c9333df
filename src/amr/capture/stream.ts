// The second pass over one stream: its legs are measured and merged, and its packets sorted and handed on.
import { counted } from '../../core/text.js';
import { FRAME_MS, NARROWBAND } from '../frame-types.js';
import { Ledger } from './findings.js';
import { clockRateOf, LegStatistics } from './leg-statistics.js';
import type { Leg } from './legs.js';
import { Numbering, type Sink } from './numbering.js';
import type { Settings } from './options.js';
import { codecOf, largestFirst, type Part, type StreamPlan } from './plan.js';
import { remarkOnChanges, remarkOnCopies, remarkOnNumbers } from './remarks.js';
import type { PayloadReport, StreamReport } from './report.js';
import { Router } from './router.js';
import { Sorter } from './sorter.js';
import type { OpenTrack } from './track.js';
import type { Packet } from './traffic.js';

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
    this.main = largestFirst(plan.parts).find(({ other }) => other?.reason !== 'dtmf') ?? plan.parts[0];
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
    if (tracks.length > 0) {
      const numbering = this.merged ?? statistics[0].numbering;
      remarkOnNumbers(numbering, plan.findings);
      remarkOnCopies(legs, this.ledger, numbering.lost, plan.findings);
      for (const types of plan.legs.values())
        for (const parts of types.values()) remarkOnChanges(parts, start, plan.findings);
    }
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
}
