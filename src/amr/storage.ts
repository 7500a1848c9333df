// The storage format of RFC 4867 section 5: `.amr` and `.awb` files.
import type { Bytes, Fresh } from '../core/arrays.js';
import { concatBytes, copyBytes, uintBytes } from '../core/bytes.js';
import { checkInteger, checkList, show } from '../core/check.js';
import { CodecError } from '../core/errors.js';
import { ok, type Result } from '../core/result.js';
import type { Stage } from '../core/stage.js';
import { type ByteSource, createFileReader, type Parse } from '../formats/file-reader.js';
import { bandOf, bytesFor, checkBlocks, checkFrame, clearPadding, type Frame, MAX_CHANNELS } from './frame-types.js';

/** What the header of a storage file says. */
export interface StorageFormat {
  /** AMR-WB instead of AMR. */
  readonly wideband: boolean;
  /** From 1 to 6. */
  readonly channels: number;
}

/** The contents of a storage file. */
export interface StorageFile extends StorageFormat {
  /** For each 20 ms, one frame of each channel. */
  readonly frames: readonly Frame[];
}

/** What a storage reader finds: the format, and then frames. Nothing follows an error. */
export type StorageEvent =
  | ({ readonly event: 'format' } & StorageFormat)
  | ({ readonly event: 'frame' } & Fresh<Frame>)
  | { readonly event: 'error'; readonly error: CodecError };

/** Sections 5.1 and 5.2. */
function magicOf(wideband: boolean, multichannel: boolean): string {
  return `#!AMR${wideband ? '-WB' : ''}${multichannel ? '_MC1.0' : ''}\n`;
}

const CHANNEL_FIELD_BYTES = 4;
const LONGEST_MAGIC = 15;

/** The bytes before the first frame. */
export function encodeStorageHeader(format: StorageFormat): Bytes {
  const multichannel = checkInteger('channels', format.channels, 1, MAX_CHANNELS) > 1;
  const magic = new TextEncoder().encode(magicOf(format.wideband, multichannel));
  return multichannel ? concatBytes([magic, uintBytes(format.channels, CHANNEL_FIELD_BYTES)]) : magic;
}

/** Section 5.3: the byte before each frame. */
export function storageFrameHeader({ type, quality }: Frame): number {
  return (type << 3) | (quality ? 4 : 0);
}

/**
 * Writes a storage file. More than one channel gives the multi-channel header. Frames are written as given, even the
 * narrowband types 9 to 11, which section 5.3 forbids: for a file that others read, put no-data frames in their place.
 */
export function encodeStorage(file: StorageFile): Bytes {
  const band = bandOf(file);
  const parts: ArrayLike<number>[] = [encodeStorageHeader(file)];
  checkBlocks(checkList('frames', file.frames).length, file.channels);
  for (const [i, frame] of file.frames.entries()) {
    checkFrame(`frames[${i}]`, frame, band);
    parts.push([storageFrameHeader(frame)], frame.data);
  }
  return concatBytes(parts);
}

/** Reads a whole storage file. To keep the frames before a fault, use {@link createStorageReader}. */
export function decodeStorage(wire: Uint8Array): Result<Fresh<StorageFile>> {
  const reader = createStorageReader();
  const frames: Fresh<Frame>[] = [];
  let format: StorageFormat = { wideband: false, channels: 1 };
  for (const found of reader.push(wire).concat(reader.flush())) {
    if (found.event === 'error') return { ok: false, error: found.error };
    if (found.event === 'format') format = { wideband: found.wideband, channels: found.channels };
    else frames.push({ type: found.type, data: found.data, quality: found.quality });
  }
  return ok({ ...format, frames });
}

/** Reads a storage file as it comes. */
export function createStorageReader(): Stage<Uint8Array, StorageEvent[]> {
  return createFileReader(parseStorage);
}

function* parseStorage(source: ByteSource, emit: (event: StorageEvent) => void): Parse {
  const [format, headerBytes] = readHeader(yield* source.peek(LONGEST_MAGIC + CHANNEL_FIELD_BYTES));
  yield* source.take(headerBytes);
  emit({ event: 'format', ...format });
  const band = bandOf(format);
  for (let count = 0; (yield* source.hasMore()) || count % format.channels !== 0; count++) {
    // A file that ends between channels reads as a frame of type 0, which is then found to be cut short.
    const [header = 0] = yield* source.take(1);
    const type = (header >> 3) & 15;
    const bits = band.bits[type];
    if (bits === undefined) {
      throw new CodecError('bad-format', `frame ${count + 1} has type ${type}, which ${band.name} reserves`);
    }
    const data = yield* source.take(bytesFor(bits));
    if (data.length < bytesFor(bits)) throw new CodecError('bad-length', `the file is cut short in frame ${count + 1}`);
    emit({ event: 'frame', type, data: clearPadding(copyBytes(data), bits), quality: (header & 4) !== 0 });
  }
}

function readHeader(input: Uint8Array): [StorageFormat, length: number] {
  const text = String.fromCharCode(...input.subarray(0, LONGEST_MAGIC));
  for (const wideband of [false, true]) {
    const single = magicOf(wideband, false);
    if (text.startsWith(single)) return [{ wideband, channels: 1 }, single.length];
    const multiple = magicOf(wideband, true);
    if (!text.startsWith(multiple)) continue;
    const length = multiple.length + CHANNEL_FIELD_BYTES;
    if (input.length < length) throw new CodecError('bad-length', 'the file is cut short in its channel count');
    const channels = input[length - 1] & 15;
    if (channels >= 1 && channels <= MAX_CHANNELS) return [{ wideband, channels }, length];
    throw new CodecError('bad-format', `the channel count must be from 1 to ${MAX_CHANNELS}, but is ${channels}`);
  }
  if (text === '') throw new CodecError('bad-length', 'not an AMR file: it is empty');
  if (text.startsWith('ftyp', 4)) {
    throw new CodecError('unsupported', 'this is a 3GP or MP4 file; copy its AMR track to a plain .amr file first');
  }
  throw new CodecError('bad-format', `not an AMR file: it starts with ${show(text)}, not "#!AMR\\n" or "#!AMR-WB\\n"`);
}
