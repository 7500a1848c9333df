// UDP datagrams (RFC 768) out of captured packets, and into them.
import type { Fresh } from '../core/arrays.js';
import { copyBytes, readUint, writeUint } from '../core/bytes.js';
import { checkBytes, checkInteger, checkObject, refuse } from '../core/check.js';
import type { Stage } from '../core/stage.js';
import type { CapturedPacket } from './capture-source.js';
import { addressText, IPV4_HEADER_BYTES, type IpPacket, Reassembler, UDP, UDP_HEADER_BYTES } from './ip.js';
import { ETHERNET, ETHERNET_HEADER_BYTES, IPV4 } from './link-layer.js';
import { innermost, isUdp, udpLength } from './tunnels.js';

/** One end of a datagram's way. */
export interface Endpoint {
  /** An IPv4 or IPv6 address in its usual text form. */
  readonly address: string;
  readonly port: number;
}

/** A UDP datagram. */
export interface Datagram {
  /** When it was captured, in seconds since 1970. */
  readonly time: number;
  readonly source: Endpoint;
  readonly destination: Endpoint;
  readonly payload: Uint8Array;
}

/** What a datagram reader finds. Packets of other protocols give nothing. */
export type DatagramEvent =
  | ({
      /** A `truncated` datagram is one of which the capture kept only the start. */
      readonly event: 'datagram' | 'truncated';
    } & Fresh<Datagram>)
  | {
      /** The packet's link type is not one that is read. */
      readonly event: 'unsupported';
      readonly linkType: number;
    };

/**
 * Finds the UDP datagrams in captured packets: over Ethernet, VLAN, Linux cooked captures, loopback and raw IP, in IPv4
 * and IPv6, in fragments and inside tunnels. Checksums are not tested, since a sender's own capture has none yet.
 */
export function createDatagramReader(): Stage<CapturedPacket, DatagramEvent[]> {
  let reassembler = new Reassembler();
  return {
    push(captured) {
      const { linkType, time, data } = checkObject('packet', captured);
      const packet = innermost({ linkType, time, data: checkBytes('packet.data', data) }, reassembler);
      if (packet === 'unknown-link') return [{ event: 'unsupported', linkType }];
      return typeof packet !== 'string' && isUdp(packet) ? [datagramOf(packet, time)] : [];
    },
    flush() {
      reassembler = new Reassembler();
      return [];
    },
  };
}

/** One end of a packet of UDP or TCP, which both begin with the two ports. */
export function endpointOf(packet: IpPacket, end: 'source' | 'destination'): Endpoint {
  return { address: addressText(packet[end]), port: readUint(packet.payload, end === 'source' ? 0 : 2, 2) };
}

function datagramOf(packet: IpPacket, time: number): DatagramEvent {
  const { payload } = packet;
  const length = udpLength(packet);
  return {
    event: length > payload.length ? 'truncated' : 'datagram',
    time,
    source: endpointOf(packet, 'source'),
    destination: endpointOf(packet, 'destination'),
    payload: copyBytes(payload, UDP_HEADER_BYTES, length),
  };
}

/** Wraps a datagram between IPv4 addresses in an Ethernet frame, with right checksums, for a capture file. */
export function encodeDatagram(datagram: Datagram): Fresh<CapturedPacket> {
  const { time, source, destination, payload } = checkObject('datagram', datagram);
  const ip = ETHERNET_HEADER_BYTES;
  const udp = ip + IPV4_HEADER_BYTES;
  const length =
    UDP_HEADER_BYTES + checkBytes('payload', payload, 0, 0xffff - IPV4_HEADER_BYTES - UDP_HEADER_BYTES).length;
  const data = new Uint8Array(udp + length);
  // Locally administered MAC addresses; then version and header length, "don't fragment", and a time to live of 64.
  data.set([2, 0, 0, 0, 0, 2, 2, 0, 0, 0, 0, 1, IPV4 >> 8, 0, 0x45, 0, 0, 0, 0, 0, 0x40, 0, 64, UDP]);
  writeUint(data, ip + 2, 2, IPV4_HEADER_BYTES + length);
  writeEndpoint('source', source, data, ip + 12, udp);
  writeEndpoint('destination', destination, data, ip + 16, udp + 2);
  writeUint(data, udp + 4, 2, length);
  data.set(payload, udp + UDP_HEADER_BYTES);
  writeUint(data, ip + 10, 2, checksum(data, ip, udp, 0));
  writeUint(data, udp + 6, 2, checksum(data, ip + 12, data.length, UDP + length) || 0xffff);
  return { linkType: ETHERNET, time, data };
}

function writeEndpoint(field: string, endpoint: Endpoint, data: Uint8Array, addressAt: number, portAt: number): void {
  const { address, port } = checkObject(field, endpoint);
  const parts = /^(\d{1,3})\.(\d{1,3})\.(\d{1,3})\.(\d{1,3})$/.exec(address)?.slice(1).map(Number);
  if (!parts || parts.some((part) => part > 255)) refuse(`${field}.address`, 'an IPv4 address', address);
  data.set(parts, addressAt);
  writeUint(data, portAt, 2, checkInteger(`${field}.port`, port, 0, 0xffff));
}

/** The Internet checksum of RFC 1071. */
function checksum(data: Uint8Array, start: number, end: number, initial: number): number {
  let sum = initial;
  for (let at = start; at < end; at += 2) sum += (data[at] << 8) | (at + 1 < end ? data[at + 1] : 0);
  return 0xffff - (sum % 0xffff || 0xffff);
}
