// The sending half of selective repeat: which block goes on which carrier, and what an ACK or a last PSN means.
import type { Fresh } from '../../core/arrays.js';
import { concatBytes, copyBytes } from '../../core/bytes.js';
import type { CarrierBlock } from '../modem/frame.js';
import { BLOCK_LAYOUTS, type Mode } from '../modes.js';
import { psnOf, WINDOW } from './psn.js';
import { lengthOf, type Queue, take } from './queue.js';

/** A block that has been cut from the queue. */
interface Packet {
  readonly index: number;
  readonly data: Uint8Array;
  readonly acknowledged: boolean;
  /** The ACKs that have left it out. */
  readonly failures: number;
}

/**
 * One carrier. A strong-parity block has no PSN and an ACK names only carriers, so a carrier keeps its block until
 * that has arrived. A block on a faded carrier is copied to another, never moved.
 */
interface Lane {
  readonly index?: number;
  /** How often it has sent that block. */
  readonly sent: number;
  /** The ACKs in a row that have left this carrier out. */
  readonly misses: number;
}

/** What a station knows of the data that it sends. */
export interface Outbound {
  /** The bytes that are not yet in blocks. */
  readonly queue: Queue;
  /** The latest blocks, in order. Two windows are kept, as far as a misheard ACK can lead the sender astray. */
  readonly packets: readonly Packet[];
  /** The index of the next block to cut. */
  readonly next: number;
  readonly lanes: readonly Lane[];
}

/** A block gets one more copy each time that it has failed this often. Sooner would waste what memory ARQ holds. */
const FAILURES_PER_COPY = 4;

/** At the start of a session, with `next` blocks behind it. */
export function outboundOf(queue: Queue, next = 0): Outbound {
  return { queue, packets: [], next, lanes: [] };
}

/** The bytes from the oldest unacknowledged block on: all that a speed shift would have to send. */
export function pendingBytes(outbound: Outbound): number {
  return lengthOf(outbound.queue) + bytesOf(packetsFrom(outbound, firstMissing(outbound)));
}

/** The index of the oldest unacknowledged block. */
export function firstMissing({ packets, next }: Outbound): number {
  return packets.find((packet) => !packet.acknowledged)?.index ?? next;
}

/** Fills the carriers of the next frame. */
export function nextBlocks(outbound: Outbound, mode: Mode): { outbound: Outbound; blocks: Fresh<CarrierBlock>[] } {
  let { queue, next } = outbound;
  const packets = [...outbound.packets];
  const missing = packets.filter((packet) => !packet.acknowledged);
  const limit = firstMissing(outbound) + WINDOW;
  const lanes = Array.from({ length: mode.carriers }, (_, i): Lane => outbound.lanes[i] ?? { sent: 0, misses: 0 });
  const copiesOf = ({ index }: Packet): number => lanes.filter((lane) => lane.index === index).length;

  const cut = (): Packet | undefined => {
    if (queue.length === 0 || next >= limit) return undefined;
    const { data, rest } = take(queue, BLOCK_LAYOUTS[mode.modulation].data);
    queue = rest;
    packets.push({ index: next++, data, acknowledged: false, failures: 0 });
    return packets.at(-1);
  };
  const stuck = (): Packet | undefined =>
    missing.find((packet) => copiesOf(packet) <= Math.floor(packet.failures / FAILURES_PER_COPY));
  const leastCopied = (): Packet | undefined => [...missing].sort((a, b) => copiesOf(a) - copiesOf(b))[0];

  // The best carriers choose first, so the oldest data goes on them.
  for (const carrier of [...lanes.keys()].sort((a, b) => lanes[a].misses - lanes[b].misses)) {
    const { index, misses } = lanes[carrier];
    if (index === undefined) lanes[carrier] = { index: (stuck() ?? cut() ?? leastCopied())?.index, sent: 0, misses };
  }
  const blocks = lanes.map(({ index, sent }): Fresh<CarrierBlock> => {
    if (index === undefined) return { psn: 0, data: new Uint8Array(), parity: 'weak' };
    const { data } = packets[index - packets[0].index];
    return { psn: psnOf(index), data: copyBytes(data), parity: sent % 2 === 0 ? 'weak' : 'strong' };
  });
  const counted = lanes.map((lane) => ({ ...lane, sent: lane.sent + 1 }));
  return { outbound: { queue, packets: packets.slice(-2 * WINDOW), next, lanes: counted }, blocks };
}

/** Takes in an ACK. `share` is the part of the carriers in use that it acknowledges. */
export function acknowledge(outbound: Outbound, good: readonly boolean[]): { outbound: Outbound; share: number } {
  const used = outbound.lanes.filter((lane) => lane.index !== undefined);
  const arrived = outbound.lanes.flatMap((lane, carrier) => (good[carrier] ? (lane.index ?? []) : []));
  const packets = outbound.packets.map((packet) => {
    if (packet.acknowledged) return packet;
    return arrived.includes(packet.index)
      ? { ...packet, acknowledged: true }
      : { ...packet, failures: packet.failures + 1 };
  });
  const lanes = outbound.lanes.map((lane, carrier): Lane => {
    if (lane.index === undefined) return lane;
    const misses = good[carrier] ? 0 : lane.misses + 1;
    return arrived.includes(lane.index) ? { sent: 0, misses } : { ...lane, misses };
  });
  return { outbound: { ...outbound, packets, lanes }, share: arrived.length / used.length };
}

/** Starts every block again with its weak parity, as the receiver keeps no soft symbols from one turn to the next. */
export function restartParity(outbound: Outbound): Outbound {
  return { ...outbound, lanes: outbound.lanes.map((lane) => ({ ...lane, sent: 0 })) };
}

/** The index of the block that follows a last PSN, if that PSN can be true. */
export function indexAfter({ packets, next }: Outbound, lastPsn: number): number | undefined {
  return [...packets.map((packet) => packet.index), next].find((index) => psnOf(index - 1) === lastPsn);
}

/** Puts the blocks from `index` on back in the queue, to be cut anew. */
export function rewind(outbound: Outbound, index: number): Outbound {
  const again = packetsFrom(outbound, index).map((packet) => packet.data);
  return outboundOf(again.length > 0 ? [concatBytes(again), ...outbound.queue] : outbound.queue, index);
}

function packetsFrom(outbound: Outbound, index: number): Packet[] {
  return outbound.packets.filter((packet) => packet.index >= index);
}

function bytesOf(packets: readonly Packet[]): number {
  return packets.reduce((sum, packet) => sum + packet.data.length, 0);
}
