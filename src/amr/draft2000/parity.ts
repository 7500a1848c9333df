// Section 4.3.3: the parity bits, and the rule that fills frames which are too short.
import type { Fresh } from '../../core/arrays.js';
import { checkInteger, checkList, checkObject } from '../../core/check.js';
import { bytesFor, checkBitString, checkType, clearPadding, NARROWBAND } from '../frame-types.js';
import { MAX_DEPTH, MAX_OCTETS } from './payload-frame.js';

/** A whole frame that parity covers. */
export interface CoveredFrame {
  readonly type: number;
  readonly data: Uint8Array;
}

/** The contents of a redundancy frame. */
export interface Parity {
  /** R_FT, by equation 1. */
  readonly typeParity: number;
  /** The parity bits of equation 2, padded with zeros. */
  readonly data: Uint8Array;
}

/** Computes `bits` parity bits over a window of 1 to 15 frames, oldest first. */
export function computeParity(window: readonly CoveredFrame[], bits: number): Fresh<Parity> {
  checkInteger('bits', bits, 0, 8 * MAX_OCTETS);
  for (const [i, frame] of checkList('window', window, 1, MAX_DEPTH).entries()) {
    const length = checkType(`window[${i}].type`, checkObject(`window[${i}]`, frame).type, NARROWBAND);
    checkBitString(`window[${i}].data`, frame.data, length);
  }
  return parityOver(window, bits);
}

/** The same, for frames that are known to be whole. */
export function parityOver(window: readonly CoveredFrame[], bits: number): Fresh<Parity> {
  const data = new Uint8Array(bytesFor(bits));
  let typeParity = 0;
  for (const [i, frame] of window.entries()) {
    typeParity ^= frame.type;
    xorAt(data, 0, frame.data);
    // Virtual fill: the frame goes on with the real bits of the one before it in the window, and then with zeros.
    if (i > 0) xorAt(data, NARROWBAND.bits[frame.type] ?? 0, window[i - 1].data);
  }
  return { typeParity, data: clearPadding(data, bits) };
}

/** XORs `source` into `target` from bit `at` on, as far as `target` reaches. */
export function xorAt(target: Uint8Array, at: number, source: Uint8Array): void {
  const first = at >> 3;
  const shift = at & 7;
  const count = Math.min(source.length, target.length - first);
  for (let i = 0; i < count; i++) {
    target[first + i] ^= source[i] >> shift;
    if (first + i + 1 < target.length) target[first + i + 1] ^= source[i] << (8 - shift);
  }
}
