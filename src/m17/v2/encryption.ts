// Section 3.2.2, Scrambling and Advanced Encryption Standard.
import { ctr } from '@noble/ciphers/aes.js';
import { concatBytes, copyBytes, uintBytes } from '../../core/bytes.js';
import { checkBytes, checkChoice, checkInteger, checkObject } from '../../core/check.js';
import { fail, ok, type Result } from '../../core/result.js';
import { type Cipher, checkSeed, scramblerFor } from '../scrambler.js';
import { STREAM_PAYLOAD_BYTES } from './frame.js';
import type { Setup } from './link-setup.js';
import { unpackType } from './type.js';

/** The keys of a stream. Its TYPE says which of them it needs. */
export interface Keys {
  /** The scrambler's key, of up to 24 bits and not 0. */
  readonly scramblerSeed?: number;
  /** 16, 24 or 32 bytes. */
  readonly aesKey?: Uint8Array;
}

/** The length of the key for each encryption subtype. */
export const AES_KEY_BYTES = [16, 24, 32];

/** The 14 bytes of META for an AES stream: the seconds since 2020 began in UTC, and 10 bytes that are truly random. */
export function aesNonce(seconds: number, random: Uint8Array): Uint8Array {
  return concatBytes([uintBytes(checkInteger('seconds', seconds, 0, 0xffffffff), 4), checkBytes('random', random, 10)]);
}

/** A checked copy of the keys. */
export function keysOf(options: Keys): Keys {
  const { scramblerSeed, aesKey } = checkObject('options', options);
  checkSeed(scramblerSeed);
  if (aesKey !== undefined) checkChoice('the length of aesKey', checkBytes('aesKey', aesKey).length, AES_KEY_BYTES);
  return { scramblerSeed, aesKey: aesKey && copyBytes(aesKey) };
}

/** The cipher that a link setup calls for. */
export function cipherFor({ type, meta }: Setup, { scramblerSeed, aesKey }: Keys): Result<Cipher> {
  const { encryption, subtype } = unpackType(type);
  if (encryption === 'none') return ok((payload) => copyBytes(payload));
  if (encryption === 'other') return fail('unsupported', 'encryption type must be 0, 1 or 2, but is 3');
  if (subtype === 3) return fail('unsupported', 'encryption subtype must be 0, 1 or 2, but is 3');
  if (encryption === 'scrambler')
    return scramblerFor(subtype, scramblerSeed, (number) => STREAM_PAYLOAD_BYTES * number);
  if (aesKey?.length !== AES_KEY_BYTES[subtype]) {
    const given = aesKey ? `the key has ${8 * aesKey.length} bits` : 'no key was given';
    return fail('bad-key', `the stream is encrypted with AES-${8 * AES_KEY_BYTES[subtype]}, but ${given}`);
  }
  // The counter is the nonce and then the frame number, without its end flag.
  const nonce = copyBytes(meta);
  return ok((payload, number) => ctr(aesKey, concatBytes([nonce, uintBytes(number, 2)])).encrypt(payload));
}
