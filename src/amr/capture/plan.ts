// Between the passes: decides what each packet of each stream is, and which files there will be.
import { hexDigits } from '../../core/hex.js';
import { counted } from '../../core/text.js';
import { decodePayload } from '../rfc4867/payload.js';
import type { Evidence, TypeEvidence } from './evidence.js';
import { Findings } from './findings.js';
import { fitOf } from './fit.js';
import { endpointText, type Leg } from './legs.js';
import { FIRST_FREE_TYPE, type OtherCodec, otherCodec } from './other-codecs.js';
import { type Choice, doubtOnChannels, judge, refusalOf, type Verdict } from './proof.js';
import { describeReading, matches, matchesLayout, type Reading, rfcOptionsOf } from './reading.js';
import type { Agreement } from './signalling.js';
import type { Stretch } from './survey.js';

/** The packets of a stream that go to one file. */
export interface TrackPlan {
  readonly name: string;
  /** That of its first part. Others may differ in their packing and framing. */
  readonly reading: Reading;
  readonly parts: Part[];
}

/** The packets of one payload type of one leg, from the capture's packet `number` until the next part. */
export interface Part {
  readonly payloadType: number;
  readonly number: number;
  readonly time: number;
  readonly packets: number;
  readonly agreed: Agreement | undefined;
  /** Either it is AMR, or it is something else. */
  readonly choice?: Choice;
  readonly other?: OtherCodec;
}

/** What will become of a stream. */
export interface StreamPlan {
  readonly ssrc: string;
  /** The parts of each leg, by payload type. */
  readonly legs: ReadonlyMap<Leg, ReadonlyMap<number, readonly Part[]>>;
  /** All of those, in order of time. */
  readonly parts: readonly Part[];
  readonly tracks: readonly TrackPlan[];
  readonly findings: Findings;
}

/** Plans every stream. Traffic that only passes for RTP is in none. */
export function planStreams(evidence: Evidence): StreamPlan[] {
  const all = evidence.legs.streams();
  const names = new Map<string, number>();
  const senders = new Map<string, Leg>();
  return all.flatMap((legs) => {
    if (legs.length === 1 && legs[0].packets === 1 && all.length > 1) return [];
    const findings = new Findings();
    const judged = legs.map((leg) => [...evidence.typesOf(leg).values()].map((type) => judgeType(evidence, leg, type)));
    unite(judged.map((types) => types.flat()));
    const proved = judged.flat(2).flatMap(({ verdict }) => (verdict?.kind === 'proved' ? verdict.reading : []));
    const byLeg = judged.map((types) =>
      types.map((each) => each.map((part) => settle(part, proved, all.length, findings))),
    );
    const parts = byLeg.flat(2).sort((a, b) => a.number - b.number);
    const isAmr = judged.flat(2).some(({ verdict }) => verdict && verdict.kind !== 'short');
    if (!isAmr && !parts.some(({ choice, agreed }) => choice ?? agreed) && !legs.some(({ isRtp }) => isRtp)) return [];

    const ssrc = hexDigits(legs[0].first.ssrc, 8);
    const tracks = tracksOf(parts, (reading) => uniqueName(ssrc, reading.band === 'wide' ? '.awb' : '.amr', names));
    const earlier = tracks.length > 0 ? senders.get(ssrc) : undefined;
    if (tracks.length > 0 && !earlier) senders.set(ssrc, legs[0]);
    if (earlier && !earlier.answers(legs[0])) {
      const sender = endpointText(earlier.source);
      findings.add(
        'shared-ssrc',
        `the stream from ${sender} has this SSRC too, but other packets, so they are kept apart`,
      );
    }
    const typesOf = (i: number): Map<number, Part[]> => new Map(byLeg[i].map((each) => [each[0].payloadType, each]));
    return { ssrc, legs: new Map(legs.map((leg, i) => [leg, typesOf(i)])), parts, tracks, findings };
  });
}

/** By their number of packets. */
export function largestFirst<T extends Part>(parts: readonly T[]): T[] {
  return parts.toSorted((a, b) => b.packets - a.packets);
}

/** What a part holds, in words. */
export function codecOf({ choice, other }: Part): string {
  return choice ? describeReading(choice.reading) : (other?.name ?? '');
}

/** A second file with one stem and extension gets a number. */
export function uniqueName(stem: string, extension: string, used: Map<string, number>): string {
  const count = (used.get(stem + extension) ?? 0) + 1;
  used.set(stem + extension, count);
  return `${stem}${count > 1 ? `-${count}` : ''}${extension}`;
}

/** A part before the rest of its stream is known. */
interface Judged extends Part {
  readonly type: TypeEvidence;
  verdict?: Verdict;
  /** What it would be with no options. */
  readonly free?: Verdict;
}

function judgeType(evidence: Evidence, leg: Leg, type: TypeEvidence): Judged[] {
  const { payloadType } = type.first;
  const agreedAt = (number: number): Agreement | undefined => evidence.agreementFor(leg, payloadType, number);
  const verdictOn = (stretch: Stretch, wanted: Partial<Reading>): Verdict | undefined => {
    const agreed = agreedAt(stretch.candidates[0].number);
    const isDisputed =
      type.looks.isOpus ||
      (agreed?.name === undefined ? payloadType < FIRST_FREE_TYPE && !type.wanted.band : !agreed.isAmr);
    return judge(stretch, { wanted, signalled: agreed?.reading, isDisputed });
  };
  const free = type.free?.stretches().filter((stretch) => stretch.candidates[0].reading);
  return (type.survey?.stretches() ?? [undefined]).map((stretch): Judged => {
    const { number, time } = stretch?.candidates[0] ?? type.first;
    const unbound = free?.findLast(({ candidates }) => candidates[0].number <= number) ?? free?.[0];
    return {
      ...{ type, payloadType, number, time, packets: stretch?.packets ?? type.packets, agreed: agreedAt(number) },
      verdict: stretch && verdictOn(stretch, type.wanted),
      free: unbound && verdictOn(unbound, {}),
    };
  });
}

