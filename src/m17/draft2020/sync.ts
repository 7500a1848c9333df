// What packets and frames start with: sections II.2, III.1.1 and III.2.1.
import { readUint } from '../../core/bytes.js';
import { hexDigits } from '../../core/hex.js';
import { type Failure, fail } from '../../core/result.js';

export const PREAMBLE_BYTE = 0x77;
export const SYNC = 0x3243;
/** The sync word and the packet indicator or sequence number. */
export const HEADER_BYTES = 4;

/** The failure for a wrong sync word at an offset, if it is wrong. */
export function syncFault(wire: Uint8Array, offset: number): Failure | undefined {
  const sync = readUint(wire, offset, 2);
  return sync === SYNC ? undefined : fail('bad-format', `sync word must be 0x3243, but is 0x${hexDigits(sync, 4)}`);
}
