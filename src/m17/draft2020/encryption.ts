// Section IV.3, Encryption Types.
import { checkInteger } from '../../core/check.js';
import { hexDigits } from '../../core/hex.js';
import { fail, ok, type Result } from '../../core/result.js';
import { SCRAMBLER_BITS, scramble } from '../scrambler.js';
import { PAYLOAD_BYTES } from './frame.js';
import type { StartStream } from './start-stream.js';

export const ENCRYPTION = { none: 0x00, scrambler: 0x21 } as const;

/** Scrambles or descrambles the payload of one frame. */
export type Cipher = (payload: Uint8Array, sequence: number) => Uint8Array;

export function checkSeed(scramblerSeed: number | undefined): void {
  if (scramblerSeed !== undefined) checkInteger('scramblerSeed', scramblerSeed, 1, 0xffffff);
}

/** The cipher that Start Stream calls for. Any type but the scrambler has no layout, so its payloads pass as they are. */
export function cipherFor({ encryptionType, encryptionSubtype }: StartStream, seed?: number): Result<Cipher> {
  if (encryptionType !== ENCRYPTION.scrambler) return ok((payload) => payload);
  const bits = SCRAMBLER_BITS[encryptionSubtype];
  if (bits === undefined) {
    return fail('unsupported', `scrambler subtype must be 0, 1 or 2, but is 0x${hexDigits(encryptionSubtype, 2)}`);
  }
  if (seed === undefined) return fail('bad-key', `the stream is scrambled with ${bits} bits, but no seed was given`);
  if (seed >= 2 ** bits) {
    return fail('bad-key', `the stream is scrambled with ${bits} bits, but the seed 0x${seed.toString(16)} is longer`);
  }
  return ok((payload, sequence) => scramble(payload, { bits, seed, offset: PAYLOAD_BYTES * (sequence - 1) }));
}
