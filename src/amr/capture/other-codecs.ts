// Names what is not AMR: by SDP, by a static payload type, or by the look of the packets.
import { readUint } from '../../core/bytes.js';
import { crc } from '../../fec/crc.js';
import { type Band, bytesFor, NARROWBAND, WIDEBAND } from '../frame-types.js';
import { sequenceDistance, timestampDistance } from '../rtp.js';
import type { Agreement } from './signalling.js';
import type { Packet } from './traffic.js';

/** What some packets hold in place of AMR that can be read. */
export interface OtherCodec {
  readonly reason: 'other-codec' | 'srtp' | 'iu-framing' | 'dtmf' | 'unproved';
  readonly name: string;
  readonly clockRate?: number;
}

/** Payload types below this are given to other codecs for good (RFC 3551 section 6). */
export const FIRST_FREE_TYPE = 35;
const STATIC_TYPES: Readonly<Record<number, string>> = {
  0: 'G.711 µ-law (PCMU)',
  3: 'GSM',
  4: 'G.723',
  8: 'G.711 A-law (PCMA)',
  9: 'G.722',
  13: 'comfort noise (CN)',
  15: 'G.728',
  18: 'G.729',
};
const DTMF: OtherCodec = { reason: 'dtmf', name: 'DTMF' };
const IU: OtherCodec = { reason: 'iu-framing', name: 'Iu framing (IuUP, 3GPP TS 25.415)' };
const OPUS: OtherCodec = { reason: 'other-codec', name: 'Opus', clockRate: 48000 };

/** The bytes in a frame of EVS's primary modes and of its comfort noise (3GPP TS 26.445 table A.4). */
const EVS_BYTES = [7, 18, 20, 24, 33, 41, 61, 80, 120, 160, 240, 320, 6];
/** The usual length of SRTP's authentication tag. */
const TAG_BYTES = 10;
const iuCrc = /* @__PURE__ */ crc({ width: 8, polynomial: 0x2f << 2 });

type Test = (payload: Uint8Array, ticks: number, before: Uint8Array) => boolean;

/** Each test gets a payload, and the step of the timestamp from the payload before it. The likeliest come first. */
const LOOKS: readonly (readonly [OtherCodec, Test])[] = [
  [IU, (payload, _, before) => payload[0] !== before[0] && hasIuHeader(payload)],
  [OPUS, (_, ticks, before) => ticks === opusTicks(before)],
  [
    { reason: 'other-codec', name: 'probably EVS', clockRate: 16000 },
    (payload, ticks) => ticks % 320 === 0 && hasEvsHeader(payload),
  ],
  ...[WIDEBAND, NARROWBAND].map((band): [OtherCodec, Test] => [
    { reason: 'srtp', name: `probably ${band.name} under SRTP`, clockRate: band.sampleRate },
    (payload, ticks, before) =>
      payload[0] !== before[0] && isOneFrame(ticks, band) && hasAmrLength(before.length - TAG_BYTES, band),
  ]),
  [
    { reason: 'other-codec', name: 'probably EVS', clockRate: 16000 },
    (_, ticks, { length }) => isOneFrame(ticks, WIDEBAND) && EVS_BYTES.includes(length),
  ],
];
const ENOUGH = 200;

/** What the packets of one payload type look like, if they are not AMR. */
export class Looks {
  /** A payload to show why a reading fails. */
  sample: Uint8Array | undefined;
  private previous: Packet | undefined;
  private packets = 0;
  private events = 0;
  private pairs = 0;
  private readonly votes = LOOKS.map(() => 0);

  add(packet: Packet): void {
    if (this.packets >= ENOUGH) return;
    const { previous } = this;
    const { payload } = packet;
    this.previous = packet;
    this.sample = payload;
    this.packets++;
    // RFC 4733 section 2.3, with its reserved bit.
    if (payload.length === 4 && (payload[1] & 0x40) === 0 && payload[0] <= 16) this.events++;
    if (!previous || sequenceDistance(packet.sequence, previous.sequence) !== 1) return;
    this.pairs++;
    const ticks = timestampDistance(packet.timestamp, previous.timestamp);
    for (const [i, [, test]] of LOOKS.entries()) if (test(payload, ticks, previous.payload)) this.votes[i]++;
  }

  /** What most packets look like. */
  get likeliest(): OtherCodec | undefined {
    if (this.events > this.packets / 2) return DTMF;
    return LOOKS.find((_, i) => this.votes[i] > 0.6 * this.pairs)?.[0];
  }

  get isOpus(): boolean {
    return this.likeliest === OPUS;
  }
}

/** Names packets that bear out no reading. Gives nothing where SDP says plain AMR, which they then contradict. */
export function otherCodec(payloadType: number, agreed: Agreement | undefined, looks: Looks): OtherCodec | undefined {
  const { likeliest } = looks;
  const { name, clockRate, secure } = agreed ?? {};
  const fixed = payloadType < FIRST_FREE_TYPE ? STATIC_TYPES[payloadType] : undefined;
  if (likeliest === IU || /iufp/i.test(name ?? '')) return IU;
  if (secure) return { reason: 'srtp', name: `${name ?? fixed ?? 'a codec'} under SRTP`, clockRate };
  if (name?.toLowerCase() === 'telephone-event') return DTMF;
  if (agreed?.isAmr) return undefined;
  if (name) return { reason: 'other-codec', name: fixed ?? (/^opus$/i.test(name) ? OPUS.name : name), clockRate };
  if (fixed) return { reason: 'other-codec', name: fixed, clockRate: 8000 };
  const unknown: OtherCodec = { reason: 'other-codec', name: 'an unknown codec, or encrypted data' };
  return payloadType < FIRST_FREE_TYPE ? unknown : (likeliest ?? unknown);
}

/** A telephone event of RFC 4733 section 2.3: its digit, and its duration so far in timestamp units. */
export function telephoneEvent(payload: Uint8Array): { digit: string; ticks: number } {
  return { digit: '0123456789*#ABCD'[payload[0]] ?? `event ${payload[0]}`, ticks: readUint(payload, 2, 2) || 0 };
}

/** The length of an Opus packet at 48 kHz, by its first byte (RFC 6716 section 3.1). */
function opusTicks([toc, count]: Uint8Array): number {
  const config = toc >> 3;
  const frame =
    config < 12 ? [480, 960, 1920, 2880][config & 3] : config < 16 ? 480 << (config & 1) : 120 << (config & 3);
  return frame * [1, 2, 2, count & 63][toc & 3] || Number.NaN;
}

/** A PDU of type 0 or 1, by its header's CRC. The first byte also counts frames, which tells it from zeros. */
function hasIuHeader(payload: Uint8Array): boolean {
  return payload.length > 3 && payload[0] >> 4 < 2 && iuCrc.compute(payload.subarray(0, 2)) === (payload[2] & 0xfc);
}

/** The header-full format, with a mode request or without. A payload may be padded to tell it from a compact one. */
function hasEvsHeader(payload: Uint8Array): boolean {
  const at = payload[0] >> 7;
  const padding = payload.length - at - 1 - EVS_BYTES[payload[at]];
  return padding >= 0 && padding <= 2;
}

/** The step after speech, or between frames of comfort noise. */
function isOneFrame(ticks: number, band: Band): boolean {
  return ticks === band.ticks || ticks === 8 * band.ticks;
}

/** Whether a payload of one frame has this length, in either packing. */
function hasAmrLength(length: number, { bits }: Band): boolean {
  return bits.some((size) => size && (bytesFor(10 + size) === length || 2 + bytesFor(size) === length));
}
