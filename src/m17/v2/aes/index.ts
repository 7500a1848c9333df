// Section 3.2.2, Advanced Encryption Standard. The cipher is slow to load, so it stands apart.

import { ctr } from '@noble/ciphers/aes.js';
import type { Bytes } from '../../../core/arrays.js';
import { concatBytes, copyBytes, uintBytes } from '../../../core/bytes.js';
import { checkBytes, checkChoice, checkInteger } from '../../../core/check.js';
import { AES_KEY_BYTES, type Aes } from '../encryption.js';

export * from '../../../core/index.js';
export type { Aes } from '../encryption.js';

/** The `aes` option of a sender or a receiver, for a key of 16, 24 or 32 bytes. */
export function createAes(
  key: Uint8Array,
): Omit<Aes, 'crypt'> & { crypt(payload: Uint8Array, counter: Uint8Array): Bytes } {
  checkChoice('the length of an AES key', checkBytes('key', key).length, AES_KEY_BYTES);
  const own = copyBytes(key);
  return { keyBytes: own.length, crypt: (payload, counter) => ctr(own, counter).encrypt(payload) };
}

/** The `nonce` option of a sender: the seconds since 2020 began in UTC, and 10 bytes that are truly random. */
export function aesNonce(seconds: number, random: Uint8Array): Bytes {
  return concatBytes([uintBytes(checkInteger('seconds', seconds, 0, 0xffffffff), 4), checkBytes('random', random, 10)]);
}
