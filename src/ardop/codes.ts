// The check, the session hash and the Reed-Solomon code. The specification names other polynomials, or none: these are
// the ones on the air.
import { concatBytes, readUint } from '../core/bytes.js';
import { checkBytes } from '../core/check.js';
import { type Crc, crc } from '../fec/crc.js';
import { type ReedSolomon, reedSolomon } from '../fec/reed-solomon.js';

const crc16 = /* @__PURE__ */ crc({ width: 16, polynomial: 0x8810 });
const crc8 = /* @__PURE__ */ crc({ width: 8, polynomial: 0xc6 });

/**
 * The remainder of `size` bytes of ones followed by the message. A usual CRC appends zeros before it divides, and this
 * does not, so the last `size` bytes take the place of those zeros and are merely XORed in.
 */
function remainderOf(engine: Crc, size: number, message: Uint8Array): number {
  const word = concatBytes([new Uint8Array(size).fill(0xff), message]);
  return engine.compute(word.subarray(0, message.length)) ^ readUint(word, message.length, size);
}

/** The 16-bit check of a block, before the frame type is mixed in: FFFF and the message, modulo 0x18810. */
export function checkOf(message: Uint8Array): number {
  return remainderOf(crc16, 2, checkBytes('message', message));
}

/** The polynomial has the factor x⁴, so the low four bits of the check only copy those of the last byte. */
export const CHECK_STRENGTH_BITS = 12;

/** FF and the message, modulo 0x1c6. */
export function hashOf(message: Uint8Array): number {
  return remainderOf(crc8, 1, message);
}

const codes: ReedSolomon[] = [];

/** The Reed-Solomon code with so many parity bytes. Its roots end at α²⁵⁴, where those of most codes begin at α¹. */
export function codeWith(parity: number): ReedSolomon {
  codes[parity] ??= reedSolomon({ symbolBits: 8, parity, firstRoot: 255 - parity });
  return codes[parity];
}
