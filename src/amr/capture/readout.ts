// The second pass over a capture: each packet is read in the light of the evidence, and accounted for.
import { hexDigits } from '../../core/hex.js';
import { counted } from '../../core/text.js';
import type { CapturedPacket } from '../../formats/capture-source.js';
import type { IpPacket } from '../../formats/ip.js';
import type { Evidence } from './evidence.js';
import { Findings, Ledger } from './findings.js';
import type { Leg } from './legs.js';
import type { StreamPlan } from './plan.js';
import type { CaptureReport, Reason, StreamReport } from './report.js';
import { Stream } from './stream.js';
import type { OpenTrack } from './track.js';
import { type Packet, Traffic } from './traffic.js';

/** A stream takes memory, and a file, only from its first packet to its last, which is number `end`. */
interface Job {
  readonly plan: StreamPlan;
  readonly end: number;
  stream?: Stream;
  report?: StreamReport;
}

/** The reasons for which a call may be missing. */
const HIDING = [
  ['truncated', "cut short by the capture's snap length, and counted as lost"],
  ['esp', 'of encrypted ESP (IPsec) left out, which may hold a call'],
  ['rtp-over-tcp', 'of RTP over TCP (RTSP interleaving or RFC 4571) left out, since that is not read'],
  ['turn', 'relayed through TURN left out, since that is not read'],
] as const;

/** Takes the same packets as the evidence did. */
export class Readout {
  readonly findings = new Findings();
  readonly ledger = new Ledger();
  private readonly evidence: Evidence;
  private readonly open: OpenTrack;
  private readonly jobs: Job[];
  private readonly byLeg = new Map<Leg, Job>();
  private readonly traffic = new Traffic((packet, carrier) => this.addRtp(packet, carrier));

  constructor(evidence: Evidence, plans: readonly StreamPlan[], open: OpenTrack) {
    this.evidence = evidence;
    this.open = open;
    this.jobs = plans.map((plan) => ({
      plan,
      end: [...plan.legs.keys()].reduce((end, { last }) => Math.max(end, last.number), 0),
    }));
    for (const job of this.jobs) for (const leg of job.plan.legs.keys()) this.byLeg.set(leg, job);
  }

  add(captured: CapturedPacket): void {
    const reason = this.traffic.add(captured);
    this.ledger.packets++;
    if (reason) this.ledger.leave(reason);
  }

  finish(): CaptureReport {
    const { findings, ledger } = this;
    const streams = this.jobs.flatMap(({ report, stream }) => report ?? stream?.finish() ?? []);
    for (const stream of streams) ledger.include(stream);
    for (const [reason, words] of HIDING) {
      const count = ledger.leftOut[reason];
      if (count) findings.add(reason, `${counted(count, 'packet')} ${words}`);
    }
    const links = [...this.traffic.unknownLinks].join(', ');
    if (links) findings.add('unknown-link', `packets of link type ${links} cannot be read`);
    if (streams.every(({ tracks }) => tracks.length === 0))
      findings.add('no-amr', nothingFound(streams, this.evidence.settings.ssrc), 'error');
    return { ...ledger, streams, findings: findings.list() };
  }

  private addRtp(packet: Packet, carrier: IpPacket): Reason | undefined {
    const { settings, legs } = this.evidence;
    if (packet.ssrc !== (settings.ssrc ?? packet.ssrc)) return 'other-ssrc';
    const leg = legs.find(packet, carrier);
    const job = leg && packet.number >= leg.first.number ? this.byLeg.get(leg) : undefined;
    if (!leg || !job || job.report) return 'other-protocol';
    job.stream ??= new Stream(job.plan, settings, this.open);
    job.stream.add(packet, leg);
    if (packet.number === job.end) [job.report, job.stream] = [job.stream.finish(), undefined];
    return undefined;
  }
}

function nothingFound(streams: readonly StreamReport[], ssrc: number | undefined): string {
  if (streams.length === 0)
    return `it has no RTP stream${ssrc === undefined ? '' : ` with SSRC 0x${hexDigits(ssrc, 8)}`} that can be read`;
  const codecs = [...new Set(streams.map(({ codec }) => codec))];
  return `it has no AMR that can be read, only ${counted(streams.length, 'RTP stream')}: ${codecs.slice(0, 8).join('; ')}`;
}
