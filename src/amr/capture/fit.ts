// How well one payload bears out one reading, as a log-likelihood ratio against random bytes. Each payload is tried in
// many readings, so the table of contents is only measured here; the codecs read the frames, when they are needed.
import { copyBytes, equalBytes } from '../../core/bytes.js';
import * as draft from '../draft2000/payload.js';
import { bytesFor, type Frame, isSpeech, MAX_FRAMES, NARROWBAND } from '../frame-types.js';
import { isAllowed } from '../rfc4867/format.js';
import * as rfc from '../rfc4867/payload.js';
import { fromStorageFrames, redundantBlocks } from './framing.js';
import { bandIn, type Reading, rfcOptionsOf } from './reading.js';

/** A payload whose length is what its headers call for in some reading, or a little more. */
export interface Fit {
  readonly reading: Reading;
  /** The payload as the format prescribes it: with no framing, and no spare bytes. */
  readonly payload: Uint8Array;
  readonly spare: number;
  /** Its number of frames. */
  readonly count: number;
  /** Whether any frame has bits. */
  readonly isFilled: boolean;
  readonly endsInSpeech: boolean;
  /** Its place in an interleaving group, and the packets there. 0 and 1 without interleaving. */
  readonly index: number;
  readonly packets: number;
  /** Whether padding and reserved bits are zero, and the mode request is a legal one. */
  isClean: boolean;
  /** Whether no frame is marked as damaged. */
  readonly isSound: boolean;
  failsCrc: boolean;
  /** The evidence, in bits. */
  bits: number;
  /** Set by {@link framesOf}. */
  frames?: readonly Frame[];
}

/** The evidence of a payload that does not fit. */
export const MISFIT_BITS = -6;
/** A random table of contents calls for the right length once in 32 times at most. */
export const LENGTH_BITS = 5;
const FLAW_BITS = -3;
/** Enough for the tag of SRTP with no cipher. Of zeros there may be more. */
const MAX_SPARE = 16;

/** Tries a reading on a payload, with no regard to channels. */
export function fitOf(wire: Uint8Array, reading: Reading): Fit | undefined {
  if (reading.format === 'draft2000') return fitDraft(wire, reading);
  if (!reading.framing) return fitRfc(wire, reading);
  const isStorage = reading.framing === 'storage';
  const inner = isStorage ? fromStorageFrames(wire, bandIn(reading)) : redundantBlocks(wire)?.at(-1)?.payload;
  const fit = inner && fitRfc(inner, reading);
  // Storage frames have no payload header, so the one that was made for them proves nothing.
  if (fit?.isFilled) fit.bits -= isStorage ? 4 : 1;
  return fit;
}

/** Whether a payload is all that its reading prescribes. */
export function isFlawless(fit: Fit | undefined): boolean {
  return fit?.spare === 0 && fit.isClean && fit.isSound && !fit.failsCrc;
}

/** The frames of a payload, channel by channel. Those of the draft may be cut short. */
export function framesOf(fit: Fit): readonly Frame[] {
  if (fit.frames) return fit.frames;
  const decoded = rfc.decodePayload(fit.payload, { ...rfcOptionsOf(fit.reading), channels: 1 });
  fit.frames = decoded.ok ? decoded.value.frames : [];
  return fit.frames;
}

