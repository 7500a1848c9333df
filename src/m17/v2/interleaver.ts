// Appendix F, Interleaving.
import type { Bytes } from '../../core/arrays.js';
import { lazy } from '../../core/lazy.js';
import { PAYLOAD_BITS } from './sync.js';

/** Where each bit goes. The permutation is its own inverse. */
export const permutation = /* @__PURE__ */ lazy(() =>
  Uint16Array.from({ length: PAYLOAD_BITS }, (_, x) => (45 * x + 92 * x * x) % PAYLOAD_BITS),
);

export function interleave(bits: Uint8Array): Bytes {
  const places = permutation();
  return bits.map((_, i) => bits[places[i]]);
}
