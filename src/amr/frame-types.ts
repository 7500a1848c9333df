import type { Bytes, Fresh } from '../core/arrays.js';
import { checkBoolean, checkBytes, checkObject, refuse } from '../core/check.js';
import { CodecError } from '../core/errors.js';

/** The coded speech of 20 ms. */
export interface Frame {
  /** The frame type: a speech mode, comfort noise or {@link NO_DATA}. */
  readonly type: number;
  /** The bits of the frame, most sensitive first, padded with zeros to whole bytes. */
  readonly data: Uint8Array;
  /** False if the frame is damaged, so that a speech decoder must conceal it. */
  readonly quality: boolean;
}

/** Chooses between the two codecs. */
export interface BandOptions {
  /** AMR-WB at 16 kHz instead of AMR at 8 kHz. Default false. */
  readonly wideband?: boolean;
}

/** The frame type that stands for 20 ms in which nothing was sent. */
export const NO_DATA = 15;
/** The AMR-WB frame type for speech that was lost before it reached the sender. */
export const SPEECH_LOST = 14;
/** The length of a frame, and of a slot on the timeline. */
export const FRAME_MS = 20;
/** RFC 4867 section 8.1 orders up to six channels. */
export const MAX_CHANNELS = 6;
/** The most frames in one payload: 20 s of speech, where a real packet holds a fraction of a second. */
export const MAX_FRAMES = 1024;

/** The numbers of one codec. */
export interface Band {
  readonly name: string;
  readonly sampleRate: number;
  /** RTP timestamp units in one frame. */
  readonly ticks: number;
  /** The types below this one are speech, and this one is the codec's own comfort noise. */
  readonly comfortNoise: number;
  /** Bits in a frame, by type. A reserved type has no entry. */
  readonly bits: readonly (number | undefined)[];
  /** How many of those are in class A, the most sensitive. */
  readonly classA: readonly number[];
}

/** Table 1 of the 2000 draft, and table 1 of RFC 4867. Types 9 to 11 are the comfort noise of older codecs. */
export const NARROWBAND: Band = {
  name: 'AMR',
  sampleRate: 8000,
  ticks: 160,
  comfortNoise: 8,
  bits: [95, 103, 118, 134, 148, 159, 204, 244, 39, 43, 38, 37, undefined, undefined, undefined, 0],
  classA: [42, 49, 55, 58, 61, 75, 65, 81, 39],
};

/** 3GPP TS 26.201, table 2. */
export const WIDEBAND: Band = {
  name: 'AMR-WB',
  sampleRate: 16000,
  ticks: 320,
  comfortNoise: 9,
  bits: [132, 177, 253, 285, 317, 365, 397, 461, 477, 40, undefined, undefined, undefined, undefined, 0, 0],
  classA: [54, 64, 72, 72, 72, 72, 72, 72, 72, 40],
};

/** The codec that some options name. */
export function bandOf(options: BandOptions): Band {
  const { wideband = false } = checkObject('options', options);
  return checkBoolean('wideband', wideband) ? WIDEBAND : NARROWBAND;
}

/** The number of bits in a frame of this type, or `undefined` if the type is reserved. */
export function frameBits(type: number, options: BandOptions = {}): number | undefined {
  return bandOf(options).bits[type];
}

/** Whether a type is a speech mode, and not comfort noise or no data. */
export function isSpeech(type: number, band: Band): boolean {
  return type < band.comfortNoise;
}

/** The frame types of speech, from the lowest rate to the highest. */
export function speechModes(band: Band): number[] {
  return Array.from({ length: band.comfortNoise }, (_, mode) => mode);
}

/** The bytes that hold this many bits. */
export function bytesFor(bits: number): number {
  return (bits + 7) >> 3;
}

/** A new frame that holds nothing. */
export function noData(): Fresh<Frame> {
  return { type: NO_DATA, data: new Uint8Array(), quality: true };
}

/** Requires a frame type that is not reserved, and gives its size in bits. */
export function checkType(field: string, type: number, band: Band): number {
  const bits = Number.isInteger(type) ? band.bits[type] : undefined;
  return (
    bits ?? refuse(field, `an ${band.name} frame type (${band === WIDEBAND ? '0 to 9, 14' : '0 to 11'} or 15)`, type)
  );
}

/** Requires exactly `bits` bits. A one in the padding would be lost on the wire, so it is refused. */
export function checkBitString(field: string, data: Uint8Array, bits: number): Uint8Array {
  checkBytes(field, data, bytesFor(bits));
  if (bits & 7 && data[bits >> 3] & (0xff >> (bits & 7))) {
    throw new CodecError(
      'bad-value',
      `${field} holds ${bits} bits, so its last ${-bits & 7} must be zero, but are not`,
    );
  }
  return data;
}

/** Requires a whole frame, and gives its size in bits. */
export function checkFrame(field: string, frame: Frame, band: Band): number {
  const bits = checkType(`${field}.type`, checkObject(field, frame).type, band);
  checkBitString(`${field}.data`, frame.data, bits);
  checkBoolean(`${field}.quality`, frame.quality);
  return bits;
}

/** Zeroes the padding after `bits` bits, in place. */
export function clearPadding(data: Bytes, bits: number): Bytes {
  if (bits & 7) data[bits >> 3] &= 0xff00 >> (bits & 7);
  return data;
}

/** A mask of `size` bytes whose first `bits` bits are ones. */
export function prefixMask(size: number, bits: number): Bytes {
  return new Uint8Array(size).map((_, i) => 0xff00 >> Math.max(0, Math.min(8, bits - 8 * i)));
}

/** Requires one frame of each channel for every 20 ms. */
export function checkBlocks(frames: number, channels: number): void {
  if (frames % channels === 0) return;
  throw new CodecError('bad-value', `frames must number a multiple of ${channels} channels, but number ${frames}`);
}
