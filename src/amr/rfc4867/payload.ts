// Sections 4.3 and 4.4: the payload header, the table of contents and the speech data, in both packings.
import type { Bytes, Fresh } from '../../core/arrays.js';
import { BitReader, BitWriter } from '../../core/bits.js';
import { checkBytes, checkInteger, checkList, checkObject, refuse } from '../../core/check.js';
import { CodecError, type ErrorCode } from '../../core/errors.js';
import { attempt, ok, type Result } from '../../core/result.js';
import { type Band, bytesFor, checkBlocks, checkFrame, clearPadding, type Frame, MAX_FRAMES } from '../frame-types.js';

import { allowedTypes, type Format, formatOf, isAllowed, type PayloadOptions } from './format.js';
import { frameCrc } from './frame-crc.js';

/** The place of a payload in its interleaving group (section 4.4.1). */
export interface Interleave {
  /** ILL + 1: the packets in the group, from 1 to 16. The payload's slots are this far apart. */
  readonly packets: number;
  /** ILP: which of them this is, from 0. */
  readonly index: number;
}

/** One RTP payload. */
export interface Payload {
  /** CMR: the speech mode that is asked of the other side. Absent for 15, which asks for none. */
  readonly modeRequest?: number;
  /** Present exactly when the `interleaving` option is. */
  readonly interleave?: Interleave;
  /** For each 20 ms slot, one frame of each channel. */
  readonly frames: readonly Frame[];
}

/** The CMR that asks for no mode. */
export const NO_REQUEST = 15;
/** The width of CMR and FT. */
export const TYPE_BITS = 4;
/** The width of ILL and ILP. */
export const INTERLEAVE_BITS = 4;
export const MAX_GROUP_PACKETS = 1 << INTERLEAVE_BITS;

/** Writes a payload. */
export function encodePayload(payload: Payload, options: PayloadOptions = {}): Bytes {
  return writePayload(payload, formatOf(options));
}

/**
 * Reads a payload. Its length must be what its table of contents adds up to (section 4.5.1). A frame whose CRC fails
 * has its `quality` cleared, and a mode request that is no speech mode is ignored, as the RFC requires.
 */
export function decodePayload(wire: Uint8Array, options: PayloadOptions = {}): Result<Fresh<Payload>> {
  const format = formatOf(options);
  checkBytes('wire', wire);
  return attempt(() => ok(readPayload(wire, format)));
}

/** Packs a payload anew, such as from bandwidth-efficient to octet-aligned. Band, channels and interleaving must agree. */
export function convertPayload(wire: Uint8Array, from: PayloadOptions, to: PayloadOptions): Result<Bytes> {
  const [source, target] = [formatOf(from), formatOf(to)];
  if (source.band !== target.band) refuse('to.wideband', 'the same as from.wideband', to.wideband);
  if (source.channels !== target.channels) refuse('to.channels', 'the same as from.channels', to.channels);
  if ((source.interleaving === undefined) !== (target.interleaving === undefined)) {
    refuse('to.interleaving', 'present exactly when from.interleaving is', to.interleaving);
  }
  checkBytes('wire', wire);
  return attempt(() => ok(writePayload(readPayload(wire, source), target)));
}

/** Requires a whole frame of a type that the RFC carries. */
export function checkAllowedFrame(field: string, frame: Frame, band: Band): void {
  if (!isAllowed(checkObject(field, frame).type, band)) refuse(`${field}.type`, allowedTypes(band), frame.type);
  checkFrame(field, frame, band);
}

/** {@link encodePayload} for options that are already checked. */
export function writePayload(payload: Payload, format: Format): Bytes {
  const { frames } = checkObject('payload', payload);
  const { band, octetAlign } = format;
  checkBlocks(checkList('frames', frames, 1, MAX_FRAMES).length, format.channels);
  const out = new BitWriter();
  writeHeader(out, payload, format);
  writeTableOfContents(out, frames, format);
  const filled = frames.filter(({ data }) => data.length > 0);
  if (format.crc) for (const frame of filled) out.write(frameCrc(frame, band), 8);
  if (format.robustSorting) inRobustOrder(filled, (data, i) => out.write(data[i], 8));
  else for (const { type, data } of filled) out.writeBits(data, octetAlign ? undefined : band.bits[type]);
  return out.finish();
}

function writeHeader(out: BitWriter, payload: Payload, format: Format): void {
  const { modeRequest } = payload;
  if (modeRequest !== undefined) checkInteger('modeRequest', modeRequest, 0, format.band.comfortNoise - 1);
  out.write(modeRequest ?? NO_REQUEST, TYPE_BITS);
  if (format.octetAlign) out.align();
  writeInterleave(out, payload, format);
}

function writeTableOfContents(out: BitWriter, frames: readonly Frame[], { band, octetAlign }: Format): void {
  for (const [i, frame] of frames.entries()) {
    checkAllowedFrame(`frames[${i}]`, frame, band);
    out.write(i < frames.length - 1 ? 1 : 0, 1);
    out.write(frame.type, TYPE_BITS).write(frame.quality ? 1 : 0, 1);
    if (octetAlign) out.align();
  }
}

