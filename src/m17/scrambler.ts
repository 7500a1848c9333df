// The scrambler, which both revisions share: section IV.3.2 of the draft, and section 3.2.2 of version 2.
import type { Bytes } from '../core/arrays.js';
import { checkBytes, checkChoice, checkInteger, checkObject } from '../core/check.js';
import { lazy } from '../core/lazy.js';
import { fail, ok, type Result } from '../core/result.js';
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

/** The polynomial of each. */
export const SCRAMBLER_TAPS = { 8: [8, 6, 5, 4], 16: [16, 15, 13, 4], 24: [24, 23, 22, 17] } as const;

const registers = /* @__PURE__ */ lazy(() => SCRAMBLER_BITS.map((bits) => lfsr({ taps: SCRAMBLER_TAPS[bits] })));

/** XORs data with the keystream, which both scrambles and descrambles it. This is not a secure cipher. */
export function scramble(data: Uint8Array, options: ScramblerOptions): Bytes {
  const { bits, seed, offset = 0 } = checkObject('options', options);
  const register = registers()[SCRAMBLER_BITS.indexOf(checkChoice('bits', bits, SCRAMBLER_BITS))];
  const period = 2 ** bits - 1;
  checkInteger('seed', seed, 1, period);
  checkInteger('offset', offset, 0, Number.MAX_SAFE_INTEGER);
  const output = register.keystream(register.jump(seed, 8 * (offset % period)), checkBytes('data', data).length);
  for (let i = 0; i < output.length; i++) output[i] ^= data[i];
  return output;
}

/** Encrypts or decrypts the payload of the frame that has this number. */
export type Cipher = (payload: Uint8Array, number: number) => Bytes;

export function checkSeed(scramblerSeed: number | undefined): void {
  if (scramblerSeed !== undefined) checkInteger('scramblerSeed', scramblerSeed, 1, 0xffffff);
}

/** The encryption subtype for a register of `bits`, which by default is the shortest that holds the seed. */
export function scramblerSubtype(seed: number, bits?: ScramblerOptions['bits']): number {
  if (bits === undefined) return SCRAMBLER_BITS.findIndex((each) => seed < 2 ** each);
  return SCRAMBLER_BITS.indexOf(checkChoice('scramblerBits', bits, SCRAMBLER_BITS));
}

/** The scrambler of a stream, if the seed suits its subtype. `offsetOf` gives each frame's place in the keystream. */
export function scramblerFor(
  subtype: number,
  seed: number | undefined,
  offsetOf: (number: number) => number,
): Result<Cipher> {
  const bits = SCRAMBLER_BITS[subtype];
  if (bits === undefined) return fail('unsupported', `scrambler subtype must be 0, 1 or 2, but is ${subtype}`);
  if (seed === undefined) return fail('bad-key', `the stream is scrambled with ${bits} bits, but no seed was given`);
  if (seed >= 2 ** bits) return fail('bad-key', `the stream is scrambled with ${bits} bits, but the seed is longer`);
  return ok((payload, number) => scramble(payload, { bits, seed, offset: offsetOf(number) }));
}
