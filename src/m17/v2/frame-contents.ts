// The fields in the type 1 bits of a frame: sections 2.8.1 and 2.9.1.
import type { Fresh } from '../../core/arrays.js';
import { copyBytes, readUint } from '../../core/bytes.js';
import { FRAME_NUMBERS, PACKET_CHUNK_BYTES, type PacketFrame, type StreamFrame } from './frame.js';
import type { Lich } from './lich.js';

/** The stream frame that has this LICH and these 18 bytes of contents. */
export function streamFrameOf({ chunk, counter }: Lich, contents: Uint8Array): Fresh<StreamFrame> {
  const number = readUint(contents, 0, 2);
  return {
    kind: 'stream',
    lichChunk: chunk,
    lichCounter: counter,
    frameNumber: number % FRAME_NUMBERS,
    last: number >= FRAME_NUMBERS,
    payload: copyBytes(contents, 2),
  };
}

/** The packet frame in its 26 bytes of contents. */
export function packetFrameOf(contents: Uint8Array): Fresh<PacketFrame> {
  const metadata = contents[PACKET_CHUNK_BYTES];
  const chunk = copyBytes(contents, 0, PACKET_CHUNK_BYTES);
  return { kind: 'packet', chunk, last: metadata >= 0x80, counter: (metadata >> 2) & 0x1f };
}