function writeInterleave(out: BitWriter, { interleave, frames }: Payload, format: Format): void {
  if (format.interleaving === undefined) {
    if (interleave !== undefined) refuse('interleave', 'absent without the interleaving option', interleave);
    return;
  }
  const { packets, index } = checkObject('interleave', interleave as Interleave);
  out.write(checkInteger('interleave.packets', packets, 1, MAX_GROUP_PACKETS) - 1, INTERLEAVE_BITS);
  out.write(checkInteger('interleave.index', index, 0, packets - 1), INTERLEAVE_BITS);
  checkGroup('bad-value', { packets, index }, frames.length, format);
}

function checkGroup(
  code: ErrorCode,
  { packets }: Interleave,
  frames: number,
  { interleaving = 0, channels }: Format,
): void {
  const slots = (packets * frames) / channels;
  if (slots <= interleaving) return;
  throw new CodecError(code, `an interleaving group may span ${interleaving} slots, but this one spans ${slots}`);
}

/** Section 4.4.4: the first byte of each frame, then the second of each, and so on. */
export function inRobustOrder(
  frames: readonly Pick<Frame, 'data'>[],
  visit: (data: Uint8Array, at: number) => void,
): void {
  const longest = Math.max(0, ...frames.map(({ data }) => data.length));
  for (let at = 0; at < longest; at++) for (const { data } of frames) if (at < data.length) visit(data, at);
}

/** {@link decodePayload} for options that are already checked. It throws its errors. */
export function readPayload(wire: Uint8Array, format: Format): Fresh<Payload> {
  const reader = new BitReader(wire);
  const request = reader.read(TYPE_BITS);
  if (format.octetAlign) reader.align();
  const interleave = format.interleaving === undefined ? undefined : readInterleave(reader);
  const contents = readTableOfContents(reader, format);
  if (interleave) checkGroup('bad-format', interleave, contents.length, format);
  const frames =
    format.crc || format.robustSorting ? readProtected(reader, contents, format) : readPlain(reader, contents, format);
  const payload = request < format.band.comfortNoise ? { modeRequest: request, frames } : { frames };
  return interleave ? { ...payload, interleave } : payload;
}

function readInterleave(reader: BitReader): Interleave {
  const last = reader.read(INTERLEAVE_BITS);
  const index = reader.read(INTERLEAVE_BITS);
  if (index > last) throw new CodecError('bad-format', `ILP must be at most ILL, which is ${last}, but is ${index}`);
  return { packets: last + 1, index };
}

/** Gives FT and Q of each frame, as five bits, and makes sure that exactly those frames follow. */
function readTableOfContents(reader: BitReader, { band, octetAlign, crc, channels }: Format): number[] {
  const contents: number[] = [];
  let bits = 0;
  for (let more = 1; more; ) {
    if (contents.length === MAX_FRAMES)
      throw new CodecError('over-limit', `a payload may have at most ${MAX_FRAMES} frames`);
    const entry = octetAlign ? reader.read(8) >> 2 : reader.read(6);
    const type = (entry >> 1) & 15;
    if (!isAllowed(type, band)) throw new CodecError('bad-format', `FT must be ${allowedTypes(band)}, but is ${type}`);
    const size = band.bits[type] as number;
    bits += octetAlign ? 8 * (bytesFor(size) + (crc && size > 0 ? 1 : 0)) : size;
    contents.push(entry & 31);
    more = entry >> 5;
  }
  const expected = bytesFor(reader.position + bits);
  const found = bytesFor(reader.position + reader.remaining);
  if (expected !== found) {
    const reading = `${octetAlign ? 'octet-aligned' : 'bandwidth-efficient'} ${band.name}`;
    throw new CodecError(
      'bad-length',
      `as ${reading}, the table of contents calls for ${expected} bytes, but there are ${found}`,
    );
  }
  if (contents.length % channels) {
    throw new CodecError(
      'bad-format',
      `frames must number a multiple of ${channels} channels, but number ${contents.length}`,
    );
  }
  return contents;
}

function readPlain(reader: BitReader, contents: readonly number[], { band, octetAlign }: Format): Fresh<Frame>[] {
  return contents.map((entry) => {
    const data = reader.readBits(band.bits[entry >> 1] as number);
    if (octetAlign) reader.align();
    return { type: entry >> 1, data, quality: (entry & 1) === 1 };
  });
}

/** Octet-aligned frames with CRCs before them, or in robust order, or both. */
function readProtected(reader: BitReader, contents: readonly number[], format: Format): Fresh<Frame>[] {
  const { band } = format;
  const crcs = contents.map((entry) => (format.crc && band.bits[entry >> 1] ? reader.read(8) : undefined));
  const frames = format.robustSorting ? readSorted(reader, contents, band) : readPlain(reader, contents, format);
  return frames.map((frame, i) =>
    crcs[i] === undefined || crcs[i] === frameCrc(frame, band) ? frame : { ...frame, quality: false },
  );
}

function readSorted(reader: BitReader, contents: readonly number[], band: Band): Fresh<Frame>[] {
  const frames = contents.map((entry) => {
    const type = entry >> 1;
    return { type, data: new Uint8Array(bytesFor(band.bits[type] as number)), quality: (entry & 1) === 1 };
  });
  inRobustOrder(frames, (data, at) => {
    data[at] = reader.read(8);
  });
  for (const { type, data } of frames) clearPadding(data, band.bits[type] as number);
  return frames;
}
