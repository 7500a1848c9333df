// IPv4 (RFC 791) and IPv6 (RFC 8200): headers, addresses and fragments.
import { copyBytes, readUint } from '../core/bytes.js';

/** Without options. */
export const IPV4_HEADER_BYTES = 20;
/** Protocol numbers. */
export const TCP = 6;
export const UDP = 17;
export const ESP = 50;
export const IP_IN_IP = [4, 41];
export const UDP_HEADER_BYTES = 8;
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
  /** Whether the capture kept less of it than its header says. */
  readonly truncated: boolean;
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
  // The length is zero where the network card was left to fill it in.
  const length = readUint(bytes, 2, 2) || bytes.length;
  return {
    source: bytes.subarray(12, 16),
    destination: bytes.subarray(16, 20),
    protocol: bytes[9],
    payload: bytes.subarray(4 * (bytes[0] & 15), length),
    truncated: length > bytes.length,
    fragment: more || offset > 0 ? { id: readUint(bytes, 4, 2), offset, more } : undefined,
  };
}

function readIpv6(bytes: Uint8Array): IpPacket {
  const length = readUint(bytes, 4, 2);
  return afterExtensions({
    source: bytes.subarray(8, 24),
    destination: bytes.subarray(24, 40),
    protocol: bytes[6],
    payload: bytes.subarray(IPV6_HEADER_BYTES, IPV6_HEADER_BYTES + (length || bytes.length)),
    truncated: IPV6_HEADER_BYTES + length > bytes.length,
  });
}

/** Passes over IPv6 extension headers, as far as a fragment header. */
function afterExtensions(packet: IpPacket): IpPacket {
  let { protocol, payload } = packet;
  while (payload.length >= 8) {
    if (protocol === FRAGMENT_HEADER) {
      const fragment = {
        id: readUint(payload, 4, 4),
        offset: readUint(payload, 2, 2) & ~7,
        more: (payload[3] & 1) === 1,
      };
      return { ...packet, protocol: payload[0], payload: payload.subarray(8), fragment };
    }
    if (protocol !== AUTHENTICATION_HEADER && !OPTION_HEADERS.includes(protocol)) break;
    const length = protocol === AUTHENTICATION_HEADER ? 4 * (payload[1] + 2) : 8 * (payload[1] + 1);
    [protocol, payload] = [payload[0], payload.subarray(length)];
  }
  return { ...packet, protocol, payload };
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
/** Twice the longest packet, since fragments may overlap. */
const MAX_HELD_BYTES = 2 * 0xffff;
const TIMEOUT_SECONDS = 30;
/** What has waited longer for a first fragment is left over from an earlier packet with the same identification. */
const FIRST_TIMEOUT_SECONDS = 1;

interface Pending {
  readonly since: number;
  /** By offset, so that a copy of a fragment does no harm. */
  readonly pieces: Map<number, Uint8Array>;
  bytes: number;
  length?: number;
  protocol?: number;
}

/** Fragments may overlap, as long as they agree: where they do not, nothing tells which bytes the receiver took. */
function join({ pieces, bytes, length }: Pending): Uint8Array | 'incomplete' | 'contradictory' {
  if (length === undefined || bytes < length) return 'incomplete';
  const whole = new Uint8Array(length);
  let filled = 0;
  for (const [offset, piece] of [...pieces].sort(([a], [b]) => a - b)) {
    if (offset > filled) return 'incomplete';
    const differs = piece.some((byte, i) => offset + i < filled && byte !== whole[offset + i]);
    if (differs || offset + piece.length > length) return 'contradictory';
    whole.set(piece, offset);
    filled = Math.max(filled, offset + piece.length);
  }
  return whole;
}

/** Puts fragments together. When too many packets are incomplete, the oldest is given up. */
export class Reassembler {
  private readonly pending = new Map<string, Pending>();

  /** Gives the packet if it is whole, or once this fragment has made it so. Of a truncated one it gives the start. */
  add(packet: IpPacket, time: number): IpPacket | undefined {
    const { source, destination, protocol, payload, fragment } = packet;
    if (!fragment) return packet;
    if (packet.truncated) return fragment.offset === 0 ? packet : undefined;
    // In IPv6 only the first fragment's Next Header counts (RFC 8200 section 4.5).
    const key = `${source} ${destination} ${source.length === 4 ? protocol : ''} ${fragment.id}`;
    const held = this.pendingFor(key, time, fragment.offset === 0 ? FIRST_TIMEOUT_SECONDS : TIMEOUT_SECONDS);
    held.bytes += payload.length - (held.pieces.get(fragment.offset)?.length ?? 0);
    held.pieces.set(fragment.offset, copyBytes(payload));
    if (fragment.offset === 0) held.protocol = protocol;
    if (!fragment.more) held.length = fragment.offset + payload.length;
    const joined = join(held);
    if (joined !== 'incomplete' || held.bytes > MAX_HELD_BYTES || held.pieces.size > MAX_FRAGMENTS)
      this.pending.delete(key);
    if (typeof joined === 'string') return undefined;
    const whole = { source, destination, protocol: held.protocol ?? protocol, payload: joined, truncated: false };
    return source.length === 4 ? whole : afterExtensions(whole);
  }

  private pendingFor(key: string, time: number, timeout: number): Pending {
    const held = this.pending.get(key);
    if (held && Math.abs(time - held.since) <= timeout) return held;
    const fresh = { since: time, pieces: new Map(), bytes: 0 };
    this.pending.set(key, fresh);
    if (this.pending.size > MAX_PENDING) this.pending.delete(this.pending.keys().next().value as string);
    return fresh;
  }
}
