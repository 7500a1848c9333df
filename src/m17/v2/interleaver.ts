// Appendix F, Interleaving.
import type { Bytes } from '../../core/arrays.js';
import { lazy } from '../../core/lazy.js';
import { PAYLOAD_BITS } from './sync.js';

/** The coefficients of x and of x². */
export const COEFFICIENTS = [45, 92] as const;

/** Where each bit goes. The permutation is its own inverse. */
export const permutation = /* @__PURE__ */ lazy(() => quadraticOrder(...COEFFICIENTS));

export function quadraticOrder(linear: number, square: number): Uint16Array {
  return Uint16Array.from({ length: PAYLOAD_BITS }, (_, x) => (linear * x + square * x * x) % PAYLOAD_BITS);
}

export function interleave(bits: Uint8Array): Bytes {
  const places = permutation();
  const moved = new Uint8Array(bits.length);
  for (let i = 0; i < moved.length; i++) moved[i] = bits[places[i]];
  return moved;
}
