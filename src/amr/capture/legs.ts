// Sorts the RTP packets of a capture into legs, by SSRC and addresses, and finds the legs that are one stream.
import { CodecError } from '../../core/errors.js';
import type { IpPacket } from '../../formats/ip.js';
import { type Endpoint, endpointOf } from '../../formats/udp.js';
import { sequenceDistance, timestampDistance } from '../rtp.js';
import type { Packet } from './traffic.js';

const MAX_LEGS = 40_000;
/** Legs of a single packet are dropped when there are this many more. */
const MAX_STRAYS = 10_000;
/** The latest legs with one SSRC, which are compared with one another. */
const MAX_RELATIVES = 16;
/** Packets remembered of each leg. */
const RECENT = 256;
/** On new addresses, a stream goes on if its numbers are within these of the last: 20 s of packets, 60 s of time. */
const NEAR_PACKETS = 1000;
const NEAR_TICKS = 60 * 16000;
/** Half a frame: DTMF packets count too, and take no time of their own. */
export const LEAST_TICKS = 80;
/** Packets that may cross when a stream changes its addresses. */
const CROSSING = 16;

/** An address and port as in a URL. */
export function endpointText({ address, port }: Endpoint): string {
  return address.includes(':') ? `[${address}]:${port}` : `${address}:${port}`;
}

/** How the packets of two legs compare where they have the same sequence number. */
interface Comparison {
  same: number;
  different: number;
  /** By how many numbers the later leg's first packet follows on from the other's packets until then. */
  readonly step: number | undefined;
}

/** The packets with one SSRC on one pair of addresses. */
export class Leg {
  readonly source: Endpoint;
  readonly destination: Endpoint;
  readonly first: Packet;
  last: Packet;
  packets = 0;
  /** Whether its numbers have ever run on. Other traffic passes for RTP now and then, but not for that. */
  isRtp = false;
  /** With the legs that began before it. */
  readonly comparisons = new Map<Leg, Comparison>();
  /** The two addresses and the two ports. */
  private readonly route: Uint8Array;
  /** Sequence numbers and fingerprints, in a ring that fills from its start. */
  private readonly sequences: number[] = [];
  private readonly fingerprints: number[] = [];

  constructor(first: Packet, carrier: IpPacket) {
    this.source = endpointOf(carrier, 'source');
    this.destination = endpointOf(carrier, 'destination');
    this.route = Uint8Array.of(...carrier.source, ...carrier.destination, ...carrier.payload.subarray(0, 4));
    this.first = first;
    this.last = first;
  }

  carries({ ssrc }: Packet, { source, destination, payload }: IpPacket): boolean {
    const { route } = this;
    const size = source.length;
    if (ssrc !== this.first.ssrc || route.length !== 2 * size + 4) return false;
    for (let i = 0; i < size; i++) if (route[i] !== source[i] || route[size + i] !== destination[i]) return false;
    for (let i = 0; i < 4; i++) if (route[2 * size + i] !== payload[i]) return false;
    return true;
  }

  /** Whether this goes back the way that another came. */
  answers({ source, destination }: Leg): boolean {
    return (
      endpointText(source) === endpointText(this.destination) && endpointText(destination) === endpointText(this.source)
    );
  }

  /** Compares a packet with those of `relatives`. Gives false for a copy of a recent one. */
  add(packet: Packet, relatives: readonly Leg[]): boolean {
    const own = this.fingerprintAt(packet.sequence);
    const isCopy = own === packet.fingerprint;
    for (const other of relatives) if (other !== this && !isCopy) this.compare(packet, other, own !== undefined);
    const step = sequenceDistance(packet.sequence, this.last.sequence);
    const ticks = timestampDistance(packet.timestamp, this.last.timestamp);
    this.isRtp ||=
      step > 0 ? step <= CROSSING : step === 0 && ticks > 0 && ticks % LEAST_TICKS === 0 && ticks < NEAR_TICKS;
    this.packets++;
    this.last = packet;
    const at = (packet.sequence - this.first.sequence) & (RECENT - 1);
    this.sequences[at] = packet.sequence;
    this.fingerprints[at] = packet.fingerprint;
    return !isCopy;
  }

  /** Whether this carries the packets of an earlier leg, or takes over where that one ends. */
  joins(other: Leg): boolean {
    const { same = 0, different = 0, step } = this.comparisons.get(other) ?? {};
    if (this.answers(other)) return false;
    // A few may have been damaged on one of them.
    if (same + different > 0) return different <= same / 50;
    if (step === undefined) return false;
    const sharesEnd =
      this.source.address === other.source.address || this.destination.address === other.destination.address;
    return Math.abs(step) <= CROSSING || (sharesEnd && other.last.number < this.first.number);
  }

