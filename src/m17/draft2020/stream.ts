// Section III.2, Stream Mode: a Start Stream packet, and then frames with no break.
import type { Bytes, Fresh } from '../../core/arrays.js';
import { concatBytes, equalBytes } from '../../core/bytes.js';
import { checkBytes, checkList, checkObject, refuse } from '../../core/check.js';
import { toHex } from '../../core/hex.js';
import { fail, ok, type Result, unwrap } from '../../core/result.js';
import { checkSeed } from '../scrambler.js';
import { cipherFor } from './encryption.js';
import { decodeFrame, encodeFrame, FRAME_BYTES, PAYLOAD_BYTES, sequenceAfter } from './frame.js';
import { BODY_OVERHEAD, BODY_START, decodePacket, encodePacket } from './packet.js';
import { packetOfSetup, type Setup, START_STREAM_BYTES, setupOfPacket } from './start-stream.js';
import { chunkOf, encodeSuperframe, SUPERFRAME_TAIL } from './superframe.js';
import { ENCRYPTION_TYPES } from './types.js';

/** A whole transmission. */
export interface Stream extends Setup {
  /** 84 bytes for each frame, not scrambled. */
  readonly payloads: readonly Uint8Array[];
}

/** Options of {@link encodeStream} and {@link decodeStream}. */
export interface StreamOptions {
  /** The scrambler's key, which a stream of encryption type 0x21 needs. */
  readonly scramblerSeed?: number;
}

/** The parts of one transmission: its opening packet, and the frame that has a given index, counted from 0. */
export interface StreamWriter {
  readonly opening: Uint8Array;
  frame(payload: Uint8Array, index: number): Bytes;
}

export const OPENING_BYTES = BODY_START + BODY_OVERHEAD + START_STREAM_BYTES;

/** A whole transmission as it is sent. */
export function encodeStream(stream: Stream, options: StreamOptions = {}): Bytes {
  const writer = streamWriter(checkObject('stream', stream), checkObject('options', options));
  return concatBytes([writer.opening, ...Array.from(checkList('payloads', stream.payloads), writer.frame)]);
}

/** Reads a whole, undamaged transmission. For one from the air, use `createReceiver`. */
export function decodeStream(wire: Uint8Array, options: StreamOptions = {}): Result<Fresh<Stream>> {
  checkSeed(checkObject('options', options).scramblerSeed);
  const count = (checkBytes('wire', wire).length - OPENING_BYTES) / FRAME_BYTES;
  if (!Number.isInteger(count)) {
    return fail('bad-length', `a stream has ${OPENING_BYTES} bytes and ${FRAME_BYTES} a frame, but has ${wire.length}`);
  }
  const packet = decodePacket(wire.subarray(0, OPENING_BYTES));
  const setup = packet.ok ? setupOfPacket(packet.value) : packet;
  if (!setup.ok) return setup;
  const cipher = cipherFor(setup.value.start, options.scramblerSeed);
  if (!cipher.ok) return cipher;

  const superframe = concatBytes([wire.subarray(BODY_START, OPENING_BYTES), SUPERFRAME_TAIL]);
  const payloads: Bytes[] = [];
  for (let index = 0, at = OPENING_BYTES; index < count; index++, at += FRAME_BYTES) {
    const sequence = sequenceAfter(1, index);
    const payload = payloadOf(wire.subarray(at, at + FRAME_BYTES), sequence, chunkOf(superframe, sequence));
    if (!payload.ok) return fail(payload.error.code, `frame ${index + 1}: ${payload.error.message}`);
    payloads.push(cipher.value(payload.value, sequence));
  }
  return ok({ ...setup.value, payloads });
}

export function streamWriter(setup: Setup, { scramblerSeed }: StreamOptions): StreamWriter {
  const superframe = encodeSuperframe(setup);
  checkSeed(scramblerSeed);
  // Whoever gives a seed expects scrambling, and must not be sent out in the clear.
  if (scramblerSeed !== undefined && setup.start.encryptionType !== ENCRYPTION_TYPES.scrambler) {
    refuse('encryptionType', '33 (0x21) when there is a scramblerSeed', setup.start.encryptionType);
  }
  const cipher = unwrap(cipherFor(setup.start, scramblerSeed));
  return {
    opening: encodePacket(packetOfSetup(setup)),
    frame(clear, index) {
      const sequence = sequenceAfter(1, index);
      const payload = cipher(checkBytes(`payloads[${index}]`, clear, PAYLOAD_BYTES), sequence);
      return encodeFrame({ sequence, payload, chunk: chunkOf(superframe, sequence) });
    },
  };
}

/** The payload of a frame that must have this sequence number and chunk. */
function payloadOf(wire: Uint8Array, sequence: number, chunk: Uint8Array): Result<Bytes> {
  const frame = decodeFrame(wire);
  if (!frame.ok) return frame;
  const found = frame.value;
  if (found.sequence !== sequence) return fail('bad-format', `sequence must be ${sequence}, but is ${found.sequence}`);
  if (equalBytes(found.chunk, chunk)) return ok(found.payload);
  return fail('bad-format', `chunk must be ${toHex(chunk)} as in Start Stream, but is ${toHex(found.chunk)}`);
}
