// Section 3.2.5: ECDSA on secp256r1. The curve takes longer to load than all the rest of version 2, so it stands apart.

import { p256 } from '@noble/curves/nist.js';
import type { Bytes } from '../../../core/arrays.js';
import { concatBytes, copyBytes } from '../../../core/bytes.js';
import { checkBytes } from '../../../core/check.js';
import { CodecError } from '../../../core/errors.js';
import { DIGEST_BYTES, SIGNATURE_BYTES, type Verifier } from '../digest.js';

export * from '../../../core/index.js';
export type { Signer, Verifier } from '../digest.js';

/** The digest is signed as it is, with no hash. Other signers give either of the two valid values of s. */
const AS_M17 = { prehash: false, lowS: false } as const;
const UNCOMPRESSED = 0x04;

/** The `sign` option of a sender, for a private key of 32 bytes. Its signatures are deterministic (RFC 6979). */
export function createSigner(privateKey: Uint8Array): (digest: Uint8Array) => Bytes {
  const key = checkedPrivateKey(privateKey);
  return (digest) => p256.sign(checkBytes('digest', digest, DIGEST_BYTES), key, AS_M17);
}

/** The `verify` option of a receiver, for a public key of 64 bytes: x and then y. */
export function createVerifier(publicKey: Uint8Array): Verifier {
  const key = concatBytes([[UNCOMPRESSED], checkBytes('publicKey', publicKey, 64)]);
  if (!p256.utils.isValidPublicKey(key))
    throw new CodecError('bad-value', 'publicKey must be a point on secp256r1, but is not');
  return (digest, signature) => {
    checkBytes('signature', signature, SIGNATURE_BYTES);
    return p256.verify(signature, checkBytes('digest', digest, DIGEST_BYTES), key, AS_M17);
  };
}

/** The 64-byte public key that belongs to a private key. */
export function publicKeyOf(privateKey: Uint8Array): Bytes {
  return copyBytes(p256.getPublicKey(checkedPrivateKey(privateKey), false), 1);
}

function checkedPrivateKey(privateKey: Uint8Array): Bytes {
  const key = copyBytes(checkBytes('privateKey', privateKey, 32));
  if (p256.utils.isValidSecretKey(key)) return key;
  throw new CodecError('bad-value', 'privateKey must be above 0 and below the order of secp256r1, but is not');
}
