// Section 1.4.4 and appendix B, Randomizer.
import type { Bytes } from '../../core/arrays.js';
import { unpackBits } from '../../core/bits.js';
import { fromHex } from '../../core/hex.js';
import { lazy } from '../../core/lazy.js';

/** The 368 bits that every frame's payload is XORed with. */
export const randomizerBits = /* @__PURE__ */ lazy(() =>
  unpackBits(fromHex('d6b5e23082ff8462ba4e9690d898dd5d0cc85243911df86e682f35da14eacd76198dd580d133871357182d2978c3')),
);

export function randomize(bits: Uint8Array): Bytes {
  const sequence = randomizerBits();
  const sum = new Uint8Array(bits.length);
  for (let i = 0; i < sum.length; i++) sum[i] = bits[i] ^ sequence[i];
  return sum;
}
