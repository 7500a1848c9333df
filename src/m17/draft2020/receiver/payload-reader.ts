// From the payloads of a stream to its speech or data (section IV): descrambling, Reed-Solomon decoding and the HMAC.
import type { Bytes } from '../../../core/arrays.js';
import { hexDigits } from '../../../core/hex.js';
import { fail, ok, type Result } from '../../../core/result.js';
import type { DataEvent, VoiceEvent } from '../../events.js';
import { cipherFor } from '../encryption.js';
import { isPlainVoice, type Keys } from '../sender.js';
import type { StartStream } from '../start-stream.js';
import { ENCRYPTION_TYPES, PADDING_TYPES } from '../types.js';
import { decodeVoice, layoutOf, type VoiceLayout } from '../voice.js';
import type { Candidate } from './synchronizer.js';

/** Reads the payload of one frame. */
export type PayloadReader = (candidate: Candidate) => Result<VoiceEvent | DataEvent>;

/** The reader for a stream, unless a key is missing or its layout is unknown. */
export function payloadReaderFor(start: StartStream, { scramblerSeed, hmacKey }: Keys): Result<PayloadReader> {
  const cipher = cipherFor(start, scramblerSeed);
  if (!cipher.ok) return cipher;
  const clear = ({ frame }: Candidate): Bytes => cipher.value(frame.payload, frame.sequence);
  const authenticated = isPlainVoice(start) && start.paddingType === PADDING_TYPES.hmac;
  // Anyone can send a stream with no HMAC, so to pass it on would make the key pointless.
  if (!authenticated && hmacKey) return fail('bad-key', 'an HMAC key was given, but the stream has no HMAC');
  if (!isPlainVoice(start)) {
    return ok((candidate) => {
      if (candidate.state !== 'intact')
        return fail('bad-checksum', 'the CRC fails, and only voice has error correction');
      return ok({ event: 'data', number: candidate.frame.sequence, data: clear(candidate) });
    });
  }

  const layout = layoutOf(start.streamSubtype);
  if (!layout) return fail('unsupported', `voice subtype 0x${hexDigits(start.streamSubtype, 2)} has no layout`);
  if (authenticated && !hmacKey) {
    return fail('bad-key', `the stream has an HMAC with key index ${start.paddingSubtype}, but no key was given`);
  }
  const scrambled = start.encryptionType === ENCRYPTION_TYPES.scrambler;
  return ok((candidate) => readVoice(clear(candidate), candidate, layout, scrambled, hmacKey));
}

function readVoice(
  payload: Uint8Array,
  { frame, state }: Candidate,
  { subtype, mode }: VoiceLayout,
  scrambled: boolean,
  hmacKey?: Uint8Array,
): Result<VoiceEvent> {
  const voice = decodeVoice(payload, { subtype, hmacKey });
  const keyFault = !voice.ok && voice.error.code === 'bad-key';
  // A good CRC shows that these are the bytes that were sent, so the fault is not the channel's.
  if (state === 'intact' && scrambled && !keyFault && (!voice.ok || voice.corrected > 0)) {
    return fail('bad-key', 'the frames are intact but do not descramble to voice: the seed is wrong');
  }
  if (state !== 'intact' && keyFault) {
    return fail('uncorrectable', 'the HMAC of a damaged frame does not match: it is damaged too, or the key is wrong');
  }
  if (!voice.ok) return voice;
  // Silence reads as zeros, and zeros are a Reed-Solomon word.
  if (state !== 'intact' && ![frame.chunk, ...voice.value].some((bytes) => bytes.some(Boolean))) {
    return fail('uncorrectable', 'the signal stops within the frame');
  }
  return ok({ event: 'voice', number: frame.sequence, mode, frames: voice.value, corrected: voice.corrected });
}