  /** The step to a packet that could be this leg's next. A relay that numbers anew shows in steps that took no time. */
  stepTo({ sequence, timestamp }: Packet): number | undefined {
    const step = sequenceDistance(sequence, this.last.sequence);
    const ticks = timestampDistance(timestamp, this.last.timestamp);
    const isNear = step >= -CROSSING && step <= NEAR_PACKETS && Math.abs(ticks) <= NEAR_TICKS;
    return isNear && ticks / step >= LEAST_TICKS ? step : undefined;
  }

  /** A number that this leg uses a second time may still stand for its first packet on the other. */
  private compare(packet: Packet, other: Leg, isReused: boolean): void {
    const fingerprint = other.fingerprintAt(packet.sequence);
    const comparison = this.comparisons.get(other) ?? other.comparisons.get(this);
    if (fingerprint === undefined || !comparison) return;
    if (fingerprint === packet.fingerprint) comparison.same++;
    else if (!isReused) comparison.different++;
  }

  private fingerprintAt(sequence: number): number | undefined {
    const at = (sequence - this.first.sequence) & (RECENT - 1);
    return this.sequences[at] === sequence ? this.fingerprints[at] : undefined;
  }
}

/** The legs of a capture. */
export class LegIndex {
  private legs: Leg[] = [];
  private readonly byHash = new Map<number, Leg[]>();
  private readonly bySsrc = new Map<number, Leg[]>();

  find(packet: Packet, carrier: IpPacket): Leg | undefined {
    for (const leg of this.byHash.get(hashOf(packet, carrier)) ?? []) if (leg.carries(packet, carrier)) return leg;
    return undefined;
  }

  /** Gives the packet's leg, unless it is a copy of one that came there. */
  add(packet: Packet, carrier: IpPacket): Leg | undefined {
    const leg = this.find(packet, carrier) ?? this.open(packet, carrier);
    return leg.add(packet, this.bySsrc.get(packet.ssrc) ?? []) ? leg : undefined;
  }

  /** The legs of each stream, all in the order of their first packets. */
  streams(): Leg[][] {
    const streams = new Map<Leg, Leg[]>();
    for (const leg of this.legs) {
      const joined = new Set(
        [...leg.comparisons.keys()].flatMap((other) => (leg.joins(other) && [streams.get(other)]) || []),
      );
      const stream = [...joined].find((each) => each && !each.some((other) => leg.answers(other))) ?? [];
      stream.push(leg);
      streams.set(leg, stream);
    }
    return [...new Set(streams.values())];
  }

  private open(packet: Packet, carrier: IpPacket): Leg {
    if (this.legs.length >= MAX_LEGS + MAX_STRAYS) this.dropStrays();
    const leg = new Leg(packet, carrier);
    const relatives = this.bySsrc.get(packet.ssrc) ?? [];
    for (const other of relatives) leg.comparisons.set(other, { same: 0, different: 0, step: other.stepTo(packet) });
    this.bySsrc.set(packet.ssrc, [...relatives.slice(1 - MAX_RELATIVES), leg]);
    const hash = hashOf(packet, carrier);
    this.byHash.set(hash, [...(this.byHash.get(hash) ?? []), leg]);
    this.legs.push(leg);
    return leg;
  }

  /** Encrypted traffic passes for RTP now and then, each time with a new SSRC. */
  private dropStrays(): void {
    const isKept = ({ packets }: Leg): boolean => packets > 1;
    this.legs = this.legs.filter(isKept);
    for (const map of [this.byHash, this.bySsrc]) {
      for (const [key, legs] of map) {
        if (legs.some(isKept)) map.set(key, legs.filter(isKept));
        else map.delete(key);
      }
    }
    if (this.legs.length <= MAX_LEGS) return;
    const advice = 'choose one with --ssrc, or split the file';
    throw new CodecError('over-limit', `the capture has more than ${MAX_LEGS} RTP streams; ${advice}`);
  }
}

function hashOf({ ssrc }: Packet, { source, destination, payload }: IpPacket): number {
  let hash = ssrc | 0;
  for (let i = 0; i < 4; i++) {
    const at = source.length - 4 + i;
    hash = Math.imul(hash ^ (source[at] << 16) ^ (destination[at] << 8) ^ payload[i], 0x01000193);
  }
  return hash >> 2;
}
