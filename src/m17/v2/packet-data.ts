// Section 3.3.2, Packet Data: a type specifier, a payload and a CRC.
import type { Bytes, Fresh } from '../../core/arrays.js';
import { concatBytes, copyBytes } from '../../core/bytes.js';
import { checkBytes, checkInteger, checkObject } from '../../core/check.js';
import { toHex } from '../../core/hex.js';
import { fail, ok, type Result } from '../../core/result.js';
import { crc16M17 } from '../../fec/crc.js';
import { utf8Of } from './text.js';

/** What a packet carries. */
export interface PacketData {
  /** The type specifier, from 0 to 2²¹ − 1. {@link PROTOCOLS} has the reserved ones. */
  readonly protocol: number;
  /** Up to 823 bytes, less the one to four of the specifier. */
  readonly payload: Uint8Array;
}

/** The reserved type specifiers. */
export const PROTOCOLS = { raw: 0, ax25: 1, aprs: 2, sixLowPan: 3, ipv4: 4, sms: 5, winlink: 6 } as const;

/** The most bytes of specifier and payload. */
export const MAX_PACKET_BYTES = 823;
const CRC_BYTES = 2;
/** The first values that need a specifier of two, three and four bytes, and the first that cannot be sent. */
const SPECIFIER_ENDS = [0x80, 0x800, 0x10000, 0x200000];

/** The specifier, the payload and their CRC. */
export function encodePacketData(data: PacketData): Bytes {
  const specifier = specifierOf(checkInteger('protocol', checkObject('data', data).protocol, 0, SPECIFIER_ENDS[3] - 1));
  const payload = checkBytes('payload', data.payload, 0, MAX_PACKET_BYTES - specifier.length);
  return crc16M17.encode(concatBytes([specifier, payload]));
}

/** Reads a specifier and a payload, and checks their CRC. */
export function decodePacketData(wire: Uint8Array): Result<Fresh<PacketData>> {
  const [least, most] = [1 + CRC_BYTES, MAX_PACKET_BYTES + CRC_BYTES];
  if (checkBytes('wire', wire).length < least || wire.length > most) {
    return fail('bad-length', `packet data is ${least} to ${most} bytes long, but is ${wire.length}`);
  }
  const checked = crc16M17.decode(wire);
  if (!checked.ok) return fail('bad-checksum', `packet: ${checked.error.message}`);
  const bytes = checked.value;
  const { specifier, protocol } = readSpecifier(bytes);
  if (toHex(specifierOf(protocol)) !== toHex(specifier)) {
    return fail('bad-format', `the type specifier must be a number in the form of UTF-8, but is ${toHex(specifier)}`);
  }
  return ok({ protocol, payload: copyBytes(bytes, specifier.length) });
}

/** The type specifier that some bytes start with, unchecked. */
export function readSpecifier(bytes: Uint8Array): { specifier: Uint8Array; protocol: number } {
  const ones = Math.clz32(~bytes[0] << 24);
  const specifier = bytes.subarray(0, Math.min(4, Math.max(1, ones)));
  const protocol = specifier.reduce((value, byte, i) => (value << 6) | (byte & (i ? 0x3f : 0x7f >> ones)), 0);
  return { specifier, protocol };
}

/** A text message of up to 821 bytes of UTF-8, which a zero ends. */
export function smsData(text: string): Fresh<PacketData> {
  const bytes = checkBytes('text', utf8Of(text), 0, MAX_PACKET_BYTES - 2);
  return { protocol: PROTOCOLS.sms, payload: concatBytes([bytes, [0]]) };
}

/** The form of UTF-8, but with every value allowed: leading ones count the bytes, and each later byte has six bits. */
export function specifierOf(protocol: number): Bytes {
  const later = SPECIFIER_ENDS.findIndex((end) => protocol < end);
  const lead = later === 0 ? 0 : 0xff00 >> (later + 1);
  return Uint8Array.from({ length: later + 1 }, (_, i) => {
    const bits = protocol >> (6 * (later - i));
    return i === 0 ? lead | bits : 0x80 | (bits & 0x3f);
  });
}
