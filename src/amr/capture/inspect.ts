// The two passes over a capture. The first gathers evidence, and the second reads each packet in the light of it.
import { CodecError } from '../../core/errors.js';
import { hexDigits } from '../../core/hex.js';
import { ok, type Result } from '../../core/result.js';
import { counted } from '../../core/text.js';
import { Evidence } from './evidence.js';
import { Findings, Ledger } from './findings.js';
import { type CaptureInput, readPackets } from './input.js';
import type { Leg } from './legs.js';
import { type InspectOptions, type Settings, settingsOf } from './options.js';
import { planStreams, type StreamPlan, type TrackPlan } from './plan.js';
import type { CaptureReport, StreamReport } from './report.js';
import { Stream } from './stream.js';
import type { FrameSink } from './track.js';
import { Traffic } from './traffic.js';

/** Is told which tracks there are before the second pass, and gives what opens each. */
export type Prepare = (plans: readonly StreamPlan[]) => Promise<(track: TrackPlan) => FrameSink | undefined>;

/** The reasons for which a call may be missing. */
const HIDING = {
  truncated: "cut short by the capture's snap length, which count as lost",
  esp: 'of encrypted ESP (IPsec), which may hold a call, left out',
  'rtp-over-tcp': 'of RTP over TCP (RTSP interleaving or RFC 4571), which is not read, left out',
  turn: 'relayed through TURN, which is not read, left out',
} as const;

/**
 * Works out the RTP streams of a capture, what each holds, and what is wrong with it. It fails only for a file that
 * cannot be read at all, and throws for bad options.
 */
export async function inspectCapture(
  capture: CaptureInput,
  options: InspectOptions = {},
): Promise<Result<CaptureReport>> {
  return readCapture(capture, settingsOf(options), async () => () => undefined);
}

/** {@link inspectCapture}, with somewhere for the frames to go. */
export async function readCapture(
  capture: CaptureInput,
  settings: Settings,
  prepare: Prepare,
): Promise<Result<CaptureReport>> {
  const { ssrc, onProgress } = settings;
  const evidence = new Evidence(settings);
  const first = new Traffic((packet, carrier) => {
    if (packet.ssrc === (ssrc ?? packet.ssrc)) evidence.add(packet, carrier);
    return undefined;
  }, evidence.signalling);
  const findings = new Findings();
  try {
    const visit: Parameters<typeof readPackets>[1] = (captured) => {
      first.add(captured);
      return true;
    };
    for (const fault of await readPackets(capture, visit, (done) => onProgress?.(done / 2)))
      findings.add('damaged-file', fault);
  } catch (error) {
    if (error instanceof CodecError && error.code !== 'bad-value') return { ok: false, error };
    throw error;
  }

  const plans = planStreams(evidence);
  const jobs = new Jobs(plans, settings, await prepare(plans));
  const ledger = new Ledger();
  const second = new Traffic((packet, carrier) => {
    if (packet.ssrc !== (ssrc ?? packet.ssrc)) return 'other-ssrc';
    const leg = evidence.legs.find(packet, carrier);
    return leg && packet.number >= leg.first.number && jobs.add(packet, leg) ? undefined : 'other-protocol';
  });
  // A file that is still being written is read only as far as the first time.
  const visit: Parameters<typeof readPackets>[1] = (captured) => {
    const reason = second.add(captured);
    if (reason) ledger.leave(reason);
    return ++ledger.packets < first.packets;
  };
  if (first.packets > 0) await readPackets(capture, visit, (done) => onProgress?.(0.5 + done / 2));
  if (ledger.packets < first.packets)
    findings.add('damaged-file', `only ${ledger.packets} of its ${first.packets} packets could be read a second time`);
  const streams = jobs.finish();
  for (const stream of streams) ledger.include(stream);

  for (const [reason, words] of Object.entries(HIDING) as [keyof typeof HIDING, string][]) {
    const count = ledger.leftOut[reason];
    if (count) findings.add(reason, `${counted(count, 'packet')} ${words}`);
  }
  if (first.unknownLinks.size > 0)
    findings.add('unknown-link', `packets of link type ${[...first.unknownLinks].join(', ')} cannot be read`);
  if (streams.every(({ tracks }) => tracks.length === 0)) findings.add('no-amr', nothingFound(streams, ssrc), 'error');
  return ok({ ...ledger, streams, findings: findings.list() });
}

function nothingFound(streams: readonly StreamReport[], ssrc: number | undefined): string {
  if (streams.length === 0)
    return `it has no RTP stream${ssrc === undefined ? '' : ` with SSRC 0x${hexDigits(ssrc, 8)}`} that can be read`;
  const codecs = [...new Set(streams.map(({ codec }) => codec))];
  return `it has no AMR that can be read, only ${counted(streams.length, 'RTP stream')}: ${codecs.slice(0, 8).join('; ')}`;
}

/** A stream takes memory, and a file, only from its first packet to its last. */
class Jobs {
  private readonly all: { plan: StreamPlan; end: number; stream?: Stream; report?: StreamReport }[];
  private readonly byLeg = new Map<Leg, Jobs['all'][0]>();
  private readonly begin: (plan: StreamPlan) => Stream;

  constructor(plans: readonly StreamPlan[], settings: Settings, open: Awaited<ReturnType<Prepare>>) {
    this.all = plans.map((plan) => ({
      plan,
      end: [...plan.legs.keys()].reduce((end, { last }) => Math.max(end, last.number), 0),
    }));
    for (const job of this.all) for (const leg of job.plan.legs.keys()) this.byLeg.set(leg, job);
    this.begin = (plan) => new Stream(plan, settings, open);
  }

  /** Gives false if the leg is in no stream. */
  add(...[packet, leg]: Parameters<Stream['add']>): boolean {
    const job = this.byLeg.get(leg);
    if (!job || job.report) return false;
    job.stream ??= this.begin(job.plan);
    job.stream.add(packet, leg);
    if (packet.number === job.end) [job.report, job.stream] = [job.stream.finish(), undefined];
    return true;
  }

  finish(): StreamReport[] {
    return this.all.flatMap(({ report, stream }) => report ?? stream?.finish() ?? []);
  }
}
