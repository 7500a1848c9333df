// Tells RTP from everything else in a capture, and names what else there is.
import { copyBytes, readUint } from '../../core/bytes.js';
import type { CapturedPacket } from '../../formats/capture-source.js';
import { usesEspPort } from '../../formats/esp.js';
import { ESP, type IpPacket, Reassembler, TCP, UDP_HEADER_BYTES } from '../../formats/ip.js';
import { innermost, isUdp, udpLength } from '../../formats/tunnels.js';
import { decodeRtp, fingerprintOf, isRtcp, mayBeRtp, RTP_HEADER_BYTES, type RtpPacket } from '../rtp.js';
import type { Reason } from './report.js';
import { hasSdp, type Signalling } from './signalling.js';

/** An RTP packet of a capture. */
export interface Packet extends Pick<RtpPacket, 'marker' | 'payloadType' | 'sequence' | 'timestamp' | 'ssrc'> {
  readonly payload: Uint8Array;
  readonly fingerprint: number;
  readonly time: number;
  /** Its place in the capture, from 1. */
  readonly number: number;
}

const STUN_COOKIE = 0x2112a442;
/** The Send and Data indications of TURN (RFC 8656). */
const RELAYING = [0x0016, 0x0017];
/** The header of GTPv2-C has the shape of TURN's for a channel. */
const GTP_CONTROL_PORT = 2123;
const RTSP_MARK = 0x24;
const MAX_CONNECTIONS = 10_000;

/** Sorts the packets of one pass over a capture. */
export class Traffic {
  private packets = 0;
  readonly unknownLinks = new Set<number>();
  private readonly reassembler = new Reassembler();
  private readonly onRtp: (packet: Packet, carrier: IpPacket) => Reason | undefined;
  private readonly signalling: Signalling | undefined;
  /** The SSRC last seen in each TCP connection, or `true` once it has come twice in a row. */
  private readonly connections = new Map<string, number | true>();

  /** `carrier` is a view of the input, and not to be kept. */
  constructor(onRtp: (packet: Packet, carrier: IpPacket) => Reason | undefined, signalling?: Signalling) {
    this.onRtp = onRtp;
    this.signalling = signalling;
  }

  /** Gives the reason why a packet is in no stream. */
  add(captured: CapturedPacket): Reason | undefined {
    this.packets++;
    const ip = innermost(captured, this.reassembler);
    if (ip === 'unknown-link') this.unknownLinks.add(captured.linkType);
    if (typeof ip === 'string') return ip;
    if (isUdp(ip)) return this.addUdp(ip, captured.time);
    if (ip.protocol === TCP && ip.payload.length >= 20) return this.addTcp(ip);
    if (ip.truncated && ip.payload.length < UDP_HEADER_BYTES) return 'truncated';
    return ip.protocol === ESP ? 'esp' : 'other-protocol';
  }

  private addUdp(ip: IpPacket, time: number): Reason | undefined {
    const length = udpLength(ip);
    const wire = ip.payload.subarray(UDP_HEADER_BYTES, length);
    const isCut = length > ip.payload.length;
    if (isRtcp(wire) && isControl(wire, length - UDP_HEADER_BYTES) && !usesEspPort(ip.payload)) return 'rtcp';
    if (isCut && (wire.length < RTP_HEADER_BYTES || wire[0] >> 6 === 2)) return 'truncated';
    if (wire[0] >> 6 === 2) {
      const packet = packetOf(wire, time, this.packets);
      const reason = packet ? this.onRtp(packet, ip) : 'other-protocol';
      return reason === 'other-protocol' && usesEspPort(ip.payload) ? 'esp' : reason;
    }
    const isGtp = readUint(ip.payload, 0, 2) === GTP_CONTROL_PORT || readUint(ip.payload, 2, 2) === GTP_CONTROL_PORT;
    if (!isGtp && isRelayed(wire)) return 'turn';
    if (!hasSdp(wire)) return 'other-protocol';
    // A description that is cut short would say that options are off which it only lacks.
    if (!isCut) this.signalling?.addDatagram(wire, this.packets);
    return 'sdp';
  }

  private addTcp({ source, destination, payload: segment, truncated }: IpPacket): Reason {
    const data = segment.subarray(4 * (segment[12] >> 4));
    if (data.length === 0) return 'other-protocol';
    const key = String.fromCharCode(...source, ...destination, ...segment.subarray(0, 4));
    if (this.connections.get(key) === true) return 'rtp-over-tcp';
    // RTSP puts a mark and a channel before the length, and RFC 4571 nothing.
    const at = data[0] === RTSP_MARK ? 4 : 2;
    const end = at + readUint(data, at - 2, 2);
    if (end <= data.length && mayBeRtp(data.subarray(at, end))) {
      const ssrc = readUint(data, at + 8, 4);
      const isSure = this.connections.get(key) === ssrc || readUint(data, end + at + 8, 4) === ssrc;
      if (this.connections.size < MAX_CONNECTIONS || isSure) this.connections.set(key, isSure || ssrc);
      if (isSure || end === data.length) return 'rtp-over-tcp';
    }
    if (isRelayed(data)) return 'turn';
    if (!truncated) this.signalling?.addSegment(key, readUint(segment, 4, 4), data, this.packets);
    return hasSdp(data) ? 'sdp' : 'other-protocol';
  }
}

function packetOf(wire: Uint8Array, time: number, number: number): Packet | undefined {
  if (wire.length < RTP_HEADER_BYTES) return undefined;
  // `decodeRtp` would take the marker of payload types 64 to 95 for RTCP.
  const decoded = decodeRtp(isRtcp(wire) ? copyBytes(wire).fill(wire[1] & 0x7f, 1, 2) : wire);
  // SRTP encrypts the padding and puts a tag after it, so there the count cannot be read.
  if (!decoded.ok)
    return wire[0] & 0x20 ? packetOf(copyBytes(wire).fill(wire[0] & ~0x20, 0, 1), time, number) : undefined;
  const { payloadType, sequence, timestamp, ssrc, payload } = decoded.value;
  const fingerprint = fingerprintOf(decoded.value);
  return { marker: wire[1] >= 0x80, payloadType, sequence, timestamp, ssrc, payload, fingerprint, time, number };
}

/**
 * RTCP begins with a report, after which SRTCP is encrypted, or else its lengths add up (RFC 3550 appendix A.2). Other
 * such packets are RTP.
 */
function isControl(wire: Uint8Array, length: number): boolean {
  const words = readUint(wire, 2, 2);
  if (wire[1] === 200 || wire[1] === 201) return words > 0 && 4 + 4 * words <= length;
  let at = 0;
  while (wire[at] >> 6 === 2 && wire[at + 1] >= 192 && wire[at + 1] <= 223) at += 4 + 4 * readUint(wire, at + 2, 2);
  return at === wire.length;
}

/** Whether TURN carries something here: RTP in a channel, or anything in an indication. */
function isRelayed(wire: Uint8Array): boolean {
  const slack = wire.length - 4 - readUint(wire, 2, 2);
  if (wire[0] >> 6 === 1) return slack >= 0 && slack < 4 && wire[4] >> 6 === 2;
  return RELAYING.includes(readUint(wire, 0, 2)) && readUint(wire, 4, 4) === STUN_COOKIE;
}
