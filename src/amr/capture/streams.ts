// Sorts the RTP packets of a capture into streams. One stream may be seen on several pairs of addresses.

import { CodecError } from '../../core/errors.js';
import type { Datagram, Endpoint } from '../../formats/udp.js';
import { clashesWithRtcp, fingerprintOf, type RtpPacket, sequenceDistance, timestampDistance } from '../rtp.js';
import { Survey } from './survey.js';

/** The most pairs of SSRC and addresses in a capture. */
const MAX_FLOWS = 50_000;
/** The most streams with one SSRC that a new pair of addresses is compared with. */
const MAX_RELATIVES = 64;
/** Packets remembered of each stream, to know their copies. */
const RECENT = 128;
/** On new addresses, a stream goes on if its numbers are within these of the last: 20 s of packets, 60 s of time. */
const NEAR_PACKETS = 1000;
const NEAR_TICKS = 60 * 16000;
/** Half a frame: DTMF packets count too, and take no time of their own. */
const LEAST_TICKS = 80;
/** Payload types below this are given to other codecs for good (RFC 3551). */
const FIRST_FREE_TYPE = 35;

/** An address and port as in a URL. */
export function endpointText({ address, port }: Endpoint): string {
  return address.includes(':') ? `[${address}]:${port}` : `${address}:${port}`;
}

/** The packets of one sender. */
export class Stream {
  readonly id: number;
  readonly ssrc: number;
  /** Where it was first seen. */
  readonly source: Endpoint;
  readonly destination: Endpoint;
  /** Its packets, not counting copies. */
  packets = 0;
  /** By payload type, for those that could be AMR. */
  readonly surveys = new Map<number, Survey>();
  /** Sequence number and fingerprint, at the number's remainder. */
  private readonly recent: (readonly [number, number] | undefined)[] = [];
  private last: RtpPacket;

  constructor(id: number, packet: RtpPacket, { source, destination }: Datagram) {
    this.id = id;
    this.ssrc = packet.ssrc;
    this.source = source;
    this.destination = destination;
    this.last = packet;
  }

  /** Gives false for a copy of a recent packet. */
  add(packet: RtpPacket): boolean {
    const { sequence, payloadType } = packet;
    const fingerprint = fingerprintOf(packet);
    if (this.recent[sequence % RECENT]?.[1] === fingerprint) return false;
    this.recent[sequence % RECENT] = [sequence, fingerprint];
    this.last = packet;
    this.packets++;
    if (payloadType < FIRST_FREE_TYPE || clashesWithRtcp(payloadType) || packet.payload.length === 0) return true;
    const survey = this.surveys.get(payloadType) ?? new Survey();
    this.surveys.set(payloadType, survey);
    survey.add(packet);
    return true;
  }

  /** Whether a packet with this SSRC on other addresses is a copy or a continuation, and not another sender's. */
  takes(packet: RtpPacket, { source, destination }: Datagram): boolean {
    const isReply =
      endpointText(source) === endpointText(this.destination) &&
      endpointText(destination) === endpointText(this.source);
    if (isReply) return false;
    const [sequence, fingerprint] = this.recent[packet.sequence % RECENT] ?? [];
    if (sequence === packet.sequence) return fingerprint === fingerprintOf(packet);
    const packets = sequenceDistance(packet.sequence, this.last.sequence);
    const ticks = timestampDistance(packet.timestamp, this.last.timestamp);
    if (packets <= -RECENT || packets > NEAR_PACKETS || Math.abs(ticks) > NEAR_TICKS) return false;
    // A relay that gives new sequence numbers shows in packets that took no time.
    return packets > 0 ? ticks >= packets * LEAST_TICKS : ticks <= packets * LEAST_TICKS;
  }
}

/** The streams of a capture, by SSRC and addresses. */
export class StreamIndex {
  private readonly byFlow = new Map<string, Stream>();
  private readonly bySsrc = new Map<number, Stream[]>();
  private count = 0;

  /** In the order of their first packets. */
  get streams(): Stream[] {
    return [...new Set(this.byFlow.values())];
  }

  streamOf(packet: RtpPacket, datagram: Datagram): Stream {
    const { source, destination } = datagram;
    const flow = `${packet.ssrc} ${source.address} ${source.port} ${destination.address} ${destination.port}`;
    const known = this.byFlow.get(flow);
    if (known) return known;
    if (this.byFlow.size >= MAX_FLOWS) this.dropStrays();
    const relatives = this.bySsrc.get(packet.ssrc) ?? [];
    const stream = relatives.find((each) => each.takes(packet, datagram)) ?? new Stream(this.count++, packet, datagram);
    if (!relatives.includes(stream)) this.bySsrc.set(packet.ssrc, [stream, ...relatives.slice(0, MAX_RELATIVES - 1)]);
    this.byFlow.set(flow, stream);
    return stream;
  }

  /** Encrypted traffic passes for RTP now and then, each time with a new SSRC. */
  private dropStrays(): void {
    for (const [flow, stream] of this.byFlow) if (stream.packets < 2) this.byFlow.delete(flow);
    for (const [ssrc, relatives] of this.bySsrc)
      if (relatives.every(({ packets }) => packets < 2)) this.bySsrc.delete(ssrc);
    if (this.byFlow.size > 0.8 * MAX_FLOWS) {
      throw new CodecError(
        'over-limit',
        `the capture has more than ${0.8 * MAX_FLOWS} RTP streams; choose one with --ssrc, or split the file`,
      );
    }
  }
}
