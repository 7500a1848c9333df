import { attempt, ok } from '../../core/result.js';
import type { Contents } from '../arrival.js';
import { type CommonDepacketizerOptions, type Depacketizer, depacketizerOf } from '../depacketizer.js';
import type { SlotFrame } from '../events.js';
import { type Frame, isSpeech, NO_DATA, SPEECH_LOST } from '../frame-types.js';
import { type Format, formatOf, type PayloadOptions } from './format.js';
import { type Payload, readPayload } from './payload.js';

/** The options of a depacketizer for RFC 4867. */
export interface DepacketizerOptions extends CommonDepacketizerOptions, PayloadOptions {}

/** Makes a depacketizer for RFC 4867. It undoes interleaving, and recovers lost frames from repeats. */
export function createDepacketizer(options: DepacketizerOptions = {}): Depacketizer {
  const format = formatOf(options);
  const { band, channels } = format;
  return depacketizerOf(options, {
    band,
    channels,
    read: (payload) => attempt(() => ok(contentsOf(readPayload(payload, format), format))),
  });
}

function contentsOf({ modeRequest, interleave, frames }: Payload, { band, channels }: Format): Contents {
  const slots = (frames.length / channels - 1) * (interleave?.packets ?? 1) + 1;
  const endsInSpeech = frames.slice(-channels).some(({ type }) => isSpeech(type, band));
  return { frames: frames.map(slotFrameOf), slots, endsInSpeech, interleave, modeRequest: modeRequest ?? 'none' };
}

function slotFrameOf({ type, data, quality }: Frame): SlotFrame {
  if (type === NO_DATA) return { type, data, quality, status: 'silent' };
  return { type, data, quality, status: type === SPEECH_LOST ? 'lost' : 'received' };
}
