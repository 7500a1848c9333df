// Section IV.1.1, Start Stream.
import type { Bytes } from '../../core/arrays.js';
import { packFields, unpackFields } from '../../core/bits.js';
import { checkBytes, checkObject } from '../../core/check.js';
import { fail, ok, type Result } from '../../core/result.js';
import type { Packet } from './packet.js';
import { PACKET_TYPES } from './types.js';

/** The payload of a Start Stream packet. `keyIndex` has 32 bits, and the other fields 16. */
export interface StartStream {
  /** 0xc2 is Codec 2 voice. Any other stream is opaque. */
  readonly streamType: number;
  /** For voice, the layout. */
  readonly streamSubtype: number;
  /** 0 is none, and 0x21 the scrambler. */
  readonly encryptionType: number;
  /** For the scrambler, 0, 1 or 2: a register of 8, 16 or 24 bits. */
  readonly encryptionSubtype: number;
  /** Which encryption key is in use. */
  readonly keyIndex: number;
  /** 0 is zeros, and 1 an HMAC. */
  readonly paddingType: number;
  /** For an HMAC, which key is in use. */
  readonly paddingSubtype: number;
}

/** All that a Start Stream packet says. */
export interface Setup {
  /** Any address but zero. `@ALL` is broadcast. */
  readonly destination: string;
  /** Any address but zero and broadcast. */
  readonly source: string;
  readonly start: StartStream;
}

export const START_STREAM_BYTES = 16;

/** The fields in their order, with their widths in bits. */
export const START_STREAM_FIELDS = {
  streamType: 16,
  streamSubtype: 16,
  encryptionType: 16,
  encryptionSubtype: 16,
  keyIndex: 32,
  paddingType: 16,
  paddingSubtype: 16,
} as const;

/** The 16-byte payload of a packet of type 0. */
export function encodeStartStream(start: StartStream): Bytes {
  return packFields(START_STREAM_FIELDS, checkObject('start', start));
}

/** Reads the 16-byte payload of a packet of type 0. */
export function decodeStartStream(payload: Uint8Array): Result<StartStream> {
  if (checkBytes('payload', payload).length !== START_STREAM_BYTES) {
    return fail('bad-length', `Start Stream is ${START_STREAM_BYTES} bytes long, but is ${payload.length}`);
  }
  return ok(unpackFields(START_STREAM_FIELDS, payload));
}

export function packetOfSetup({ destination, source, start }: Setup): Packet {
  return { destination, source, type: PACKET_TYPES.startStream, payload: encodeStartStream(start) };
}

export function setupOfPacket({ destination, source, type, payload }: Packet): Result<Setup> {
  if (type !== PACKET_TYPES.startStream)
    return fail('bad-format', `a stream starts with packet type 0, but this is ${type}`);
  const start = decodeStartStream(payload);
  return start.ok ? ok({ destination, source, start: start.value }) : start;
}
