// Between the values of this draft's payloads and those of RFC 4867.
import type { Fresh } from '../../core/arrays.js';
import { checkList, checkObject, refuse } from '../../core/check.js';
import { checkFrame, type Frame, isSpeech, MAX_FRAMES, NARROWBAND, NO_DATA } from '../frame-types.js';
import { copyFrame } from '../packetizer.js';
import { slotFrameOf } from './depacketizer.js';
import type { Payload } from './payload.js';
import { encodePayloadFrame } from './payload-frame.js';

/** The value of a narrowband RFC 4867 payload with one channel and no interleaving. */
export interface Rfc4867Payload {
  readonly modeRequest?: number;
  readonly frames: readonly Frame[];
}

/**
 * The same speech as an RFC 4867 payload, under the same RTP header. Redundancy frames are left out, a frame that was
 * cut short is marked as damaged, and a frame type that the RFC forbids is refused.
 */
export function toRfc4867(payload: Payload): Fresh<Rfc4867Payload> {
  const { quality, modeRequest } = checkObject('payload', payload);
  const frames = checkList('frames', payload.frames, 1, MAX_FRAMES).flatMap((frame, i) => {
    // This refuses what an encoder would.
    encodePayloadFrame(payload.frames, i, payload.lengthFlags);
    if (frame.kind === 'redundancy') return [];
    if (frame.type > NARROWBAND.comfortNoise && frame.type !== NO_DATA) {
      refuse(`frames[${i}].type`, '0 to 8 or 15 for RFC 4867', frame.type);
    }
    return copyFrame(slotFrameOf(frame, quality) ?? { type: NO_DATA, data: new Uint8Array(), quality: false });
  });
  return modeRequest !== undefined && isSpeech(modeRequest, NARROWBAND) ? { modeRequest, frames } : { frames };
}

/** The same speech as a payload of this draft. It has one Q bit, which a single damaged frame clears for all. */
export function fromRfc4867(payload: Rfc4867Payload): Fresh<Payload> {
  const { modeRequest, frames } = checkObject('payload', payload);
  if ('interleave' in payload && payload.interleave !== undefined) {
    refuse('interleave', 'absent, as the draft has no interleaving', payload.interleave);
  }
  for (const [i, frame] of checkList('frames', frames, 1, MAX_FRAMES).entries()) {
    checkFrame(`frames[${i}]`, frame, NARROWBAND);
  }
  return {
    quality: frames.every(({ type, quality }) => quality || type === NO_DATA),
    lengthFlags: false,
    ...(modeRequest !== undefined && { modeRequest }),
    frames: frames.map(copyFrame).map(({ type, data }) => ({ kind: 'speech', type, data })),
  };
}
