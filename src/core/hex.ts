import type { Bytes } from './arrays.js';
import { show } from './check.js';
import { CodecError } from './errors.js';

/** Bytes as lower-case hex. */
export function toHex(bytes: Uint8Array): string {
  let text = '';
  for (const byte of bytes) text += hexDigits(byte, 2);
  return text;
}

/** An unsigned integer as lower-case hex of at least `digits` digits, with no prefix. */
export function hexDigits(value: number, digits: number): string {
  return value.toString(16).padStart(digits, '0');
}

/**
 * Reads hex as people type and paste it: in either case, in groups parted by white space, colons or commas, each with
 * or without `0x`. A group with an odd number of digits is refused, since `1 23` could mean two things.
 */
export function fromHex(text: string): Bytes {
  const groups = text.split(/[\s:,]+/).map((group) => {
    const digits = group.replace(/^0x(?=.)/i, '');
    const stray = /[^0-9a-f]/iu.exec(digits);
    if (stray) throw new CodecError('bad-value', `hex may hold only 0-9 and a-f, but has ${show(stray[0])}`);
    if (digits.length % 2) {
      throw new CodecError('bad-value', `hex needs two digits a byte, but ${show(group)} has ${digits.length}`);
    }
    return digits;
  });
  const digits = groups.join('');
  const bytes = new Uint8Array(digits.length / 2);
  for (let i = 0; i < bytes.length; i++) bytes[i] = Number.parseInt(digits.slice(2 * i, 2 * i + 2), 16);
  return bytes;
}
