import { isTypedArray, show } from '../core/check.js';
import { fromHex, hexDigits } from '../core/hex.js';
import { attempt, ok } from '../core/result.js';
import { pathOf } from './parse.js';

/**
 * Names the first byte or field at which an answer differs from what is expected, or gives `undefined`. `expected` is
 * a library value, and `found` is in JSON form, so its bytes are hex. If `partly`, `found` may have more fields.
 */
export function firstDifference(path: string, expected: unknown, found: unknown, partly = false): string | undefined {
  if (isTypedArray(expected, Uint8Array)) return byteDifference(path, expected, found);
  if (Array.isArray(expected) && Array.isArray(found) && expected.length !== found.length) {
    const shared = Math.min(expected.length, found.length);
    const first = firstDifference(path, expected.slice(0, shared), found.slice(0, shared), partly);
    return `${path} has ${found.length} items, expected ${expected.length}${first ? `; ${first}` : ''}`;
  }
  if (!isObject(expected) || !isObject(found) || Array.isArray(expected) !== Array.isArray(found)) {
    return (expected ?? null) === (found ?? null)
      ? undefined
      : `${path} is ${describe(found)}, expected ${describe(expected)}`;
  }
  for (const key of new Set([...Object.keys(expected), ...(partly ? [] : Object.keys(found))])) {
    const inner = pathOf(path, [Array.isArray(expected) ? Number(key) : key]);
    const difference = firstDifference(inner, expected[key], found[key], partly);
    if (difference) return difference;
  }
  return undefined;
}

function byteDifference(path: string, expected: Uint8Array, found: unknown): string | undefined {
  const parsed = typeof found === 'string' ? attempt(() => ok(fromHex(found))) : undefined;
  if (!parsed?.ok) return `${path} is ${describe(found)}, expected bytes as hex`;
  const bytes = parsed.value;
  const at = expected.findIndex((byte, i) => byte !== bytes[i]);
  if (at >= 0 && at < bytes.length) {
    return `${path} byte ${at} is 0x${hexDigits(bytes[at], 2)}, expected 0x${hexDigits(expected[at], 2)}`;
  }
  if (bytes.length === expected.length) return undefined;
  const shared = Math.min(bytes.length, expected.length);
  return `${path} differs at byte ${shared}: it has ${bytes.length} bytes, expected ${expected.length}`;
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}

function describe(value: unknown): string {
  if (isObject(value)) return Array.isArray(value) ? 'a list' : 'an object';
  return value === undefined ? 'absent' : show(value);
}
