// From a captured frame to the IP packet inside all of its tunnels.
import { readUint } from '../core/bytes.js';
import type { CapturedPacket } from './capture-source.js';
import { espIn, openEsp } from './esp.js';
import { IP_IN_IP, type IpPacket, type Reassembler, readIp, UDP, UDP_HEADER_BYTES } from './ip.js';
import { ipInFrame, ipInGre, ipInUdp, isKnownLink } from './link-layer.js';

const UDP_LITE = 136;
const GRE = 47;
const MAX_TUNNELS = 8;

/** The innermost IP packet, or why there is none. A `fragment` is one that does not complete its packet, and a `truncated` one ends within an IP header. */
export function innermost(
  { linkType, time, data }: CapturedPacket,
  reassembler: Reassembler,
): IpPacket | 'unknown-link' | 'fragment' | 'truncated' | 'not-ip' {
  if (!isKnownLink(linkType)) return 'unknown-link';
  let bytes = ipInFrame(linkType, data);
  let isCut = false;
  for (let depth = 0; bytes && depth <= MAX_TUNNELS; depth++) {
    const piece = readIp(bytes);
    if (!piece) return isCut || [4, 6].includes(bytes[0] >> 4) ? 'truncated' : 'not-ip';
    isCut = piece.truncated;
    const outer = reassembler.add(piece, time);
    if (!outer) return 'fragment';
    const esp = espIn(outer);
    const packet = esp ? (openEsp(esp) ?? esp) : outer;
    bytes = tunnelledIn(packet);
    if (!bytes) return packet;
  }
  return 'not-ip';
}

/** Whether a packet is UDP or UDP-Lite, with a whole header. */
export function isUdp({ protocol, payload }: IpPacket): boolean {
  return (protocol === UDP || protocol === UDP_LITE) && payload.length >= UDP_HEADER_BYTES;
}

/** The length of a datagram with its header. It is more than the packet's payload holds if that is truncated. */
export function udpLength({ protocol, payload, truncated }: IpPacket): number {
  // UDP-Lite uses the length field for something else.
  return (protocol === UDP && readUint(payload, 4, 2)) || (truncated ? Infinity : payload.length);
}

function tunnelledIn(packet: IpPacket): Uint8Array | undefined {
  const { protocol, payload } = packet;
  if (isUdp(packet)) return ipInUdp(payload);
  if (protocol === GRE) return ipInGre(payload);
  return IP_IN_IP.includes(protocol) ? payload : undefined;
}
