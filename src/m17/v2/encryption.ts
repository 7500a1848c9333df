// Section 3.2.2, Scrambling and Advanced Encryption Standard.
import { concatBytes, copyBytes, uintBytes } from '../../core/bytes.js';
import { checkObject, refuse } from '../../core/check.js';
import { fail, ok, type Result } from '../../core/result.js';
import { type Cipher, checkSeed, scramblerFor } from '../scrambler.js';
import { STREAM_PAYLOAD_BYTES } from './frame.js';
import type { Setup } from './link-setup.js';
import { unpackType } from './type.js';

/** AES in counter mode with one key. `createAes` in `airwire/m17/v2/aes` makes one. */
export interface Aes {
  /** The length of the key: 16, 24 or 32. */
  readonly keyBytes: number;
  /** Encrypts or decrypts 16 bytes under a counter block of 16 bytes. */
  crypt(payload: Uint8Array, counter: Uint8Array): Uint8Array;
}

/** The keys of a stream. Its TYPE says which of them it needs. */
export interface Keys {
  /** The scrambler's key, of up to 24 bits and not 0. */
  readonly scramblerSeed?: number;
  /** The cipher and key of an AES stream. */
  readonly aes?: Aes;
}

/** The length of the key for each encryption subtype. */
export const AES_KEY_BYTES = [16, 24, 32];

/** The keys among some options, checked. */
export function keysOf(options: Keys): Keys {
  const { scramblerSeed, aes } = checkObject('options', options);
  checkSeed(scramblerSeed);
  if (aes !== undefined && (typeof aes?.crypt !== 'function' || !AES_KEY_BYTES.includes(aes.keyBytes))) {
    refuse('aes', 'what createAes gives', aes);
  }
  return { scramblerSeed, aes };
}

/** The cipher that a link setup calls for. */
export function cipherFor({ type, meta }: Setup, { scramblerSeed, aes }: Keys): Result<Cipher> {
  const { encryption, subtype } = unpackType(type);
  if (encryption === 'none') return ok((payload) => copyBytes(payload));
  if (encryption === 'scrambler')
    return scramblerFor(subtype, scramblerSeed, (number) => STREAM_PAYLOAD_BYTES * number);
  if (encryption === 'other') return fail('unsupported', 'encryption type must be 0, 1 or 2, but is 3');
  if (subtype === 3) return fail('unsupported', 'AES subtype must be 0, 1 or 2, but is 3');
  if (aes?.keyBytes !== AES_KEY_BYTES[subtype]) {
    const given = aes ? `the key has ${8 * aes.keyBytes} bits` : 'no key was given';
    return fail('bad-key', `the stream is encrypted with AES-${8 * AES_KEY_BYTES[subtype]}, but ${given}`);
  }
  // The counter is the nonce and then the frame number, without its end flag.
  const nonce = copyBytes(meta);
  return ok((payload, number) => copyBytes(aes.crypt(payload, concatBytes([nonce, uintBytes(number, 2)]))));
}
