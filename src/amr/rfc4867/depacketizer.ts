import type { Fresh } from '../../core/arrays.js';
import { attempt, ok } from '../../core/result.js';
import type { Contents } from '../arrival.js';
import { type CommonDepacketizerOptions, depacketizerOf, type LiveDepacketizer } from '../depacketizer.js';
import type { SlotFrame } from '../events.js';
import { type Frame, isSpeech, NO_DATA, SPEECH_LOST } from '../frame-types.js';
import { type Format, formatOf, modesOf, type SessionOptions } from './format.js';
import { NO_REQUEST, readPayload } from './payload.js';

/** The options of a depacketizer for RFC 4867. */
export interface DepacketizerOptions extends CommonDepacketizerOptions, SessionOptions {}

/** Makes a depacketizer for RFC 4867. It undoes interleaving, and recovers lost frames from repeats. */
export function createDepacketizer(options: DepacketizerOptions = {}): LiveDepacketizer {
  const format = formatOf(options);
  const modes = modesOf(options);
  return depacketizerOf(options, format, () => ({
    read: (wire) => attempt(() => ok(readContents(wire, format, modes))),
  }));
}

function readContents(wire: Uint8Array, format: Format, modes: readonly number[]): Contents {
  const { band, channels } = format;
  const { modeRequest, interleave, frames } = readPayload(wire, format);
  return {
    frames: frames.map(slotFrameOf),
    slots: (frames.length / channels - 1) * (interleave?.packets ?? 1) + 1,
    endsInSpeech: frames.slice(-channels).some(({ type }) => isSpeech(type, band)),
    interleave,
    // Section 4.3.1: 15 withdraws a request, but one for a mode that is not in use leaves the last in force.
    modeRequest: wire[0] >> 4 === NO_REQUEST ? 'none' : modes.find((mode) => mode === modeRequest),
  };
}

function slotFrameOf({ type, data, quality }: Fresh<Frame>): SlotFrame {
  if (type === NO_DATA) return { type, data, quality, status: 'silent' };
  return { type, data, quality, status: type === SPEECH_LOST ? 'lost' : 'received' };
}
