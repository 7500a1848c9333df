import { CodecError } from './errors.js';

/** The encoding that the first bytes show: by a byte-order mark, or by the zero byte of an ASCII character in UTF-16. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return 'utf-8';
}

/** A decoder for the text file that starts with these bytes (at least two). It takes a chunk, or nothing at the end. */
export function textDecoderFor(start: Uint8Array): (chunk?: Uint8Array) => string {
  const encoding = encodingOf(start);
  const decoder = new TextDecoder(encoding, { fatal: true });
  return (chunk) => {
    try {
      return decoder.decode(chunk, { stream: chunk !== undefined });
    } catch {
      throw new CodecError('bad-format', `the input is not valid ${encoding.toUpperCase()} text; save it as UTF-8`);
    }
  };
}

/** Reads a text file in UTF-8 or UTF-16, with or without a byte-order mark. Anything else throws `bad-format`. */
export function decodeText(bytes: Uint8Array): string {
  const decode = textDecoderFor(bytes);
  return decode(bytes) + decode();
}

/** A count with its noun: "1 frame", "2 frames". */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
