// IPsec ESP (RFC 4303). No bit tells whether it is encrypted, so its trailer is tried, as RFC 5879 describes.
import { readUint } from '../core/bytes.js';
import { ESP, IP_IN_IP, type IpPacket, TCP, UDP, UDP_HEADER_BYTES } from './ip.js';

/** The SPI and the sequence number. */
const HEADER_BYTES = 8;
/** The lengths of the integrity check value at the end, each with that of the vector that GMAC puts in front. */
const LENGTHS = [
  [12, 0],
  [16, 0],
  [16, 8],
  [24, 0],
  [32, 0],
  [20, 0],
  [0, 0],
];
const NAT_TRAVERSAL_PORT = 4500;

/** The packet if it is ESP, or the ESP that it carries in UDP (RFC 3948). */
export function espIn(packet: IpPacket): IpPacket | undefined {
  const { protocol, payload } = packet;
  if (protocol === ESP) return packet;
  if (protocol !== UDP || payload.length < UDP_HEADER_BYTES + HEADER_BYTES) return undefined;
  if (!usesEspPort(payload)) return undefined;
  // Key exchange has an SPI of zero.
  if (readUint(payload, UDP_HEADER_BYTES, 4) === 0) return undefined;
  const inner = { ...packet, protocol: ESP, payload: payload.subarray(UDP_HEADER_BYTES) };
  // RTP may use that port too, and begins as a quarter of all SPIs do. It is left to the reader of datagrams.
  return payload[UDP_HEADER_BYTES] >> 6 !== 2 || openEsp(inner) ? inner : undefined;
}

/** Whether a datagram comes from the port of ESP in UDP, or goes to it. */
export function usesEspPort(datagram: Uint8Array): boolean {
  return readUint(datagram, 0, 2) === NAT_TRAVERSAL_PORT || readUint(datagram, 2, 2) === NAT_TRAVERSAL_PORT;
}

/** What an ESP packet protects, if it is not encrypted. */
export function openEsp(packet: IpPacket): IpPacket | undefined {
  const { payload: esp } = packet;
  for (const [check, vector] of LENGTHS) {
    const trailer = esp.length - check - 2;
    const end = trailer - esp[trailer];
    if (!(end > HEADER_BYTES + vector) || !esp.subarray(end, trailer).every((byte, i) => byte === i + 1)) continue;
    const protocol = esp[trailer + 1];
    const payload = esp.subarray(HEADER_BYTES + vector, end);
    if (isWhole(protocol, payload)) return { ...packet, protocol, payload };
  }
  return undefined;
}

/** Whether bytes are what the trailer says they are, by the length in their own header. */
function isWhole(protocol: number, bytes: Uint8Array): boolean {
  if (protocol === UDP) return readUint(bytes, 4, 2) === bytes.length;
  // TCP has no length, but reserved bits and an urgent pointer that are zero.
  if (protocol === TCP) return bytes[12] >= 0x50 && (bytes[12] & 15) === 0 && readUint(bytes, 18, 2) === 0;
  if (!IP_IN_IP.includes(protocol)) return false;
  return (bytes[0] >> 4 === 4 ? readUint(bytes, 2, 2) : 40 + readUint(bytes, 4, 2)) === bytes.length;
}
