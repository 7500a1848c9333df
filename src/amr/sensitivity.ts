// The order of bits in a narrowband frame (3GPP TS 26.101 section 4.2.1), which both payload formats require.
import type { Bytes } from '../core/arrays.js';
import { packBits, unpackBits } from '../core/bits.js';
import { checkBitString, checkType, NARROWBAND } from './frame-types.js';
import { SENSITIVITY_ORDER } from './sensitivity-tables.js';

/** Sorts the bits of an AMR frame from the order in which the encoder makes them. Comfort noise keeps its order. */
export function toSensitivityOrder(type: number, data: Uint8Array): Bytes {
  const bits = bitsOf(type, data);
  const order = SENSITIVITY_ORDER[type];
  return packBits(order ? bits.map((_, j) => bits[order[j]]) : bits);
}

/** The inverse of {@link toSensitivityOrder}: the bits as a speech decoder's parameters, one after another. */
export function toEncoderOrder(type: number, data: Uint8Array): Bytes {
  const sorted = bitsOf(type, data);
  const bits = sorted.slice();
  for (const [j, place] of (SENSITIVITY_ORDER[type] ?? []).entries()) bits[place] = sorted[j];
  return packBits(bits);
}

function bitsOf(type: number, data: Uint8Array): Bytes {
  const length = checkType('type', type, NARROWBAND);
  return unpackBits(checkBitString('data', data, length), length);
}
