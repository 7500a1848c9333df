// Section III.2.2, Super Frames: nine frames repeat the Start Stream packet, and the tenth carries preamble.
import type { Bytes } from '../../core/arrays.js';
import { concatBytes, equalBytes, readUint } from '../../core/bytes.js';
import { checkBytes, checkObject } from '../../core/check.js';
import { fail, type Result } from '../../core/result.js';
import { crc32 } from '../../fec/crc.js';
import { CHUNK_BYTES } from './frame.js';
import { BODY_OVERHEAD, decodeBody, encodeBody } from './packet.js';
import { packetOfSetup, type Setup, START_STREAM_BYTES, setupOfPacket } from './start-stream.js';
import { PREAMBLE_BYTE } from './sync.js';

export const SUPERFRAME_FRAMES = 10;

export const BODY_BYTES = BODY_OVERHEAD + START_STREAM_BYTES;
/** A zero fills the ninth chunk. */
export const SUPERFRAME_TAIL = [0, PREAMBLE_BYTE, PREAMBLE_BYTE, PREAMBLE_BYTE, PREAMBLE_BYTE];

/** The 40 bytes that a superframe carries. Frame n has the four from 4 × ((n − 1) mod 10). */
export function encodeSuperframe(setup: Setup): Bytes {
  return concatBytes([encodeBody(packetOfSetup(checkObject('setup', setup))), SUPERFRAME_TAIL]);
}

/** Reads the ten chunks of a superframe, joined in their order. */
export function decodeSuperframe(wire: Uint8Array): Result<Setup> {
  const length = SUPERFRAME_FRAMES * CHUNK_BYTES;
  if (checkBytes('wire', wire).length !== length) {
    return fail('bad-length', `a superframe is ${length} bytes long, but is ${wire.length}`);
  }
  if (equalBytes(wire.subarray(BODY_BYTES), Uint8Array.from(SUPERFRAME_TAIL))) return readSuperframe(wire);
  return fail('bad-format', 'a superframe must end in a zero and four bytes of 0x77, but this one does not');
}

/** The setup in the first nine chunks. */
export function readSuperframe(chunks: Uint8Array): Result<Setup> {
  const packet = decodeBody(chunks.subarray(0, BODY_BYTES));
  return packet.ok ? setupOfPacket(packet.value) : packet;
}

/** Whether the first nine chunks pass their CRC. It is quicker than a read that fails. */
export function hasGoodCrc(chunks: Uint8Array): boolean {
  return crc32.compute(chunks.subarray(0, BODY_BYTES - 4)) === readUint(chunks, BODY_BYTES - 4, 4);
}

/** A frame's place in its superframe, from 0 to 9. */
export function slotOf(sequence: number): number {
  return (sequence - 1) % SUPERFRAME_FRAMES;
}

export function chunkOf(superframe: Uint8Array, sequence: number): Uint8Array {
  return superframe.subarray(slotOf(sequence) * CHUNK_BYTES, (slotOf(sequence) + 1) * CHUNK_BYTES);
}
