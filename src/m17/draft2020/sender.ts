import type { Bytes } from '../../core/arrays.js';
import { concatBytes, copyBytes } from '../../core/bytes.js';
import { checkObject, refuse } from '../../core/check.js';
import { CodecError } from '../../core/errors.js';
import type { Stage } from '../../core/stage.js';
import { createCutter, cutBytes } from '../cutter.js';
import { PAYLOAD_BYTES } from './frame.js';
import type { Setup, StartStream } from './start-stream.js';
import { type StreamOptions, streamWriter } from './stream.js';
import { ENCRYPTION_TYPES, PADDING_TYPES, STREAM_TYPES } from './types.js';
import { checkVoiceOptions, encodeVoice } from './voice.js';

/** The keys of a stream. Its Start Stream fields say which of them it needs. */
export interface Keys extends StreamOptions {
  /** The HMAC's key, which a voice stream of padding type 1 needs. */
  readonly hmacKey?: Uint8Array;
}

/** Options of {@link createSender}. */
export interface SenderOptions extends Setup, Keys {}

/** How many bytes of input make one frame, and how they become its payload. */
interface Packer {
  readonly size: number;
  pack(piece: Uint8Array): Uint8Array;
}

/**
 * Sends a stream of any length. It takes bytes in any chunks: Codec 2 frames for a voice stream, and payloads for any
 * other. It gives the bytes for the air. `flush` fills the last frame with zeros.
 */
export function createSender(options: SenderOptions): Stage<Uint8Array, Bytes> {
  const writer = streamWriter(checkObject('options', options), options);
  const { size, pack } = packerFor(options.start, options.hmacKey);
  const cutter = createCutter(size);
  let sent = 0;

  function send(pieces: Uint8Array[]): Bytes {
    const opening = sent === 0 && pieces.length > 0 ? [writer.opening] : [];
    return concatBytes([...opening, ...pieces.map((piece) => writer.frame(pack(piece), sent++))]);
  }

  return {
    push: (data) => send(cutter.push(data)),
    flush() {
      const rest = send(cutter.flush());
      sent = 0;
      return rest;
    },
  };
}

function packerFor(start: StartStream, hmacKey?: Uint8Array): Packer {
  if (!isPlainVoice(start)) {
    if (hmacKey !== undefined) refuse('hmacKey', 'left out, since only voice layouts have padding', hmacKey);
    if (start.paddingType === PADDING_TYPES.hmac) {
      refuse('paddingType', 'other than 1, since only voice layouts have room for an HMAC', start.paddingType);
    }
    return { size: PAYLOAD_BYTES, pack: (piece) => piece };
  }
  const { frames, frameBytes, subtype } = checkVoiceOptions({ subtype: start.streamSubtype, hmacKey });
  if (start.paddingType === PADDING_TYPES.hmac && hmacKey === undefined) {
    throw new CodecError('bad-key', 'padding type 1 is an HMAC, but no hmacKey was given');
  }
  const padding = hmacKey ? PADDING_TYPES.hmac : PADDING_TYPES.null;
  if (start.paddingType !== padding) {
    refuse('paddingType', `${padding} when there is ${hmacKey ? 'an' : 'no'} hmacKey`, start.paddingType);
  }
  const voice = { subtype, hmacKey: hmacKey && copyBytes(hmacKey) };
  return { size: frames * frameBytes, pack: (piece) => encodeVoice(cutBytes(piece, frameBytes), voice) };
}

/** Whether a stream's payloads are voice layouts. Under an encryption that has no layout, they are opaque. */
export function isPlainVoice({ streamType, encryptionType }: StartStream): boolean {
  return streamType === STREAM_TYPES.voice && Object.values<number>(ENCRYPTION_TYPES).includes(encryptionType);
}
