// Section III.2.1, Stream Frame Format.
import type { Bytes, Fresh } from '../../core/arrays.js';
import { copyBytes, readUint, writeUint } from '../../core/bytes.js';
import { checkBytes, checkInteger, checkObject } from '../../core/check.js';
import { hexDigits } from '../../core/hex.js';
import { fail, ok, type Result } from '../../core/result.js';
import { crc32 } from '../../fec/crc.js';
import { SYNC, syncFault } from './sync.js';

/** A stream frame. */
export interface Frame {
  /** From 1 to 65,535, and then 1 again: 0 marks a packet. */
  readonly sequence: number;
  /** 84 bytes, as they are on the air. */
  readonly payload: Uint8Array;
  /** 4 bytes of the superframe. */
  readonly chunk: Uint8Array;
}

export const FRAME_BYTES = 96;
export const PAYLOAD_BYTES = 84;
export const CHUNK_BYTES = 4;
export const LAST_SEQUENCE = 0xffff;

/** Where each field starts, in bytes. The CRC covers all from the sequence number on. */
export const AT = { sequence: 2, payload: 4, crc: 88, chunk: 92 } as const;

/** The 96 bytes of a frame. */
export function encodeFrame(frame: Frame): Bytes {
  const { sequence, payload, chunk } = checkObject('frame', frame);
  const wire = new Uint8Array(FRAME_BYTES);
  writeUint(wire, 0, 2, SYNC);
  writeUint(wire, AT.sequence, 2, checkInteger('sequence', sequence, 1, LAST_SEQUENCE));
  wire.set(checkBytes('payload', payload, PAYLOAD_BYTES), AT.payload);
  wire.set(checkBytes('chunk', chunk, CHUNK_BYTES), AT.chunk);
  writeUint(wire, AT.crc, 4, crcOf(wire, sequence));
  return wire;
}

/** Reads the 96 bytes of a frame, and checks its CRC. */
export function decodeFrame(wire: Uint8Array): Result<Fresh<Frame>> {
  if (checkBytes('wire', wire).length !== FRAME_BYTES) {
    return fail('bad-length', `a frame is ${FRAME_BYTES} bytes long, but is ${wire.length}`);
  }
  const fault = syncFault(wire, 0);
  if (fault) return fault;
  const sequence = sequenceOf(wire);
  if (sequence === 0)
    return fail('bad-format', `sequence must be from 1 to ${LAST_SEQUENCE}, but is 0, as in a packet`);
  if (isIntact(wire, sequence)) return ok(readFrame(wire, sequence));
  const [sent, computed] = [readUint(wire, AT.crc, 4), crcOf(wire, sequence)].map((value) => hexDigits(value, 8));
  return fail('bad-checksum', `CRC is 0x${sent}, but the frame gives 0x${computed}`);
}

/** The sequence number that lies `count` frames after another, or before it if `count` is negative. */
export function sequenceAfter(sequence: number, count: number): number {
  return ((((sequence - 1 + count) % LAST_SEQUENCE) + LAST_SEQUENCE) % LAST_SEQUENCE) + 1;
}

export function sequenceOf(wire: Uint8Array): number {
  return readUint(wire, AT.sequence, 2);
}

/** Whether a frame's CRC holds, given this sequence number in place of its own. */
export function isIntact(wire: Uint8Array, sequence: number): boolean {
  return sequence !== 0 && readUint(wire, AT.crc, 4) === crcOf(wire, sequence);
}

/** The fields of a frame, unchecked. */
export function readFrame(wire: Uint8Array, sequence: number): Fresh<Frame> {
  return { sequence, payload: copyBytes(wire, AT.payload, AT.crc), chunk: copyBytes(wire, AT.chunk) };
}

/** The CRC covers all but the sync word, with zeros in its own place. */
function crcOf(wire: Uint8Array, sequence: number): number {
  const covered = copyBytes(wire, AT.sequence);
  writeUint(covered, 0, 2, sequence);
  writeUint(covered, AT.crc - AT.sequence, 4, 0);
  return crc32.compute(covered);
}
