// Section IV.3, Encryption Types.
import { copyBytes } from '../../core/bytes.js';
import { ok, type Result } from '../../core/result.js';
import { type Cipher, scramblerFor } from '../scrambler.js';
import { PAYLOAD_BYTES } from './frame.js';
import type { StartStream } from './start-stream.js';
import { ENCRYPTION_TYPES } from './types.js';

/** The cipher that Start Stream calls for. Any type but the scrambler has no layout, so its payloads pass as they are. */
export function cipherFor({ encryptionType, encryptionSubtype }: StartStream, seed?: number): Result<Cipher> {
  if (encryptionType !== ENCRYPTION_TYPES.scrambler) return ok((payload) => copyBytes(payload));
  return scramblerFor(encryptionSubtype, seed, (sequence) => PAYLOAD_BYTES * (sequence - 1));
}
