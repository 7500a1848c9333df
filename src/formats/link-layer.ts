// Finds the IP packet behind link-layer headers and behind the headers of tunnels.
import { readUint } from '../core/bytes.js';

/** The link type of Ethernet. */
export const ETHERNET = 1;
/** The EtherTypes of IP. */
export const IPV4 = 0x0800;
const IPV6 = 0x86dd;
/** Two addresses and the EtherType. */
export const ETHERNET_HEADER_BYTES = 14;

const VLAN_TAGS = [0x8100, 0x88a8, 0x9100];
const MPLS = 0x8847;
const PPPOE_SESSION = 0x8864;
const BRIDGED_ETHERNET = 0x6558;
const ERSPAN_2 = 0x88be;
const ERSPAN_3 = 0x22eb;
/** A type field up to this is the length of an IEEE 802.3 frame, and an LLC header follows. */
const MAX_LENGTH = 1500;
/** The LLC header that announces an EtherType, after three more bytes (RFC 1042). */
const SNAP = 0xaaaa03;
const GTP_PORT = 2152;
const VXLAN_PORT = 4789;

/** For each link type, the length of its header and where the EtherType is. Without one, IP follows. */
const LINK_HEADERS: Readonly<Record<number, { readonly length: number; readonly typeAt?: number }>> = {
  0: { length: 4 }, // BSD loopback
  [ETHERNET]: { length: ETHERNET_HEADER_BYTES, typeAt: 12 },
  12: { length: 0 }, // raw IP, as some systems number it
  14: { length: 0 },
  101: { length: 0 }, // raw IP
  108: { length: 4 }, // OpenBSD loopback
  113: { length: 16, typeAt: 14 }, // Linux cooked
  228: { length: 0 }, // IPv4
  229: { length: 0 }, // IPv6
  276: { length: 20, typeAt: 0 }, // Linux cooked, version 2
};

/** Whether frames of a link type can be read. */
export function isKnownLink(linkType: number): boolean {
  return linkType in LINK_HEADERS;
}

/** The IP packet in a frame of a known link type, if it holds one. */
export function ipInFrame(linkType: number, frame: Uint8Array): Uint8Array | undefined {
  const { length, typeAt } = LINK_HEADERS[linkType];
  return ipAfter(typeAt === undefined ? IPV4 : readUint(frame, typeAt, 2), frame, length);
}

/** Follows EtherTypes. IP tells its own version, so either type serves for both. */
function ipAfter(firstType: number, bytes: Uint8Array, start: number): Uint8Array | undefined {
  for (let type = firstType, at = start; at < bytes.length; ) {
    if (type === IPV4 || type === IPV6) return bytes.subarray(at);
    if (VLAN_TAGS.includes(type)) [type, at] = [readUint(bytes, at + 2, 2), at + 4];
    else if (type === MPLS) [type, at] = [bytes[at + 2] & 1 ? IPV4 : MPLS, at + 4];
    else if (type === PPPOE_SESSION) [type, at] = [IPV4, at + 8];
    else if (type === BRIDGED_ETHERNET) [type, at] = [readUint(bytes, at + 12, 2), at + ETHERNET_HEADER_BYTES];
    else if (type <= MAX_LENGTH && readUint(bytes, at, 3) === SNAP) [type, at] = [readUint(bytes, at + 6, 2), at + 8];
    else break;
  }
  return undefined;
}

/** The IP packet in a GRE packet (RFC 2890), which is also how switches mirror a port (ERSPAN). */
export function ipInGre(gre: Uint8Array): Uint8Array | undefined {
  const [checksum, key, sequence] = [0x80, 0x20, 0x10].map((flag) => (gre[0] & flag ? 4 : 0));
  const at = 4 + checksum + key + sequence;
  const type = readUint(gre, 2, 2);
  if (type === ERSPAN_2) return ipAfter(BRIDGED_ETHERNET, gre, at + (sequence ? 8 : 0));
  if (type === ERSPAN_3) return ipAfter(BRIDGED_ETHERNET, gre, at + (gre[at + 11] & 1 ? 20 : 12));
  return ipAfter(type, gre, at);
}

/** The IP packet in a UDP datagram of VXLAN, or of GTP-U, which carries the calls of mobile networks. */
export function ipInUdp(datagram: Uint8Array): Uint8Array | undefined {
  const from = readUint(datagram, 0, 2);
  const to = readUint(datagram, 2, 2);
  // Of the flags only I counts (RFC 7348 section 5). RTP that happens to use the port has no EtherType in that place.
  if (to === VXLAN_PORT && datagram[8] & 0x08) return ipAfter(BRIDGED_ETHERNET, datagram, 16);
  if (to !== GTP_PORT && from !== GTP_PORT) return undefined;
  const payload = datagram.subarray(8);
  if (payload[0] >> 4 !== 3 || payload[1] !== 0xff) return undefined;
  let at = payload[0] & 7 ? 12 : 8;
  // Each extension header gives its length in words, and ends with the type of the next.
  while (payload[0] & 4 && payload[at - 1] > 0 && payload[at] > 0) at += 4 * payload[at];
  return payload.subarray(at);
}
