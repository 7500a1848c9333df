// Section 4: the payload header, and the frames that follow it.
import type { Bytes, Fresh } from '../../core/arrays.js';
import { BitWriter } from '../../core/bits.js';
import { checkBoolean, checkBytes, checkInteger, checkList, checkObject, refuse } from '../../core/check.js';
import { CodecError } from '../../core/errors.js';
import { attempt, fail, ok, type Result } from '../../core/result.js';
import { bytesFor, MAX_FRAMES } from '../frame-types.js';
import { encodePayloadFrame, FrameReader, MAX_TYPE, type PayloadFrame } from './payload-frame.js';
import { bitAt, sortFrames, unsortFrames } from './sorting.js';

/** One RTP payload. */
export interface Payload {
  /** Q: false if the payload is severely damaged. */
  readonly quality: boolean;
  /** I: whether each frame has an L bit, and so may state its length. */
  readonly lengthFlags: boolean;
  /** CMR: the frame type that is asked of the other side, from 0 to 31. */
  readonly modeRequest?: number;
  /** Speech frames for consecutive slots. With `redundancy`, a redundancy frame follows each. */
  readonly frames: readonly PayloadFrame[];
}

/** What the two sides agree on out of band. */
export interface PayloadOptions {
  /** Whether frames come in pairs of speech and redundancy. No bit on the wire tells. Default false. */
  readonly redundancy?: boolean;
}

export const MODE_REQUEST_BITS = 5;

/** The checked option, with its default. */
export function redundancyOf(options: PayloadOptions): boolean {
  const { redundancy = false } = checkObject('options', options);
  return checkBoolean('redundancy', redundancy);
}

/** Writes a payload, with its frames sorted bit by bit. */
export function encodePayload(payload: Payload, options: PayloadOptions = {}): Bytes {
  const { frames, lengthFlags } = checkObject('payload', payload);
  checkKinds(checkList('frames', frames, 1, MAX_FRAMES), redundancyOf(options));
  const out = headerOf(payload);
  const unsorted = frames.map((_, i) => encodePayloadFrame(frames, i, lengthFlags));
  sortFrames(unsorted, out);
  return out.align().finish();
}

/** Section 4.1: Q, I, R and CMR. */
function headerOf({ quality, lengthFlags, modeRequest }: Payload): BitWriter {
  const out = new BitWriter()
    .write(checkBoolean('quality', quality) ? 1 : 0, 1)
    .write(checkBoolean('lengthFlags', lengthFlags) ? 1 : 0, 1)
    .write(modeRequest === undefined ? 0 : 1, 1);
  if (modeRequest === undefined) return out;
  return out.write(checkInteger('modeRequest', modeRequest, 0, MAX_TYPE), MODE_REQUEST_BITS);
}

function checkKinds(frames: readonly PayloadFrame[], redundancy: boolean): void {
  const count = redundancy ? frames.length + (frames.length % 2) : frames.length;
  for (let i = 0; i < count; i++) {
    const kind = redundancy && i % 2 ? 'redundancy' : 'speech';
    if (frames[i]?.kind === kind) continue;
    refuse(`frames[${i}].kind`, `"${kind}" while the redundancy option is ${redundancy}`, frames[i]?.kind);
  }
}

/** Reads a payload. Its length must be what its headers add up to. */
export function decodePayload(wire: Uint8Array, options: PayloadOptions = {}): Result<Fresh<Payload>> {
  const redundancy = redundancyOf(options);
  if (checkBytes('wire', wire).length < 2) {
    return fail('bad-length', `a payload has at least 2 bytes, but has ${wire.length}`);
  }
  return attempt(() => ok(readPayload(wire, redundancy)));
}

function readPayload(wire: Uint8Array, redundancy: boolean): Fresh<Payload> {
  const quality = bitAt(wire, 0) === 1;
  const lengthFlags = bitAt(wire, 1) === 1;
  const hasRequest = bitAt(wire, 2) === 1;
  const start = headerBits(wire);
  const readers: FrameReader[] = [];
  findFrames(wire, redundancy, readers);

  let bits = start;
  for (const reader of readers) bits += reader.length;
  if (bytesFor(bits) !== wire.length) {
    throw new CodecError(
      'bad-length',
      `the frame headers call for ${bytesFor(bits)} bytes, but there are ${wire.length}`,
    );
  }
  for (const reader of readers) reader.allocate();
  unsortFrames(wire, start, readers);
  const frames = readers.map((reader) => reader.finish());
  return hasRequest
    ? { quality, lengthFlags, modeRequest: wire[0] & MAX_TYPE, frames }
    : { quality, lengthFlags, frames };
}

/** The length of the payload header. */
export function headerBits(wire: Uint8Array): number {
  return bitAt(wire, 2) ? 3 + MODE_REQUEST_BITS : 3;
}

/** Adds a reader for each frame, and reads their headers. If it throws, `readers` holds all that could be found. */
export function findFrames(wire: Uint8Array, redundancy: boolean, readers: FrameReader[]): void {
  const start = headerBits(wire);
  const lengthFlags = bitAt(wire, 1) === 1;
  // Sorting puts the F bits of all frames first: a one for each but the last.
  for (let more = 1; more; ) {
    const count = readers.length;
    if (count === MAX_FRAMES) throw new CodecError('over-limit', `a payload may have at most ${MAX_FRAMES} frames`);
    more = bitAt(wire, checkWithin(wire, start + count));
    readers.push(new FrameReader(lengthFlags, redundancy && count % 2 ? readers[count - 1] : undefined));
  }
  if (redundancy && readers.length % 2) {
    throw new CodecError('bad-format', `with redundancy, frames come in pairs, but there are ${readers.length}`);
  }
  readHeaders(wire, start + readers.length, readers);
}

/** A short frame may be into its data, or over, while a longer header goes on. */
function readHeaders(wire: Uint8Array, start: number, readers: readonly FrameReader[]): void {
  for (let turn = 1, at = start, open = readers.length; open > 0; turn++) {
    for (const reader of readers) {
      if (turn < reader.headerLength && reader.take(turn, wire, checkWithin(wire, at))) open--;
      if (turn < reader.length) at++;
    }
  }
}

function checkWithin(wire: Uint8Array, at: number): number {
  if (at < 8 * wire.length) return at;
  throw new CodecError('bad-length', `the payload of ${wire.length} bytes ends within its frame headers`);
}
