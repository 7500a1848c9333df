// Section IV.2.1, Voice Streams, and section IV.4, Padding Types.

import { hmac } from '@noble/hashes/hmac.js';
import { sha256 } from '@noble/hashes/sha2.js';
import type { Bytes } from '../../core/arrays.js';
import { concatBytes } from '../../core/bytes.js';
import { checkBytes, checkList, checkObject, refuse } from '../../core/check.js';
import { hexDigits } from '../../core/hex.js';
import { lazy } from '../../core/lazy.js';
import { fail, ok, type Result } from '../../core/result.js';
import { type ReedSolomon, reedSolomon } from '../../fec/reed-solomon.js';
import { cutBytes } from '../cutter.js';
import type { Codec2Mode } from '../events.js';
import { PAYLOAD_BYTES } from './frame.js';

/** How Codec 2 frames fill a payload. Reed-Solomon parity follows them, and then padding. */
export interface VoiceLayout {
  /** The stream subtype in Start Stream. */
  readonly subtype: number;
  readonly mode: Codec2Mode;
  readonly frames: number;
  readonly frameBytes: number;
  readonly parityBytes: number;
}

/** Options of {@link encodeVoice} and {@link decodeVoice}. */
export interface VoiceOptions {
  /** The stream subtype, which picks one of {@link VOICE_LAYOUTS}. */
  readonly subtype: number;
  /** With a key the padding starts with an HMAC-SHA256; without one it is zeros. */
  readonly hmacKey?: Uint8Array;
}

/** The eight layouts of a stream of type 0xc2. Subtype 0x25 is the "resilient" one. */
export const VOICE_LAYOUTS: readonly VoiceLayout[] = [
  { subtype: 0x32, mode: '3200', frames: 4, frameBytes: 8, parityBytes: 32 },
  { subtype: 0x24, mode: '2400', frames: 4, frameBytes: 6, parityBytes: 24 },
  { subtype: 0x25, mode: '2400', frames: 4, frameBytes: 6, parityBytes: 48 },
  { subtype: 0x16, mode: '1600', frames: 2, frameBytes: 8, parityBytes: 32 },
  { subtype: 0x14, mode: '1400', frames: 2, frameBytes: 7, parityBytes: 28 },
  { subtype: 0x13, mode: '1300', frames: 2, frameBytes: 7, parityBytes: 28 },
  { subtype: 0x12, mode: '1200', frames: 2, frameBytes: 6, parityBytes: 24 },
  { subtype: 0x07, mode: '700C', frames: 2, frameBytes: 4, parityBytes: 16 },
];

const codes = /* @__PURE__ */ lazy(() =>
  VOICE_LAYOUTS.map(({ parityBytes: parity }) => reedSolomon({ symbolBits: 8, parity })),
);

/** The 84-byte payload that carries two or four Codec 2 frames. */
export function encodeVoice(frames: readonly Uint8Array[], options: VoiceOptions): Bytes {
  const layout = checkVoiceOptions(options);
  checkList('frames', frames, layout.frames, layout.frames);
  const speech = concatBytes(Array.from(frames, (frame, i) => checkBytes(`frames[${i}]`, frame, layout.frameBytes)));
  return padVoice(voiceCode(layout).encode(speech), options.hmacKey);
}

export function voiceCode(layout: VoiceLayout): ReedSolomon {
  return codes()[VOICE_LAYOUTS.indexOf(layout)];
}

/** Fills the payload after a Reed-Solomon word. */
export function padVoice(word: Uint8Array, hmacKey: Uint8Array | undefined): Bytes {
  const payload = new Uint8Array(PAYLOAD_BYTES);
  payload.set(word);
  if (hmacKey) payload.set(tagOf(word, hmacKey), word.length);
  return payload;
}

/** The Codec 2 frames in a payload: first corrected, and then authenticated if there is a key. */
export function decodeVoice(payload: Uint8Array, options: VoiceOptions): Result<Bytes[]> {
  const layout = checkVoiceOptions(options);
  if (checkBytes('payload', payload).length !== PAYLOAD_BYTES) {
    return fail('bad-length', `a payload is ${PAYLOAD_BYTES} bytes long, but is ${payload.length}`);
  }
  const code = voiceCode(layout);
  const wordBytes = layout.frames * layout.frameBytes + layout.parityBytes;
  const speech = code.decode(payload.subarray(0, wordBytes));
  if (!speech.ok) return speech;
  if (options.hmacKey) {
    // Every byte is compared, so that the time taken does not tell how many were right.
    const tag = tagOf(code.encode(speech.value), options.hmacKey);
    if (tag.reduce((difference, byte, i) => difference | (byte ^ payload[wordBytes + i]), 0) !== 0) {
      return fail('bad-key', 'the HMAC does not match: the key is wrong, or the payload was changed');
    }
  }
  return ok(cutBytes(speech.value, layout.frameBytes), speech.corrected);
}

export function layoutOf(subtype: number): VoiceLayout | undefined {
  return VOICE_LAYOUTS.find((layout) => layout.subtype === subtype);
}

export function checkVoiceOptions(options: VoiceOptions): VoiceLayout {
  const { subtype, hmacKey } = checkObject('options', options);
  checkHmacKey(hmacKey);
  const layout = layoutOf(subtype);
  if (layout) return layout;
  return refuse(
    'subtype',
    `one of ${VOICE_LAYOUTS.map((each) => `0x${hexDigits(each.subtype, 2)}`).join(', ')}`,
    subtype,
  );
}

export function checkHmacKey(hmacKey: Uint8Array | undefined): void {
  if (hmacKey !== undefined) checkBytes('hmacKey', hmacKey, 1, Infinity);
}

/** As much of the HMAC as the padding has room for. */
function tagOf(word: Uint8Array, key: Uint8Array): Bytes {
  return hmac(sha256, key, word).subarray(0, PAYLOAD_BYTES - word.length);
}
