import { isTypedArray } from './check.js';
import { toHex } from './hex.js';

/** Any value that JSON can hold. */
export type Json = null | boolean | number | string | readonly Json[] | { readonly [key: string]: Json };

/** A library value as JSON: bytes become hex, an error becomes its code and message, and absent fields are left out. */
export function toJson(value: unknown): Json {
  if (isTypedArray(value, Uint8Array)) return toHex(value);
  if (value instanceof Error) return toJson({ code: Reflect.get(value, 'code'), message: value.message });
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return Array.from(value as ArrayLike<unknown>, toJson);
  if (typeof value !== 'object' || value === null) return (value ?? null) as Json;
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return Object.fromEntries(fields.map(([key, field]) => [key, toJson(field)]));
}
