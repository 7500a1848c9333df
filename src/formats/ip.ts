// IPv4 (RFC 791) and IPv6 (RFC 8200): headers, addresses and fragments.
import { concatBytes, copyBytes, readUint } from '../core/bytes.js';

/** Without options. */
export const IPV4_HEADER_BYTES = 20;
const IPV6_HEADER_BYTES = 40;
const FRAGMENT_HEADER = 44;
const AUTHENTICATION_HEADER = 51;
/** Hop-by-hop options, routing, and destination options. */
const OPTION_HEADERS = [0, 43, 60];

/** An IP packet. Its arrays are views of the captured bytes. */
export interface IpPacket {
  readonly source: Uint8Array;
  readonly destination: Uint8Array;
  readonly protocol: number;
  readonly payload: Uint8Array;
  readonly fragment?: { readonly id: number; readonly offset: number; readonly more: boolean };
}

/** Reads the header of either version, if the bytes hold one. */
export function readIp(bytes: Uint8Array): IpPacket | undefined {
  if (bytes[0] >> 4 === 4 && bytes.length >= IPV4_HEADER_BYTES) return readIpv4(bytes);
  return bytes[0] >> 4 === 6 && bytes.length >= IPV6_HEADER_BYTES ? readIpv6(bytes) : undefined;
}

function readIpv4(bytes: Uint8Array): IpPacket {
  const flags = readUint(bytes, 6, 2);
  const offset = 8 * (flags & 0x1fff);
  const more = (flags & 0x2000) !== 0;
  return {
    source: bytes.subarray(12, 16),
    destination: bytes.subarray(16, 20),
    protocol: bytes[9],
    // The length is zero where the network card was left to fill it in.
    payload: bytes.subarray(4 * (bytes[0] & 15), readUint(bytes, 2, 2) || bytes.length),
    fragment: more || offset > 0 ? { id: readUint(bytes, 4, 2), offset, more } : undefined,
  };
}

function readIpv6(bytes: Uint8Array): IpPacket {
  const payload = bytes.subarray(IPV6_HEADER_BYTES, IPV6_HEADER_BYTES + (readUint(bytes, 4, 2) || bytes.length));
  return afterExtensions({
    source: bytes.subarray(8, 24),
    destination: bytes.subarray(24, 40),
    protocol: bytes[6],
    payload,
  });
}

/** Passes over IPv6 extension headers, as far as a fragment header. */
function afterExtensions(packet: IpPacket): IpPacket {
  const { source, destination } = packet;
  let { protocol, payload } = packet;
  while (payload.length >= 8) {
    if (protocol === FRAGMENT_HEADER) {
      const fragment = {
        id: readUint(payload, 4, 4),
        offset: readUint(payload, 2, 2) & ~7,
        more: (payload[3] & 1) === 1,
      };
      return { source, destination, protocol: payload[0], payload: payload.subarray(8), fragment };
    }
    if (protocol !== AUTHENTICATION_HEADER && !OPTION_HEADERS.includes(protocol)) break;
    const length = protocol === AUTHENTICATION_HEADER ? 4 * (payload[1] + 2) : 8 * (payload[1] + 1);
    [protocol, payload] = [payload[0], payload.subarray(length)];
  }
  return { source, destination, protocol, payload };
}

/** An address in its usual text form, which for IPv6 leaves out the longest run of zeros (RFC 5952). */
export function addressText(address: Uint8Array): string {
  if (address.length === 4) return `${address[0]}.${address[1]}.${address[2]}.${address[3]}`;
  const groups: string[] = [];
  let [start, longest, run] = [0, 1, 0];
  for (let i = 0; i < 8; i++) {
    const group = readUint(address, 2 * i, 2);
    groups.push(group.toString(16));
    run = group === 0 ? run + 1 : 0;
    if (run > longest) [start, longest] = [i + 1 - run, run];
  }
  return longest < 2
    ? groups.join(':')
    : `${groups.slice(0, start).join(':')}::${groups.slice(start + longest).join(':')}`;
}

const MAX_PENDING = 256;
const MAX_FRAGMENTS = 128;
const MAX_PACKET_BYTES = 0xffff;
const TIMEOUT_SECONDS = 30;

interface Pending {
  readonly since: number;
  /** By offset, so that a copy of a fragment does no harm. */
  readonly pieces: Map<number, Uint8Array>;
  bytes: number;
  length?: number;
}

/** Puts fragments together. When too many packets are incomplete, the oldest is given up. */
export class Reassembler {
  private readonly pending = new Map<string, Pending>();

  /** Gives the packet if it is whole, or once this fragment has made it so. */
  add(packet: IpPacket, time: number): IpPacket | undefined {
    const { source, destination, protocol, payload, fragment } = packet;
    if (!fragment) return packet;
    const key = `${source} ${destination} ${protocol} ${fragment.id}`;
    const held = this.pendingFor(key, time);
    held.bytes += payload.length - (held.pieces.get(fragment.offset)?.length ?? 0);
    held.pieces.set(fragment.offset, copyBytes(payload));
    if (!fragment.more) held.length = fragment.offset + payload.length;
    if (held.bytes !== held.length && held.bytes <= MAX_PACKET_BYTES && held.pieces.size <= MAX_FRAGMENTS)
      return undefined;

    this.pending.delete(key);
    const pieces: Uint8Array[] = [];
    for (let at = 0; at !== held.length; at += pieces[pieces.length - 1].length) {
      const piece = held.pieces.get(at);
      if (!piece?.length) return undefined;
      pieces.push(piece);
    }
    const whole = { source, destination, protocol, payload: concatBytes(pieces) };
    return source.length === 4 ? whole : afterExtensions(whole);
  }

  private pendingFor(key: string, time: number): Pending {
    const held = this.pending.get(key);
    if (held && Math.abs(time - held.since) <= TIMEOUT_SECONDS) return held;
    const fresh = { since: time, pieces: new Map(), bytes: 0 };
    this.pending.set(key, fresh);
    if (this.pending.size > MAX_PENDING) this.pending.delete(this.pending.keys().next().value as string);
    return fresh;
  }
}
