import type { Bytes } from '../../core/arrays.js';
import { concatBytes } from '../../core/bytes.js';
import { checkBytes, checkChoice, checkList, refuse } from '../../core/check.js';
import { CodecError } from '../../core/errors.js';
import { unwrap } from '../../core/result.js';
import type { Stage } from '../../core/stage.js';
import { createCutter } from '../cutter.js';
import { scramblerSubtype } from '../scrambler.js';
import { SIGNATURE_FRAME_NUMBER, type Signer } from './digest.js';
import { AES_KEY_BYTES, cipherFor, type Keys, keysOf } from './encryption.js';
import { FRAME_NUMBERS, STREAM_PAYLOAD_BYTES } from './frame.js';
import { encodeSetup, META_BYTES, readSetup, type Setup } from './link-setup.js';
import { encodeMeta, META_SUBTYPES, type Meta } from './meta.js';
import { StreamWriter } from './stream-writer.js';
import { packType, type TypeFields } from './type.js';

/** Options of {@link createSender}. TYPE follows from them. */
export interface SenderOptions extends Keys {
  /** Any address but zero. `@ALL` is broadcast. */
  readonly destination: string;
  /** Any address but zero and broadcast. */
  readonly source: string;
  /** Default `voice`. With `voice+data`, the input has 8 bytes of each by turns. */
  readonly dataType?: 'voice' | 'data' | 'voice+data';
  /** The channel access number, from 0 to 15. Default 0. */
  readonly can?: number;
  /** What META holds, a superframe for each by turns. An encrypted stream has no room for it. */
  readonly meta?: readonly Meta[];
  /** The length of the scrambler's register. Default: the shortest that holds the seed. */
  readonly scramblerBits?: 8 | 16 | 24;
  /** With `aes`, the 14 bytes of META: see `aesNonce`. It serves for one stream only. */
  readonly nonce?: Uint8Array;
  /** Signs the stream. */
  readonly sign?: Signer;
}

/** A sender of streams. */
export interface Sender extends Stage<Uint8Array, Bytes> {
  /** Changes what META holds from the next superframe to the end of this stream, as for a new position. */
  setMeta(meta: readonly Meta[]): void;
}

/**
 * Sends a stream. It takes bytes in any chunks, Codec 2 frames for voice, and gives the bytes for the air. It stays
 * one frame behind, since `flush` must mark the last one. `flush` fills that frame with zeros.
 */
export function createSender(options: SenderOptions): Sender {
  const keys = keysOf(options);
  const setupsFor = setupMaker(options);
  const setups = setupsFor(options.meta ?? []);
  const cipher = unwrap(cipherFor(readSetup(setups[0], 0), keys));
  const { sign } = options;
  if (sign !== undefined && typeof sign !== 'function') refuse('sign', 'a function', sign);
  const cutter = createCutter(STREAM_PAYLOAD_BYTES);
  const limit = limitOf(options);
  let stream = new StreamWriter(setups, cipher);
  let taken = 0;
  let nonceSpent = false;

  function push(data: Uint8Array): Bytes {
    if (nonceSpent && checkBytes('data', data).length > 0) {
      throw new CodecError('bad-key', 'an AES nonce serves for one stream: make a new sender with a new nonce');
    }
    if (taken + checkBytes('data', data).length > limit.frames * STREAM_PAYLOAD_BYTES) {
      throw new CodecError('over-limit', `${limit.stream} can have at most ${limit.frames} frames`);
    }
    taken += data.length;
    return stream.write(cutter.push(data));
  }

  return {
    push,
    flush() {
      const rest = concatBytes([stream.write(cutter.flush()), stream.end(sign)]);
      nonceSpent ||= keys.aes !== undefined && rest.length > 0;
      stream = new StreamWriter(setups, cipher);
      taken = 0;
      return rest;
    },
    setMeta: (meta) => stream.useSetups(setupsFor(meta)),
  };
}

/** Past its limit, a signed stream would meet the numbers of its signature, and AES would use its counter again. */
function limitOf({ sign, aes }: SenderOptions): { frames: number; stream: string } {
  if (sign) return { frames: SIGNATURE_FRAME_NUMBER, stream: 'a signed stream' };
  return { frames: aes ? FRAME_NUMBERS : Infinity, stream: 'an AES stream' };
}

/** Gives a function from the contents of META to the 30-byte link setups that take turns. */
function setupMaker(options: SenderOptions): (metas: readonly Meta[]) => Uint8Array[] {
  const { destination, source, dataType = 'voice', can, sign } = options;
  checkChoice('dataType', dataType, ['voice', 'data', 'voice+data']);
  const encrypted = encryptionOf(options);
  const setup = (fields: Partial<TypeFields>, meta: Setup['meta']): Bytes => {
    const type = packType({ mode: 'stream', dataType, can, signed: sign !== undefined, ...fields });
    return encodeSetup({ destination, source, type, meta });
  };
  const plain = setup(encrypted ?? {}, options.nonce ?? new Uint8Array(META_BYTES));
  return (metas) => {
    if (checkList('meta', metas).length === 0) return [plain];
    if (encrypted) refuse('meta', 'empty in an encrypted stream', metas);
    return Array.from(metas, (meta) => {
      const bytes = encodeMeta(meta);
      return setup({ subtype: META_SUBTYPES[meta.kind] }, bytes);
    });
  };
}

function encryptionOf({ scramblerSeed, scramblerBits, aes, nonce }: SenderOptions): Partial<TypeFields> | undefined {
  if (!aes && nonce !== undefined) refuse('nonce', 'left out when there is no aes', nonce);
  if (!scramblerSeed && scramblerBits !== undefined)
    refuse('scramblerBits', 'left out when there is no seed', scramblerBits);
  if (aes) {
    if (scramblerSeed) refuse('scramblerSeed', 'left out when there is aes', scramblerSeed);
    checkBytes('nonce', nonce as Uint8Array, META_BYTES);
    return { encryption: 'aes', subtype: AES_KEY_BYTES.indexOf(aes.keyBytes) };
  }
  return scramblerSeed
    ? { encryption: 'scrambler', subtype: scramblerSubtype(scramblerSeed, scramblerBits) }
    : undefined;
}
