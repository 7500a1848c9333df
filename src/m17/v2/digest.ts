// Section 3.2.5, Digital Signatures: all but the curve, which has an import path of its own.
import type { Bytes } from '../../core/arrays.js';
import { STREAM_PAYLOAD_BYTES } from './frame.js';

/** Gives the 64-byte signature of a stream's 16-byte digest. `airwire/m17/v2/signature` makes one from a key. */
export type Signer = (digest: Uint8Array) => Uint8Array;

/** Tells whether a signature is that of a digest. `source` is the address that the stream claims to come from. */
export type Verifier = (digest: Uint8Array, signature: Uint8Array, source: string) => boolean;

/** The signature fills the last four frames of a stream, which take the four highest frame numbers. */
export const SIGNATURE_FRAME_NUMBER = 0x7ffc;
export const SIGNATURE_BYTES = 64;
export const DIGEST_BYTES = STREAM_PAYLOAD_BYTES;

/** The digest after one more payload, as it is on the air: their XOR, rotated left by a byte. */
export function nextDigest(digest: Uint8Array, payload: Uint8Array): Bytes {
  return digest.map((_, i) => digest[(i + 1) % DIGEST_BYTES] ^ payload[(i + 1) % DIGEST_BYTES]);
}
