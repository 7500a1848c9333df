import type { Bytes } from '../../core/arrays.js';
import { refuse } from '../../core/check.js';

/** Text as UTF-8. Half a surrogate pair would turn into another character and a zero would end it, so both are refused. */
export function utf8Of(text: string): Bytes {
  if (typeof text !== 'string') refuse('text', 'a string', text);
  if (text.includes('\0') || /\p{Cs}/u.test(text)) refuse('text', 'well-formed Unicode with no U+0000', text);
  return new TextEncoder().encode(text);
}

/** UTF-8 from the air, up to the first zero. What is not valid becomes U+FFFD. */
export function textOf(bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  return new TextDecoder('utf-8', { ignoreBOM: true }).decode(end < 0 ? bytes : bytes.subarray(0, end));
}
