// The four kinds of frame: sections 2.7, 2.8.1, 2.9.1 and 2.10.1.
import type { Bytes } from '../../core/arrays.js';
import { packBits } from '../../core/bits.js';
import { concatBytes, uintBytes } from '../../core/bytes.js';
import { checkBoolean, checkBytes, checkChoice, checkInteger, checkObject, refuse } from '../../core/check.js';
import { interleave } from './interleaver.js';
import { encodeLich, LICH_CHUNK_BYTES, SUPERFRAME_FRAMES } from './lich.js';
import { encodeSetup, type Setup } from './link-setup.js';
import { codes } from './puncturing.js';
import { randomize } from './randomizer.js';
import { FRAME_KINDS, SYNC_BURSTS } from './sync.js';

/** A link setup frame. */
export interface LinkSetupFrame extends Setup {
  readonly kind: 'lsf';
}

/** The contents of a stream frame. */
export interface StreamContents {
  /** From 0 to 32,767, and then 0 again. */
  readonly frameNumber: number;
  readonly last: boolean;
  /** 16 bytes, as they are on the air. */
  readonly payload: Uint8Array;
}

/** A stream frame. */
export interface StreamFrame extends StreamContents {
  readonly kind: 'stream';
  /** 5 bytes of the link setup. */
  readonly lichChunk: Uint8Array;
  /** Which five, from 0 to 5. */
  readonly lichCounter: number;
}

/** A packet frame. */
export interface PacketFrame {
  readonly kind: 'packet';
  /** 25 bytes of the packet. */
  readonly chunk: Uint8Array;
  readonly last: boolean;
  /** The frame's index, from 0 to 31; in the last frame, how many of its bytes count, from 1 to 25. */
  readonly counter: number;
}

/** A frame of the bit error rate test. */
export interface BertFrame {
  readonly kind: 'bert';
  /** 197 bits, and three zeros to fill 25 bytes. */
  readonly data: Uint8Array;
}

/** A frame of any kind. */
export type Frame = LinkSetupFrame | StreamFrame | PacketFrame | BertFrame;

export const STREAM_PAYLOAD_BYTES = 16;
export const FRAME_NUMBER_BITS = 15;
export const FRAME_NUMBERS = 1 << FRAME_NUMBER_BITS;
export const PACKET_CHUNK_BYTES = 25;
export const PACKET_COUNTER_BITS = 5;
export const BERT_BITS = 197;

/** The 48 bytes of a frame on the air, sync burst first. */
export function encodeFrame(frame: Frame): Bytes {
  const sync = SYNC_BURSTS[checkChoice('kind', checkObject('frame', frame).kind, FRAME_KINDS)];
  const lich = frame.kind === 'stream' ? lichBitsOf(frame) : [];
  const punctured = codes()[frame.kind].encode(contentsOf(frame));
  return concatBytes([uintBytes(sync, 2), packBits(randomize(interleave(concatBytes([lich, punctured]))))]);
}

/** The frame number with the end flag in its top bit, and then the payload. */
export function streamContentsBytes({ frameNumber, last, payload }: StreamContents): Bytes {
  const flag = checkBoolean('last', last) ? FRAME_NUMBERS : 0;
  const number = checkInteger('frameNumber', frameNumber, 0, FRAME_NUMBERS - 1);
  return concatBytes([uintBytes(flag | number, 2), checkBytes('payload', payload, STREAM_PAYLOAD_BYTES)]);
}

function lichBitsOf({ lichChunk, lichCounter }: StreamFrame): Bytes {
  checkInteger('lichCounter', lichCounter, 0, SUPERFRAME_FRAMES - 1);
  return encodeLich(checkBytes('lichChunk', lichChunk, LICH_CHUNK_BYTES), lichCounter);
}

/** The type 1 bits, as bytes. */
function contentsOf(frame: Frame): Uint8Array {
  switch (frame.kind) {
    case 'lsf':
      return encodeSetup(frame);
    case 'stream':
      return streamContentsBytes(frame);
    case 'packet': {
      const { chunk, last, counter } = frame;
      if (checkBoolean('last', last)) checkInteger('counter', counter, 1, PACKET_CHUNK_BYTES);
      else checkInteger('counter', counter, 0, 2 ** PACKET_COUNTER_BITS - 1);
      return concatBytes([
        checkBytes('chunk', chunk, PACKET_CHUNK_BYTES),
        [(Number(last) << 7) | (counter << (7 - PACKET_COUNTER_BITS))],
      ]);
    }
    case 'bert': {
      const spare = checkBytes('data', frame.data, 25)[24] & 7;
      if (spare !== 0) refuse(`the three bits of data after its first ${BERT_BITS}`, '0', spare);
      return frame.data;
    }
  }
}
