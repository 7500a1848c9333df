import type { Bytes } from './arrays.js';

/** Copies a range into a new plain array. `Buffer.slice` would alias its input, so codecs use this. */
export function copyBytes(bytes: Uint8Array, start = 0, end = bytes.length): Bytes {
  const length = Math.max(0, Math.min(end, bytes.length) - start);
  // V8 keeps arrays of up to 64 bytes on its heap, where a loop is much cheaper than making a view.
  if (length > 64) return new Uint8Array(bytes.subarray(start, end));
  const copy = new Uint8Array(length);
  for (let i = 0; i < length; i++) copy[i] = bytes[start + i];
  return copy;
}

/** Joins typed arrays of one type into a new one. */
export function concat<T extends { set(items: ArrayLike<number>, offset: number): void }>(
  type: new (length: number) => T,
  parts: readonly ArrayLike<number>[],
): T {
  const joined = new type(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}

/** Joins byte strings into a new one. */
export function concatBytes(parts: readonly ArrayLike<number>[]): Bytes {
  return concat(Uint8Array, parts);
}

/** Whether two byte strings are the same. Not constant-time. */
export function equalBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** Reads an unsigned big-endian integer of up to 6 bytes. The caller has checked the length. */
export function readUint(bytes: Uint8Array, offset: number, size: number): number {
  let value = 0;
  for (let i = 0; i < size; i++) value = value * 256 + bytes[offset + i];
  return value;
}

/** Writes an unsigned big-endian integer of up to 6 bytes. The caller has checked the range. */
export function writeUint(bytes: Uint8Array, offset: number, size: number, value: number): void {
  for (let i = size - 1, rest = value; i >= 0; i--, rest = Math.floor(rest / 256)) bytes[offset + i] = rest;
}

/** An unsigned integer as `size` big-endian bytes. */
export function uintBytes(value: number, size: number): Bytes {
  const bytes = new Uint8Array(size);
  writeUint(bytes, 0, size, value);
  return bytes;
}

/** A `DataView` of exactly these bytes, which may be a subarray. */
export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}
