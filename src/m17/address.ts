// Addresses, which both revisions share: "Address Encoding", and appendix A of version 2.
import type { Bytes } from '../core/arrays.js';
import { readUint, uintBytes } from '../core/bytes.js';
import { checkBytes, checkChoice, checkObject, refuse } from '../core/check.js';
import { hexDigits } from '../core/hex.js';
import { attempt, fail, ok, type Result } from '../core/result.js';

/** Options of {@link encodeAddress}. */
export interface AddressOptions {
  /** What becomes of a character outside the alphabet: an error (the default), or a space as in the specification. */
  readonly invalid?: 'error' | 'space';
}

/** The four ranges of addresses: zero, the callsigns, all that lie above those, and the highest one. */
export type AddressCategory = 'reserved' | 'standard' | 'extended' | 'broadcast';

export const ADDRESS_BYTES = 6;

export const ALPHABET = ' ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-/.';
/** 40⁹ and 40⁹ + 40⁸: where the callsigns end, and where the names that start with `#` end. */
const CALLSIGN_END = 0xee6b28000000;
const HASH_END = 0xf46109000000;
const BROADCAST = 0xffffffffffff;

/**
 * The 6 bytes of an address: a callsign of up to 9 characters, `@ALL`, `#` and up to 8 characters, or `0x` and 12 hex
 * digits. Letter case and trailing spaces do not count.
 */
export function encodeAddress(address: string, options: AddressOptions = {}): Bytes {
  const { invalid = 'error' } = checkObject('options', options);
  checkChoice('invalid', invalid, ['error', 'space']);
  return uintBytes(addressValue('address', address, invalid), ADDRESS_BYTES);
}

/** The one text form of a 6-byte address. Every value has one. */
export function decodeAddress(wire: Uint8Array): Result<string> {
  if (checkBytes('wire', wire).length === ADDRESS_BYTES) return ok(readAddress(wire, 0));
  return fail('bad-length', `an address is 6 bytes long, but is ${wire.length}`);
}

/**
 * Checks what someone has typed, and never throws for it: gives the address as a receiver would show it, or an error
 * that says what is wrong. As a `source` or a `destination` it must also be allowed in that field.
 */
export function validateAddress(text: string, field: 'address' | 'source' | 'destination' = 'address'): Result<string> {
  checkChoice('field', field, ['address', 'source', 'destination']);
  const encode = { address: encodeAddress, source: sourceBytes, destination: destinationBytes }[field];
  return attempt(() => decodeAddress(encode(text)));
}

/** The range that an address lies in. */
export function addressCategory(address: string): AddressCategory {
  const value = addressValue('address', address);
  if (value === 0) return 'reserved';
  if (value === BROADCAST) return 'broadcast';
  return value < CALLSIGN_END ? 'standard' : 'extended';
}

/** The address at an offset. The caller has checked the length. */
export function readAddress(bytes: Uint8Array, offset: number): string {
  const value = readUint(bytes, offset, ADDRESS_BYTES);
  if (value === BROADCAST) return '@ALL';
  if (value === 0 || value >= HASH_END) return `0x${hexDigits(value, 12)}`;
  let text = value < CALLSIGN_END ? '' : '#';
  for (let rest = value % CALLSIGN_END; rest > 0; rest = Math.floor(rest / 40)) text += ALPHABET[rest % 40];
  return text;
}

/** A destination field: any address but zero. */
export function destinationBytes(address: string, field = 'destination'): Bytes {
  const value = addressValue(field, address);
  if (value === 0) refuse(field, 'any address but zero', address);
  return uintBytes(value, ADDRESS_BYTES);
}

/** A source field, which cannot be the broadcast address either. */
export function sourceBytes(address: string, field = 'source'): Bytes {
  if (addressValue(field, address) === BROADCAST) refuse(field, 'one station, not broadcast', address);
  return destinationBytes(address, field);
}

function addressValue(field: string, address: string, invalid = 'error'): number {
  if (typeof address !== 'string') refuse(field, 'a string', address);
  let end = address.length;
  while (address[end - 1] === ' ') end--;
  // Only ASCII is folded: toUpperCase alone would turn "ß" into a valid "SS".
  const text = address.slice(0, end).replace(/[a-z]+/g, (letters) => letters.toUpperCase());
  if (text === '@ALL') return BROADCAST;
  if (/^0X[\dA-F]{12}$/.test(text)) return Number(text);

  const characters = [...text];
  if (characters.length > 9) refuse(field, 'at most 9 characters long', address);
  const base = text[0] === '#' ? CALLSIGN_END : 0;
  // The first character is the least significant digit.
  const value = characters.slice(base ? 1 : 0).reduceRight((higher, character) => {
    const digit = ALPHABET.indexOf(character);
    if (digit < 0 && invalid === 'error') refuse(field, 'made of A-Z, 0-9, space, "-", "/" and "."', address);
    return higher * 40 + Math.max(0, digit);
  }, 0);
  if (base + value === 0) refuse(field, 'more than spaces', address);
  return base + value;
}
