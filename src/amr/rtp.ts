// The RTP header of RFC 3550 section 5.1.
import type { Bytes, Fresh } from '../core/arrays.js';
import { concatBytes, copyBytes, readUint, uintBytes, writeUint } from '../core/bytes.js';
import { checkBoolean, checkBytes, checkInteger, checkList, checkObject, refuse } from '../core/check.js';
import { fail, ok, type Result } from '../core/result.js';

/** An RTP packet. Padding is taken off when it is read. */
export interface RtpPacket {
  /** Set on the first packet of a talkspurt. */
  readonly marker: boolean;
  /** From 0 to 127. */
  readonly payloadType: number;
  /** The 16-bit sequence number. */
  readonly sequence: number;
  /** The 32-bit sampling time of the first frame. */
  readonly timestamp: number;
  /** The sender's 32-bit identifier. */
  readonly ssrc: number;
  /** Up to 15 contributing sources. Absent if there are none. */
  readonly csrcs?: readonly number[];
  /** The header extension: a 16-bit profile, and data in whole 32-bit words. */
  readonly extension?: { readonly profile: number; readonly data: Uint8Array };
  /** What follows the header, without the padding. */
  readonly payload: Uint8Array;
}

/** Without contributing sources or an extension. */
export const RTP_HEADER_BYTES = 12;
export const VERSION = 2;
const PADDING_BIT = 0x20;
const EXTENSION_BIT = 0x10;
/** The largest timestamp and SSRC. */
export const MAX_WORD = 0xffffffff;

/** Whether a packet is RTCP, whose types 192 to 223 take the place of marker and payload type (RFC 5761 section 4). */
export function isRtcp(wire: Uint8Array): boolean {
  return wire[0] >> 6 === VERSION && wire[1] >= 192 && wire[1] <= 223;
}

/** A quick test that spares a full decode for most packets of other protocols. */
export function mayBeRtp(wire: Uint8Array): boolean {
  return wire.length >= RTP_HEADER_BYTES && wire[0] >> 6 === VERSION && !isRtcp(wire);
}

/** With the marker set, these payload types read as RTCP. */
export function clashesWithRtcp(type: number): boolean {
  return type >= 64 && type <= 95;
}

/** Requires a payload type that cannot be taken for RTCP. */
export function checkPayloadType(field: string, type: number): number {
  checkInteger(field, type, 0, 127);
  return clashesWithRtcp(type) ? refuse(field, 'outside 64 to 95, which clash with RTCP', type) : type;
}

/** Writes an RTP packet. */
export function encodeRtp(packet: RtpPacket): Bytes {
  const { marker, payloadType, csrcs = [], extension } = checkObject('packet', packet);
  const header = new Uint8Array(RTP_HEADER_BYTES + 4 * checkList('csrcs', csrcs, 0, 15).length);
  header[0] = (VERSION << 6) | (extension === undefined ? 0 : EXTENSION_BIT) | csrcs.length;
  header[1] = (checkBoolean('marker', marker) ? 0x80 : 0) | checkPayloadType('payloadType', payloadType);
  writeUint(header, 2, 2, checkInteger('sequence', packet.sequence, 0, 0xffff));
  writeUint(header, 4, 4, checkInteger('timestamp', packet.timestamp, 0, MAX_WORD));
  writeUint(header, 8, 4, checkInteger('ssrc', packet.ssrc, 0, MAX_WORD));
  for (const [i, csrc] of csrcs.entries()) {
    writeUint(header, RTP_HEADER_BYTES + 4 * i, 4, checkInteger(`csrcs[${i}]`, csrc, 0, MAX_WORD));
  }
  const payload = checkBytes('payload', packet.payload);
  return concatBytes([header, extension === undefined ? [] : encodeExtension(extension), payload]);
}

/** Section 5.3.1. */
function encodeExtension(extension: NonNullable<RtpPacket['extension']>): Bytes {
  const { profile, data } = checkObject('extension', extension);
  checkInteger('extension.profile', profile, 0, 0xffff);
  checkBytes('extension.data', data, 0, 4 * 0xffff);
  if (data.length % 4) refuse('the length of extension.data', 'a multiple of 4', data.length);
  return concatBytes([uintBytes(profile, 2), uintBytes(data.length / 4, 2), data]);
}

/** Reads an RTP packet, with any contributing sources, header extension and padding. RTCP is refused. */
export function decodeRtp(wire: Uint8Array): Result<Fresh<RtpPacket>> {
  if (checkBytes('wire', wire).length < RTP_HEADER_BYTES) {
    return fail('bad-length', `an RTP packet has at least ${RTP_HEADER_BYTES} bytes, but has ${wire.length}`);
  }
  if (wire[0] >> 6 !== VERSION) return fail('bad-format', `RTP version must be ${VERSION}, but is ${wire[0] >> 6}`);
  if (isRtcp(wire)) return fail('bad-format', `this is an RTCP packet of type ${wire[1]}, not RTP`);

  const csrcCount = wire[0] & 15;
  const extensionAt = RTP_HEADER_BYTES + 4 * csrcCount;
  const extended = (wire[0] & EXTENSION_BIT) !== 0;
  let start = extensionAt + (extended ? 4 : 0);
  if (extended && start <= wire.length) start += 4 * readUint(wire, extensionAt + 2, 2);
  if (start > wire.length) {
    return fail('bad-length', `the RTP header takes ${start} bytes, but the packet has ${wire.length}`);
  }
  const padded = (wire[0] & PADDING_BIT) !== 0;
  const padding = padded ? wire[wire.length - 1] : 0;
  if (padded && (padding === 0 || padding > wire.length - start)) {
    return fail('bad-length', `RTP padding must be 1 to ${wire.length - start} bytes, but is ${padding}`);
  }
  const packet: { -readonly [Field in keyof RtpPacket]: Fresh<RtpPacket>[Field] } = {
    marker: wire[1] >= 0x80,
    payloadType: wire[1] & 0x7f,
    sequence: readUint(wire, 2, 2),
    timestamp: readUint(wire, 4, 4),
    ssrc: readUint(wire, 8, 4),
    payload: copyBytes(wire, start, wire.length - padding),
  };
  if (csrcCount > 0)
    packet.csrcs = Array.from({ length: csrcCount }, (_, i) => readUint(wire, RTP_HEADER_BYTES + 4 * i, 4));
  if (extended) {
    packet.extension = { profile: readUint(wire, extensionAt, 2), data: copyBytes(wire, extensionAt + 4, start) };
  }
  return ok(packet);
}

/** How far sequence number `a` is after `b`, across a wrap. */
export function sequenceDistance(a: number, b: number): number {
  return ((a - b) << 16) >> 16;
}

/** How far timestamp `a` is after `b`, across a wrap. */
export function timestampDistance(a: number, b: number): number {
  return (a - b) | 0;
}

/** A hash (FNV-1a) that copies of a packet share, even if a relay has changed the payload type. Never zero. */
export function fingerprintOf({ ssrc, sequence, timestamp, payload }: RtpPacket): number {
  const mix = (hash: number, word: number): number => Math.imul(hash ^ word, 0x01000193);
  let hash = mix(mix(mix(0x811c9dc5, ssrc), sequence), timestamp);
  for (let i = 0; i < payload.length; i++) hash = mix(hash, payload[i]);
  return hash || 1;
}
