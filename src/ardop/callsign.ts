// Callsigns, grid squares and the session ID (sections 7.1.3, 7.2.1 and 7.2.3.13).
import type { Bytes } from '../core/arrays.js';
import { BitReader, BitWriter } from '../core/bits.js';
import { concatBytes } from '../core/bytes.js';
import { checkBytes, refuse, show } from '../core/check.js';
import { fail, ok, type Result, unwrap } from '../core/result.js';
import { hashOf } from './codes.js';

/** A callsign or a grid square: eight characters, each its ASCII code less 32 in 6 bits. */
export const TEXT_BYTES = 6;
const TEXT_LENGTH = 8;
const SPACE = 0x20;
const DIGIT_ZERO = 0x30;

/** The session of a broadcast, and of the frames that are sent outside a connection. */
export const NO_SESSION = 0xff;

function packText(text: string): Bytes {
  const writer = new BitWriter();
  for (const character of text.padEnd(TEXT_LENGTH)) writer.write(character.charCodeAt(0) - SPACE, 6);
  return writer.finish();
}

function unpackText(what: string, wire: Uint8Array): Result<string> {
  if (checkBytes('wire', wire).length !== TEXT_BYTES) {
    return fail('bad-length', `${what} must be ${TEXT_BYTES} bytes long, but is ${wire.length}`);
  }
  const reader = new BitReader(wire);
  return ok(String.fromCharCode(...Array.from({ length: TEXT_LENGTH }, () => reader.read(6) + SPACE)));
}

/** Packs the callsign in `field` of a value, so that an error can name it. */
export function packCallsign(field: string, callsign: string): Bytes {
  const match = typeof callsign === 'string' ? /^([a-z\d/]{2,7})(?:-(0?\d|1[0-5]|[a-z]))?$/i.exec(callsign) : null;
  if (!match)
    refuse(field, '2 to 7 letters, digits or slashes, with an optional SSID: -0 to -15 or -A to -Z', callsign);
  const [, name, ssid = '0'] = match;
  const last = /\d/.test(ssid) ? String.fromCharCode(DIGIT_ZERO + Number(ssid)) : ssid;
  return packText((name.padEnd(TEXT_LENGTH - 1) + last).toUpperCase());
}

/** Packs a callsign such as `AB1CD-15` or `N0CALL-A` into 6 bytes. Lower case is folded. */
export function encodeCallsign(callsign: string): Bytes {
  return packCallsign('callsign', callsign);
}

/** Unpacks a callsign. SSID 0 is written without a suffix. */
export function decodeCallsign(wire: Uint8Array): Result<string> {
  const text = unpackText('a callsign', wire);
  if (!text.ok) return text;
  const [name, last] = [text.value.slice(0, -1), text.value.slice(-1)];
  if (!/^[A-Z\d/]{2,} *$/.test(name)) {
    return fail('bad-format', `a callsign must be 2 to 7 letters, digits or slashes, but is ${show(name)}`);
  }
  if (!/[0-?A-Z]/.test(last)) {
    return fail('bad-format', `an SSID must be a character from 0 to ? or from A to Z, but is ${show(last)}`);
  }
  const ssid = last < 'A' ? last.charCodeAt(0) - DIGIT_ZERO : last;
  return ok(name.trimEnd() + (ssid === 0 ? '' : `-${ssid}`));
}

const GRID = /^[A-R]{2}(\d\d([A-X]{2}(\d\d)?)?)?$/i;
const GRID_RULE = 'a Maidenhead locator of 2, 4, 6 or 8 characters, such as FN31PR';
/** What stands for no grid: "No GS" in upper case, or as old programs packed it, whose o spilled into the N. */
const NO_GRID = ['NO GS', 'O/ GS', ''];

/** Packs a grid square such as `FN31pr` into 6 bytes, or the mark for none. Lower case is folded. */
export function encodeGrid(grid?: string): Bytes {
  if (grid === undefined) return packText(NO_GRID[0]);
  if (typeof grid !== 'string' || !GRID.test(grid)) refuse('grid', GRID_RULE, grid);
  return packText(grid.toUpperCase());
}

/** Unpacks a grid square, in upper case. The marks for none give `undefined`. */
export function decodeGrid(wire: Uint8Array): Result<string | undefined> {
  const text = unpackText('a grid square', wire);
  if (!text.ok) return text;
  const grid = text.value.trimEnd();
  if (NO_GRID.includes(grid)) return ok(undefined);
  return GRID.test(grid) ? ok(grid) : fail('bad-format', `a grid square must be ${GRID_RULE}, but is ${show(grid)}`);
}

/** A callsign as the session ID hashes it: in ASCII, in upper case, and with its SSID unless that is 0. */
export function sessionText(field: string, callsign: string): Uint8Array {
  return new TextEncoder().encode(unwrap(decodeCallsign(packCallsign(field, callsign))));
}

/** The 8-bit ID of the session that `caller` opens with `target`. It is never 0xff, the ID of a broadcast. */
export function sessionIdOf(caller: string, target: string): number {
  const hash = hashOf(concatBytes([sessionText('caller', caller), sessionText('target', target)]));
  return hash === NO_SESSION ? 0 : hash;
}
