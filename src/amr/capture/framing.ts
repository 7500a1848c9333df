// What senders put around a payload of RFC 4867, or in its place.
import { concatBytes, copyBytes, readUint } from '../../core/bytes.js';
import { type Band, bytesFor } from '../frame-types.js';
import { isAllowed } from '../rfc4867/format.js';

/** A payload inside one of RFC 2198, and how many timestamp units it lies before the packet. */
export interface Block {
  readonly age: number;
  readonly payload: Uint8Array;
}

/** RFC 3551 section 3. */
const FIRST_DYNAMIC_TYPE = 96;

/** The blocks of RFC 2198 section 3 that have the payload type of the primary one, which is the last. */
export function redundantBlocks(wire: Uint8Array): Block[] | undefined {
  let last = 0;
  while (wire[last] & 0x80) last += 4;
  if (!(wire[last] >= FIRST_DYNAMIC_TYPE)) return undefined;
  const blocks: Block[] = [];
  let at = last + 1;
  for (let header = 0; header < last; header += 4) {
    const field = readUint(wire, header + 1, 3);
    const end = at + (field & 0x3ff);
    if (end > wire.length) return undefined;
    if ((wire[header] & 0x7f) === wire[last]) blocks.push({ age: field >> 10, payload: copyBytes(wire, at, end) });
    at = end;
  }
  return [...blocks, { age: 0, payload: copyBytes(wire, at) }];
}

/** The octet-aligned payload for frames that are written as in a storage file, perhaps after its first line. */
export function fromStorageFrames(wire: Uint8Array, band: Band): Uint8Array | undefined {
  const start = wire[0] === 0x23 && wire[1] === 0x21 ? wire.indexOf(0x0a) + 1 : 0;
  const starts: number[] = [];
  let at = start;
  for (; at < wire.length; at += 1 + bytesFor(band.bits[wire[at] >> 3] as number)) {
    if (wire[at] & 0x83 || !isAllowed(wire[at] >> 3, band)) return undefined;
    starts.push(at);
  }
  if (at > wire.length) return undefined;
  const contents = starts.map((each, i) => wire[each] | (i < starts.length - 1 ? 0x80 : 0));
  return concatBytes([[0xf0], contents, ...starts.map((each, i) => wire.subarray(each + 1, starts[i + 1]))]);
}
