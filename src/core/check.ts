import { CodecError } from './errors.js';

/** Describes any value briefly, for an error message. */
export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === 'bigint') return `${value}n`;
  if (Object(value) !== value) return String(value);
  return `a value of type ${Object.prototype.toString.call(value).slice(8, -1)}`;
}

/** Throws the `bad-value` error for a field, in the one wording that all encoders use. */
export function refuse(field: string, allowed: string, found: unknown): never {
  throw new CodecError('bad-value', `${field} must be ${allowed}, but is ${show(found)}`);
}

/** Requires a whole number from `min` to `max`. */
export function checkInteger(field: string, value: number, min: number, max: number): number {
  if (!Number.isInteger(value) || value < min || value > max) {
    refuse(field, `a whole number from ${min} to ${max}`, value);
  }
  return value;
}

/** Requires a finite number from `min` to `max`. */
export function checkNumber(field: string, value: number, min: number, max: number): number {
  if (!Number.isFinite(value) || value < min || value > max) refuse(field, `a number from ${min} to ${max}`, value);
  return value;
}

/** Requires `true` or `false`. */
export function checkBoolean(field: string, value: boolean): boolean {
  if (typeof value !== 'boolean') refuse(field, 'true or false', value);
  return value;
}

/** Requires one of a list of values. */
export function checkChoice<T>(field: string, value: T, choices: readonly T[]): T {
  if (!choices.includes(value)) refuse(field, `one of ${choices.map(show).join(', ')}`, value);
  return value;
}

/** Requires an object, so that reading its fields cannot throw a TypeError. */
export function checkObject<T extends object>(field: string, value: T): T {
  if (typeof value !== 'object' || value === null) refuse(field, 'an object', value);
  return value;
}

/** Requires an array, of `min` to `max` items where those are given. */
export function checkList<T extends readonly unknown[]>(field: string, value: T, min = 0, max = Infinity): T {
  if (!Array.isArray(value)) refuse(field, 'an array', value);
  if (value.length < min || value.length > max) {
    throw new CodecError('bad-value', `${field} must have ${span(min, max)} items, but has ${value.length}`);
  }
  return value;
}

/** Requires a `Uint8Array`: of any length, of exactly `min` bytes, or of `min` to `max` bytes. */
export function checkBytes(field: string, value: Uint8Array, min?: number, max = min): Uint8Array {
  // Every codec passes here, and `instanceof` is quick only with its class written out.
  if (!(value instanceof Uint8Array || isTypedArray(value, Uint8Array))) refuse(field, 'a Uint8Array', value);
  if (min !== undefined && max !== undefined && (value.length < min || value.length > max)) {
    throw new CodecError('bad-value', `${field} must be ${span(min, max)} bytes long, but is ${value.length}`);
  }
  return value;
}

/** Requires a `Uint8Array` that holds one symbol of `bits` bits in each byte. */
export function checkSymbols(field: string, value: Uint8Array, bits: number): Uint8Array {
  checkBytes(field, value);
  for (let i = 0; bits < 8 && i < value.length; i++) {
    if (value[i] >> bits) checkInteger(`${field}[${i}]`, value[i], 0, (1 << bits) - 1);
  }
  return value;
}

/** Like `instanceof`, but also true for an array from another realm, such as a frame or a test runner's sandbox. */
export function isTypedArray<T>(value: unknown, type: { new (length: number): T; readonly name: string }): value is T {
  return value instanceof type || (ArrayBuffer.isView(value) && Reflect.get(value, Symbol.toStringTag) === type.name);
}

function span(min: number, max: number): string {
  if (min === max) return `${min}`;
  return max === Infinity ? `at least ${min}` : `${min} to ${max}`;
}
