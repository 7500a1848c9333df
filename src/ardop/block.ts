// One block of a data frame (appendix B): count, data padded with zeros, check, Reed-Solomon parity.
import type { Bytes } from '../core/arrays.js';
import { concatBytes, copyBytes, readUint, uintBytes } from '../core/bytes.js';
import { hexDigits } from '../core/hex.js';
import { fail, ok, type Result } from '../core/result.js';
import { checkOf, codeWith } from './codes.js';
import type { Mode } from './modes.js';

export const CHECK_BYTES = 2;

/** The length of one block. */
export function blockBytes({ data, parity }: Mode): number {
  return 1 + data + CHECK_BYTES + parity;
}

/** A block, for data that fits the mode. The frame's type goes into the low byte of the check. */
export function encodeBlock(data: Uint8Array, mode: Mode, type: number): Bytes {
  const fields = concatBytes([[data.length], data, new Uint8Array(mode.data - data.length)]);
  const checked = concatBytes([fields, uintBytes(checkOf(fields) ^ type, CHECK_BYTES)]);
  return codeWith(mode.parity).encode(checked);
}

/** The data of a block that Reed-Solomon has repaired: count, padded data and check. */
export function readBlock(checked: Uint8Array, type: number): Result<Bytes> {
  const fields = checked.subarray(0, -CHECK_BYTES);
  const sent = readUint(checked, fields.length, CHECK_BYTES);
  const computed = checkOf(fields) ^ type;
  if (sent !== computed) {
    const found = `check is 0x${hexDigits(sent, 4)}`;
    return fail('bad-checksum', `${found}, but the data and the frame type give 0x${hexDigits(computed, 4)}`);
  }
  const [count] = fields;
  if (count >= fields.length) {
    return fail('bad-format', `byte count must be at most ${fields.length - 1}, but is ${count}`);
  }
  const stray = fields.subarray(1 + count).find((byte) => byte !== 0);
  if (stray !== undefined) return fail('bad-format', `padding must be zeros, but has 0x${hexDigits(stray, 2)}`);
  return ok(copyBytes(fields, 1, 1 + count));
}
