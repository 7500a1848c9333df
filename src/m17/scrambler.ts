// The scrambler, which both revisions share: section IV.3.2 of the draft, and section 3.2.2 of version 2.
import { checkBytes, checkChoice, checkInteger, checkObject } from '../core/check.js';
import { lazy } from '../core/lazy.js';
import { lfsr } from '../fec/lfsr.js';

/** Options of {@link scramble}. */
export interface ScramblerOptions {
  /** The length of the register. */
  readonly bits: 8 | 16 | 24;
  /** The register at the start, which is the key. Zero would scramble nothing, and is refused. */
  readonly seed: number;
  /** How many bytes of keystream to skip. Default 0. */
  readonly offset?: number;
}

/** The register of each encryption subtype. */
export const SCRAMBLER_BITS = [8, 16, 24] as const;

const registers = /* @__PURE__ */ lazy(() => ({
  8: lfsr({ taps: [8, 6, 5, 4] }),
  16: lfsr({ taps: [16, 15, 13, 4] }),
  24: lfsr({ taps: [24, 23, 22, 17] }),
}));

/** XORs data with the keystream, which both scrambles and descrambles it. This is not a secure cipher. */
export function scramble(data: Uint8Array, options: ScramblerOptions): Uint8Array {
  const { bits, seed, offset = 0 } = checkObject('options', options);
  const register = registers()[checkChoice('bits', bits, SCRAMBLER_BITS)];
  const period = 2 ** bits - 1;
  checkInteger('seed', seed, 1, period);
  checkInteger('offset', offset, 0, Number.MAX_SAFE_INTEGER);
  const output = register.keystream(register.jump(seed, 8 * (offset % period)), checkBytes('data', data).length);
  for (let i = 0; i < output.length; i++) output[i] ^= data[i];
  return output;
}
