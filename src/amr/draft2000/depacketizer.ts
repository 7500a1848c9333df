import { checkInteger } from '../../core/check.js';
import { ok, type Result } from '../../core/result.js';
import { type CommonDepacketizerOptions, depacketizerOf, type LiveDepacketizer } from '../depacketizer.js';
import type { SlotFrame } from '../events.js';
import { bytesFor, clearPadding, isSpeech, MAX_FRAMES, NARROWBAND, NO_DATA, prefixMask } from '../frame-types.js';
import { Budget } from './budget.js';
import { PairingCheck } from './pairing.js';
import { decodePayload, type PayloadOptions, redundancyOf } from './payload.js';
import { MAX_DEPTH, type RedundancyFrame, type SpeechFrame } from './payload-frame.js';
import { type ParityContents, ParityRecovery } from './recovery.js';
import type { Cell } from './residue.js';

/** The options of a depacketizer for the 2000 draft. */
export interface DepacketizerOptions extends CommonDepacketizerOptions, PayloadOptions {
  /**
   * The most speech frames that the sender puts in a packet, if that is agreed. It tells how many frames went missing
   * next to a pause, so that more of them can be recovered. Default: no limit is assumed.
   */
  readonly maxFramesPerPacket?: number;
}

/** Makes a depacketizer for the 2000 draft. It recovers lost frames from repeats and, with `redundancy`, from parity. */
export function createDepacketizer(options: DepacketizerOptions = {}): LiveDepacketizer {
  const redundancy = redundancyOf(options);
  const { maxFramesPerPacket = MAX_FRAMES } = options;
  checkInteger('maxFramesPerPacket', maxFramesPerPacket, 1, MAX_FRAMES);
  return depacketizerOf<ParityContents>(options, { band: NARROWBAND, channels: 1 }, () => {
    const pairing = new PairingCheck(redundancy);
    const budget = new Budget();
    return {
      read: (payload) => readContents(payload, redundancy),
      objection: (packet, contents) => pairing.objection(packet, contents.ok),
      createRecovery: redundancy
        ? (sequencer, timeline) => new ParityRecovery(sequencer, timeline, budget, maxFramesPerPacket)
        : undefined,
    };
  });
}

function readContents(wire: Uint8Array, redundancy: boolean): Result<ParityContents> {
  const payload = decodePayload(wire, { redundancy });
  if (!payload.ok) return payload;
  const { quality, modeRequest, frames } = payload.value;
  const speech = frames.filter((frame) => frame.kind === 'speech');
  return ok({
    frames: speech.map((frame) => slotFrameOf(frame, quality)),
    reserved: speech.filter(({ type }) => NARROWBAND.bits[type] === undefined).length,
    slots: speech.length,
    endsInSpeech: isSpeech(speech[speech.length - 1].type, NARROWBAND),
    modeRequest: modeRequest !== undefined && isSpeech(modeRequest, NARROWBAND) ? modeRequest : undefined,
    cells: redundancy ? speech.map((frame, i) => cellOf(frame, frames[2 * i + 1] as RedundancyFrame, quality)) : [],
  });
}

/** A frame at the length of its type. One of a reserved type, or cut to nothing, is of no use to a speech decoder. */
export function slotFrameOf({ type, data: sent }: SpeechFrame, quality: boolean): SlotFrame | undefined {
  const bits = NARROWBAND.bits[type];
  if (bits === undefined || (bits > 0 && sent.length === 0)) return undefined;
  const data = new Uint8Array(bytesFor(bits));
  data.set(sent.subarray(0, data.length));
  if (sent.length < data.length) {
    return { type, data, quality: false, status: 'partial', known: prefixMask(data.length, 8 * sent.length) };
  }
  return { type, data: clearPadding(data, bits), quality, status: type === NO_DATA ? 'silent' : 'received' };
}

function cellOf({ type, data, octets }: SpeechFrame, redundancy: RedundancyFrame, quality: boolean): Cell {
  // Nothing tells whether the damage came before the parity was computed or after.
  if (!quality) return { type, opaque: true };
  const { typeParity, depth = MAX_DEPTH } = redundancy;
  const bits = redundancy.octets === undefined ? (NARROWBAND.bits[type] as number) : 8 * redundancy.octets;
  const equation = { typeParity, depth, bits, data: redundancy.data };
  return octets === undefined ? { type, data, equation } : { type, opaque: true, equation };
}
