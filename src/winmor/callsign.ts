import type { Bytes } from '../core/arrays.js';
import { BitReader, BitWriter } from '../core/bits.js';
import { concatBytes } from '../core/bytes.js';
import { checkBytes, checkInteger, refuse, show } from '../core/check.js';
import { fail, ok, type Result, unwrap } from '../core/result.js';
import { crc16Winmor } from '../fec/crc.js';

/** Section 6.2.1: eight characters of 6 bits, the last of which is the SSID. */
export const CALLSIGN_BYTES = 6;
export const NAME_LENGTH = 7;
export const CHARACTER_BITS = 6;
export const SPACE = 0x20;
export const DIGIT_ZERO = 0x30;

/** Packs the callsign in `field` of a value, so that an error can name it. */
export function packCallsign(field: string, callsign: string): Bytes {
  const match = typeof callsign === 'string' ? /^([a-z\d]{1,7})(?:-(0?\d|1[0-5]))?$/i.exec(callsign) : null;
  if (!match) refuse(field, '1 to 7 letters and digits, with an optional SSID from -0 to -15', callsign);
  const [, name, ssid = '0'] = match;
  const writer = new BitWriter();
  for (const character of name.toUpperCase().padEnd(NAME_LENGTH)) {
    writer.write(character.charCodeAt(0) - SPACE, CHARACTER_BITS);
  }
  return writer.write(DIGIT_ZERO + Number(ssid) - SPACE, CHARACTER_BITS).finish();
}

/** Packs a callsign such as `AB1CD-15` into 6 bytes (section 6.2.1). Lower case is folded. */
export function encodeCallsign(callsign: string): Bytes {
  return packCallsign('callsign', callsign);
}

/** Unpacks a callsign. SSID 0 is written without a suffix. */
export function decodeCallsign(wire: Uint8Array): Result<string> {
  if (checkBytes('wire', wire).length !== CALLSIGN_BYTES) {
    return fail('bad-length', `a callsign must be ${CALLSIGN_BYTES} bytes long, but is ${wire.length}`);
  }
  const reader = new BitReader(wire);
  let name = '';
  while (name.length < NAME_LENGTH) name += String.fromCharCode(reader.read(CHARACTER_BITS) + SPACE);
  const ssid = reader.read(CHARACTER_BITS) + SPACE - DIGIT_ZERO;
  if (!/^[A-Z\d]+ *$/.test(name)) {
    return fail('bad-format', `a callsign must be letters and digits followed by spaces, but is ${show(name)}`);
  }
  if (ssid < 0 || ssid > 15) return fail('bad-format', `an SSID must be from 0 to 15, but is ${ssid}`);
  return ok(name.trimEnd() + (ssid > 0 ? `-${ssid}` : ''));
}

/** The callsign in `field` as a decoder spells it, so that two can be compared. */
export function canonicalCallsign(field: string, callsign: string): string {
  return unwrap(decodeCallsign(packCallsign(field, callsign)));
}

/** The 16-bit ID of the session that `caller` opens with `target` (section 6.1). */
export function sessionIdOf(caller: string, target: string): number {
  return crc16Winmor.compute(concatBytes([packCallsign('caller', caller), packCallsign('target', target)]));
}

/** Requires a 16-bit session ID. */
export function checkSessionId(sessionId: number | undefined): number {
  return checkInteger('sessionId', sessionId as number, 0, 0xffff);
}
