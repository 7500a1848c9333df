// The receiving half of selective repeat: what to acknowledge, and delivery in order and exactly once.
import type { Bytes } from '../../core/arrays.js';
import { concatBytes, copyBytes, equalBytes } from '../../core/bytes.js';
import type { Block } from '../block.js';
import type { HeardBlock } from './events.js';
import { indexOf, psnOf, WINDOW } from './psn.js';

/** What a station knows of the data that comes to it. */
export interface Inbound {
  /** The index of the first block that has not been delivered. */
  readonly next: number;
  /** By index: the blocks that wait for an earlier one, and one window of delivered blocks. */
  readonly blocks: ReadonlyMap<number, Uint8Array>;
  /** The index of the block that each carrier last gave. */
  readonly lastOnCarrier: readonly (number | undefined)[];
  /** A block has been lost or heard twice, and the sender has not asked for the last PSN since. */
  readonly doubtful: boolean;
}

/** The outcome of one data frame. */
export interface Intake {
  readonly inbound: Inbound;
  readonly acknowledged: readonly boolean[];
  /** The bytes that are now in order. */
  readonly data: Bytes;
}

/** At the start of a session. */
export function emptyInbound(): Inbound {
  return { next: 0, blocks: new Map(), lastOnCarrier: [], doubtful: false };
}

/** The PSN of the last block that was delivered (rule 6.3). */
export function lastPsn(inbound: Inbound): number {
  return psnOf(inbound.next - 1);
}

/** Whether a block is past the window, which shows that the sender takes a missing block for delivered. */
export function isPastWindow(inbound: Inbound, block: Block | undefined): boolean {
  return (placeOf(inbound, block) ?? 0) >= inbound.next + WINDOW;
}

/** Whether a block cannot be the repeat that its PSN makes it, so that the sender is not in this session. */
export function contradicts(inbound: Inbound, block: Block | undefined): boolean {
  const index = placeOf(inbound, block);
  if (block === undefined || index === undefined) return false;
  const known = inbound.blocks.get(index);
  return known ? !equalBytes(known, block.data) : index < 0;
}

/** Takes in the blocks of a frame, with `undefined` for each carrier that failed. */
export function receive(inbound: Inbound, heard: readonly (HeardBlock | undefined)[]): Intake {
  const blocks = new Map(inbound.blocks);
  const lastOnCarrier = [...inbound.lastOnCarrier];
  const acknowledged = heard.map((block, carrier) => {
    if (block === undefined || isPastWindow(inbound, block)) return false;
    // Memory ARQ can yield a filler, or a block that another carrier has brought, after this carrier has moved on to
    // a new block. The ACK bit would then stand for that new block.
    const index = placeOf(inbound, block);
    if (index === undefined) return !block.combined;
    blocks.set(index, copyBytes(block.data));
    lastOnCarrier[carrier] = index;
    return !block.combined || !inbound.blocks.has(index) || inbound.lastOnCarrier[carrier] === index;
  });

  const ready: Uint8Array[] = [];
  let { next } = inbound;
  for (let data = blocks.get(next); data; data = blocks.get(++next)) {
    ready.push(data);
    blocks.delete(next - WINDOW);
  }
  const repeated = heard.some((block) => inbound.blocks.has(placeOf(inbound, block) ?? -1));
  const gap = [...blocks.keys()].some((index) => index > next);
  const doubtful = inbound.doubtful || repeated || gap || acknowledged.includes(false);
  return { inbound: { next, blocks, lastOnCarrier, doubtful }, acknowledged, data: concatBytes(ready) };
}

/** Drops the blocks that are out of order: after the last-PSN exchange their PSNs name blocks of another size. */
export function dropHeld({ next, blocks }: Inbound): Inbound {
  return { next, blocks: new Map([...blocks].filter(([index]) => index < next)), lastOnCarrier: [], doubtful: false };
}

/** The index of a block, unless it is missing or a filler. */
function placeOf(inbound: Inbound, block: Block | undefined): number | undefined {
  return block?.psn ? indexOf(block.psn, inbound.next - WINDOW) : undefined;
}
