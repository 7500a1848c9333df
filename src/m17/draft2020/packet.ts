// Section III.1.1, Packet Format.
import type { Bytes, Fresh } from '../../core/arrays.js';
import { concatBytes, copyBytes, readUint, uintBytes } from '../../core/bytes.js';
import { checkBytes, checkInteger, checkObject } from '../../core/check.js';
import { hexDigits } from '../../core/hex.js';
import { fail, ok, type Result } from '../../core/result.js';
import { crc32 } from '../../fec/crc.js';
import { destinationBytes, readAddress, sourceBytes } from '../address.js';
import { HEADER_BYTES, PREAMBLE_BYTE, SYNC, syncFault } from './sync.js';

/** A packet. The draft lays out only the payload of type 0, Start Stream; type 1 is a beacon. */
export interface Packet {
  /** Any address but zero. `@ALL` is broadcast. */
  readonly destination: string;
  /** Any address but zero and broadcast. */
  readonly source: string;
  /** From 0 to 255. */
  readonly type: number;
  /** Up to 65,535 bytes. */
  readonly payload: Uint8Array;
}

export const PREAMBLE_BYTES = 8;
export const MAX_PACKET_PAYLOAD = 0xffff;

/** A packet's body runs from its destination to its CRC. These are offsets in it. */
export const BODY = { source: 6, length: 12, type: 14, payload: 15 } as const;
/** The bytes of a body besides its payload. */
export const BODY_OVERHEAD = BODY.payload + 4;
export const BODY_START = PREAMBLE_BYTES + HEADER_BYTES;

/** A packet as it is sent, from its preamble to its CRC. */
export function encodePacket(packet: Packet): Bytes {
  const preamble = new Uint8Array(PREAMBLE_BYTES).fill(PREAMBLE_BYTE);
  const indicator = [0, 0];
  return concatBytes([preamble, uintBytes(SYNC, 2), indicator, encodeBody(packet)]);
}

/** Reads exactly one packet, from its preamble to its CRC. */
export function decodePacket(wire: Uint8Array): Result<Fresh<Packet>> {
  const least = BODY_START + BODY_OVERHEAD;
  if (checkBytes('wire', wire).length < least) {
    return fail('bad-length', `a packet is at least ${least} bytes long, but is ${wire.length}`);
  }
  const stray = wire.subarray(0, PREAMBLE_BYTES).find((byte) => byte !== PREAMBLE_BYTE);
  if (stray !== undefined) return fail('bad-format', `preamble must be all 0x77, but has 0x${hexDigits(stray, 2)}`);
  const fault = syncFault(wire, PREAMBLE_BYTES);
  if (fault) return fault;
  const indicator = readUint(wire, PREAMBLE_BYTES + 2, 2);
  if (indicator !== 0) return fail('bad-format', `packet indicator must be 0, but is ${indicator}`);
  return decodeBody(wire.subarray(BODY_START));
}

export function encodeBody(packet: Packet): Bytes {
  const { destination, source, type, payload } = checkObject('packet', packet);
  const length = uintBytes(checkBytes('payload', payload, 0, MAX_PACKET_PAYLOAD).length, 2);
  checkInteger('type', type, 0, 0xff);
  return crc32.encode(concatBytes([destinationBytes(destination), sourceBytes(source), length, [type], payload]));
}

/** Reads a body of at least {@link BODY_OVERHEAD} bytes. */
export function decodeBody(body: Uint8Array): Result<Fresh<Packet>> {
  const length = readUint(body, BODY.length, 2);
  const present = body.length - BODY_OVERHEAD;
  if (length !== present) return fail('bad-length', `length is ${length}, but the payload has ${present} bytes`);
  const checked = crc32.decode(body);
  if (!checked.ok) return checked;
  return ok({
    destination: readAddress(body, 0),
    source: readAddress(body, BODY.source),
    type: body[BODY.type],
    payload: copyBytes(checked.value, BODY.payload),
  });
}