/** RFC 4867 sections 4.3 and 4.4. */
function fitRfc(wire: Uint8Array, reading: Reading): Fit | undefined {
  const band = bandIn(reading);
  const { crc, interleaved } = reading;
  const aligned = reading.packing === 'octet-aligned';
  const index = interleaved ? wire[1] & 15 : 0;
  const packets = interleaved ? (wire[1] >> 4) + 1 : 1;
  if (index >= packets) return undefined;
  const first = aligned ? (interleaved ? 16 : 8) : 4;
  const width = aligned ? 8 : 6;
  let count = 0;
  let filled = 0;
  let sound = 0;
  let end = first;
  let entry = 32;
  for (; entry & 32; count++) {
    entry = entryAt(wire, first + width * count);
    if (!isAllowed((entry >> 1) & 15, band)) return undefined;
    const size = band.bits[(entry >> 1) & 15] as number;
    end += width + (aligned ? 8 * bytesFor(size) : size) + (crc && size > 0 ? 8 : 0);
    if (end > 8 * wire.length || count === MAX_FRAMES) return undefined;
    if (size > 0) filled++;
    if (size > 0) sound += entry & 1;
  }
  const length = bytesFor(end);
  const spare = wire.length - length;
  if (spare > 0 && (filled === 0 || (spare > MAX_SPARE && !endsInZeros(wire, spare)))) return undefined;

  const request = wire[0] >> 4;
  let zeros = aligned ? 4 + 2 * count : -end & 7;
  let ones = aligned ? wire[0] & 15 : wire[length - 1] & ((1 << zeros) - 1);
  let padding = aligned ? 0 : zeros;
  const isSorted = reading.robustSorting && filled > 1;
  for (let i = 0, at = first / 8 + count + (crc ? filled : 0); aligned && i < count; i++) {
    const header = wire[first / 8 + i];
    const size = band.bits[(header >> 3) & 15] as number;
    at += bytesFor(size);
    padding += -size & 7;
    zeros += -size & 7;
    ones |= (header & 3) | (isSorted ? 0 : wire[at - 1] & ((1 << (-size & 7)) - 1));
  }
  const fit: Fit = {
    reading,
    payload: spare > 0 ? copyBytes(wire, 0, length) : wire,
    spare,
    count,
    isFilled: filled > 0,
    endsInSpeech: isSpeech(entry >> 1, band),
    index,
    packets,
    isClean: ones === 0 && (request < band.comfortNoise || request === rfc.NO_REQUEST),
    isSound: sound === filled,
    failsCrc: false,
    bits: 0,
    frames: undefined,
  };
  if (crc) fit.failsCrc = framesOf(fit).filter(({ quality, data }) => quality && data.length > 0).length < sound;
  if (isSorted && !fit.failsCrc) {
    const options = { ...rfcOptionsOf(reading), channels: 1 };
    const packed = rfc.convertPayload(fit.payload, options, options);
    fit.isClean &&= packed.ok && equalBytes(packed.value.subarray(1), fit.payload.subarray(1));
  }
  // With bytes to spare, a longer run of zeros must not make a shorter frame likelier than the one that fills them.
  if (spare > 0) zeros -= Math.max(0, padding - 2);
  // A CRC that fails refutes the reading, and one that matches adds its eight bits.
  if (fit.failsCrc) fit.bits = MISFIT_BITS + 2;
  else weigh(fit, zeros, filled, (crc ? 8 * sound : 0) + spareBits(wire, spare));
  return fit;
}

/** Spare bytes make any length fit, so they cost more the more they are. But zeros are likelier spare than a frame's end. */
function spareBits(wire: Uint8Array, spare: number): number {
  return spare === 0 ? 0 : FLAW_BITS + Math.log2(spare) * (endsInZeros(wire, spare) ? 1 / 16 : -1);
}

/** Whether the last bytes of a payload are all zero. */
export function endsInZeros(wire: Uint8Array, count: number): boolean {
  for (let at = wire.length - count; at < wire.length; at++) if (wire[at] !== 0) return false;
  return true;
}

/** F, FT and Q. */
function entryAt(wire: Uint8Array, at: number): number {
  const byte = at >> 3;
  return (
    (((byte < wire.length ? wire[byte] << 8 : 0) | (byte + 1 < wire.length ? wire[byte + 1] : 0)) >> (10 - (at & 7))) &
    63
  );
}

/** Random bytes often pass for frames with no data, so those are no evidence. */
function weigh(fit: Fit, zeroBits: number, qualityBits: number, more: number): void {
  if (!fit.isFilled) return;
  fit.bits = LENGTH_BITS + (fit.isClean ? zeroBits + 0.75 : FLAW_BITS) + (fit.isSound ? qualityBits : FLAW_BITS) + more;
}

function fitDraft(wire: Uint8Array, reading: Reading): Fit | undefined {
  const decoded = draft.decodePayload(wire, reading);
  if (!decoded.ok) return undefined;
  const { quality, modeRequest = 0 } = decoded.value;
  const frames = decoded.value.frames.flatMap(({ data, ...frame }) =>
    frame.kind === 'speech' ? { type: frame.type, data, quality } : [],
  );
  const fit: Fit = {
    reading,
    payload: wire,
    spare: 0,
    count: frames.length,
    isFilled: frames.some(({ data }) => data.length > 0),
    endsInSpeech: isSpeech(frames[frames.length - 1].type, NARROWBAND),
    index: 0,
    packets: 1,
    isClean:
      isSpeech(modeRequest, NARROWBAND) &&
      frames.every(({ type }) => NARROWBAND.bits[type] !== undefined) &&
      equalBytes(draft.encodePayload(decoded.value, reading), wire),
    isSound: quality,
    failsCrc: false,
    bits: 0,
    frames,
  };
  weigh(fit, 1, 1, 0);
  return fit;
}
