// What is told of a capture. Times are seconds since 1970, and durations are seconds.
import type { SlotStatus } from '../events.js';
import type { Reading } from './reading.js';

/** The kinds of {@link Finding}. docs/amr-captures.md explains each. */
export type FindingCode =
  | 'damaged-file'
  | 'unknown-link'
  | 'truncated'
  | 'esp'
  | 'rtp-over-tcp'
  | 'turn'
  | 'no-amr'
  | 'other-codec'
  | 'srtp'
  | 'iu-framing'
  | 'unproved'
  | 'ambiguous'
  | 'options'
  | 'sdp'
  | 'spare-bytes'
  | 'storage-frames'
  | 'padding'
  | 'reading-changes'
  | 'timestamps'
  | 'pause'
  | 'sequence'
  | 'replay'
  | 'shared-ssrc'
  | 'leg-loss'
  | 'late'
  | 'unreadable'
  | 'damaged-frames'
  | 'frame-type';

/** Something that is wrong with a capture, or that had to be assumed. */
export interface Finding {
  readonly code: FindingCode;
  /** An `error` says why there is no file where one was to be expected. */
  readonly level: 'warning' | 'error';
  /** In plain words. The wording may change. */
  readonly message: string;
}

/** Why a packet is in no file. docs/amr-captures.md explains each. */
export type Reason =
  | 'unknown-link'
  | 'not-ip'
  | 'fragment'
  | 'other-protocol'
  | 'truncated'
  | 'esp'
  | 'rtp-over-tcp'
  | 'turn'
  | 'sdp'
  | 'rtcp'
  | 'other-ssrc'
  | 'keep-alive'
  | 'dtmf'
  | 'other-codec'
  | 'srtp'
  | 'iu-framing'
  | 'unproved'
  | 'unreadable'
  | 'late'
  | 'misnumbered';

/** What became of some packets: `packets` is the sum of the rest. */
export interface Account {
  readonly packets: number;
  readonly used: number;
  /** Packets that came before, on any leg, and packets that only repeat frames that came. */
  readonly copies: number;
  readonly leftOut: Readonly<Partial<Record<Reason, number>>>;
}

/** Where and when packets were seen. Each end is an address and a port, as in a URL. */
export interface Route {
  readonly source: string;
  readonly destination: string;
  readonly start: number;
  readonly duration: number;
}

/** A stream on one pair of addresses, before it is merged with others. */
export interface LegReport extends Route {
  readonly packets: number;
  readonly copies: number;
  /** Sequence numbers that never came. */
  readonly lost: number;
  /** Packets that came after one with a higher number. */
  readonly reordered: number;
  /** The mean and the highest interarrival jitter (RFC 3550 section 6.4.1). Absent if the clock rate is not known. */
  readonly jitterMs?: number;
  readonly maxJitterMs?: number;
}

/** What a payload type of a stream holds. One that changes on the way is listed again. */
export interface PayloadReport {
  readonly payloadType: number;
  /** In words, such as "AMR-WB octet-aligned" or "Opus". */
  readonly codec: string;
  /** The `a=rtpmap` and `a=fmtp` values of the capture's session description. */
  readonly sdp?: string;
}

/** The frames of a stream that make one storage file, with the number of frames of each status. */
export interface TrackReport extends Reading, Readonly<Record<SlotStatus, number>> {
  /** The name of that file, which no other track has. */
  readonly name: string;
  readonly payloadTypes: readonly number[];
  /** When its first packet was captured. */
  readonly start: number;
  /** Its packets, not counting those that came before. */
  readonly packets: number;
  readonly frames: number;
  /** Frames that the sender or a CRC marks as damaged. */
  readonly damaged: number;
  /** The time in each frame type that occurs. `name` is the rate in kbit/s, "comfort noise" or "no data". */
  readonly modes: readonly { readonly type: number; readonly name: string; readonly seconds: number }[];
  /** The first 1,000 changes of the mode that is asked of the other side. Without `mode` there is no wish. */
  readonly modeRequests: readonly { readonly time: number; readonly mode?: number }[];
}

/** The RTP packets of one sender, AMR or not. Its route is that of its first leg, and its time that of all. */
export interface StreamReport extends Route, Account {
  /** Eight hex digits. Different streams may share it. */
  readonly ssrc: string;
  /** What most of its packets hold, in words. */
  readonly codec: string;
  readonly payloads: readonly PayloadReport[];
  readonly legs: readonly LegReport[];
  /** None if it holds no AMR, and more than one if its band, format or channels change. */
  readonly tracks: readonly TrackReport[];
  /** The first 1,000 telephone events (RFC 4733). */
  readonly dtmf: readonly { readonly time: number; readonly digit: string; readonly durationMs: number }[];
  readonly findings: readonly Finding[];
}

/** A whole capture. Its account includes those of its streams, and its findings are those of no one stream. */
export interface CaptureReport extends Account {
  /** In the order of their first packets. */
  readonly streams: readonly StreamReport[];
  readonly findings: readonly Finding[];
}