/** Legs carry the same packets, so where they differ on the channels, the one with the most packets is followed. */
function unite(legs: readonly (readonly Judged[])[]): void {
  const all = legs.length > 1 ? largestFirst(legs.flat()) : [];
  for (const parts of legs) {
    for (const part of parts) {
      const layout = { ...part.verdict?.reading, redundancy: undefined };
      const isPeer = ({ payloadType, verdict }: Judged): boolean =>
        payloadType === part.payloadType &&
        verdict?.kind === 'proved' &&
        verdict.reading.framing === layout.framing &&
        matchesLayout(verdict.reading, layout);
      const best = part.verdict && all.find(isPeer);
      if (best && !parts.includes(best)) part.verdict = best.verdict;
    }
  }
}

/** `proved` has the readings that are proved anywhere in the stream, and `streams` counts those of the capture. */
function settle(judged: Judged, proved: readonly Reading[], streams: number, findings: Findings): Part {
  const { type, verdict, free, ...part } = judged;
  const { agreed, payloadType } = part;
  const refused = (reading: Reading): Part => ({
    ...part,
    other: { reason: 'unproved', name: `perhaps ${describeReading(reading)}` },
  });
  const better =
    free?.kind === 'proved' && !matches(free.reading, type.wanted) ? describeReading(free.reading) : undefined;
  if (!verdict && free && better) {
    findings.add('options', `it does not fit the options given, but reads as ${better}`, 'error');
    return refused(free.reading);
  }
  if (!verdict) {
    const other = otherCodec(payloadType, agreed, type.looks);
    if (other) return { ...part, other };
    findings.add('sdp', `SDP says ${agreed?.text} for payload type ${payloadType}, but ${objection(type, agreed)}`);
    return { ...part, other: type.looks.likeliest ?? { reason: 'unproved', name: 'not the AMR that SDP says' } };
  }

  const { kind, reading } = verdict;
  const isKnown =
    kind !== 'ambiguous' && proved.some((each) => matches(each, reading) && each.framing === reading.framing);
  if (!isKnown && !(kind === 'short' && streams === 1 && proved.length === 0)) {
    findings.add(
      kind === 'ambiguous' ? kind : 'unproved',
      refusalOf(verdict, proved.length === 0),
      kind === 'ambiguous' ? 'error' : 'warning',
    );
    return refused(reading);
  }
  const name = describeReading(reading);
  if (!isKnown) findings.add('unproved', `${counted(part.packets, 'packet')} cannot prove ${name}, which is assumed`);
  else if (better) findings.add('options', `it is read as the options say, but fits ${better} better`);
  remark(verdict, part, type.wanted, findings);
  return { ...part, choice: verdict };
}

/** Tells what is odd about packets that are used all the same. */
function remark(choice: Choice, part: Part, wanted: Partial<Reading>, findings: Findings): void {
  const { agreed, payloadType } = part;
  const { reading, segment } = choice;
  const { fits, clean } = segment;
  const name = describeReading(reading);
  const isAgreed = agreed?.reading !== undefined && matches(reading, agreed.reading);
  if (reading.framing === 'storage')
    findings.add('storage-frames', 'its payloads are storage frames, as in a file, and lack the header of RFC 4867');
  else if (agreed?.secure) findings.add('sdp', `SDP says SRTP, but the packets are ${name} in the clear`);
  else if (agreed?.text && !isAgreed) {
    const said = agreed.reading ? describeReading(agreed.reading) : agreed.text;
    findings.add('sdp', `SDP says ${said} for payload type ${payloadType}, but the packets are ${name}`);
  } else if (!isAgreed && payloadType < FIRST_FREE_TYPE && !wanted.band)
    findings.add('sdp', `payload type ${payloadType} stands for another codec, but the packets are ${name}`);
  if (clean < fits / 2)
    findings.add(
      'padding',
      `as ${name}, its padding, reserved bits or mode requests are not legal; the speech may be damaged or encrypted`,
    );
  const isGiven = isAgreed || wanted.channels !== undefined || part.packets === 1;
  const doubt = isGiven ? undefined : doubtOnChannels(choice);
  if (doubt) findings.add('unproved', `it is read as ${counted(reading.channels, 'channel')}, ${doubt}`);
}

/** Why the payloads are not what SDP says. */
function objection({ looks: { sample } }: TypeEvidence, agreed: Agreement | undefined): string {
  const general = 'the packets do not bear that out';
  if (!sample || !agreed?.reading) return general;
  if (fitOf(sample, agreed.reading)?.failsCrc) return 'the CRCs fail';
  const decoded = decodePayload(sample, rfcOptionsOf(agreed.reading));
  return decoded.ok || agreed.reading.framing ? general : `${general}: in one, ${decoded.error.message}`;
}

/** A new offer in mid-call may change the packing, and payloads convert from one packing to another. */
function tracksOf(parts: readonly Part[], nameFor: (reading: Reading) => string): TrackPlan[] {
  const tracks: TrackPlan[] = [];
  for (const part of parts) {
    if (!part.choice) continue;
    const { reading } = part.choice;
    const { format, band, redundancy, interleaved, channels } = reading;
    const track = tracks.find((each) => matches(each.reading, { format, band, redundancy, interleaved, channels }));
    if (track) track.parts.push(part);
    else tracks.push({ name: nameFor(reading), reading, parts: [part] });
  }
  return tracks;
}
