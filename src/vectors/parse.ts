import type { z } from 'zod';
import { CodecError } from '../core/errors.js';

/** A path into a JSON value, as it would be written in JavaScript. */
export function pathOf(root: string, keys: readonly PropertyKey[]): string {
  return root + keys.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`)).join('');
}

/**
 * Reads JSON input with a schema. A missing or unknown field throws `bad-format`, because it is a slip in the file and
 * must not count as a refusal by the codec. Any other mismatch throws `bad-value`.
 */
export function parseWith<T>(schema: z.ZodType<T>, name: string, input: unknown): T {
  const parsed = schema.safeParse(input, { reportInput: true });
  if (parsed.success) return parsed.data;
  const { issues } = parsed.error;
  const unknown = issues.find((issue) => issue.code === 'unrecognized_keys');
  if (unknown) throw new CodecError('bad-format', `${pathOf(name, unknown.path)} has no field "${unknown.keys[0]}"`);
  const missing = issues.find((issue) => issue.input === undefined && issue.code !== 'custom');
  if (missing) throw new CodecError('bad-format', `${pathOf(name, missing.path)} is missing`);
  throw new CodecError('bad-value', `${pathOf(name, issues[0].path)}: ${issues[0].message}`);
}

/** Parses JSON, and throws `bad-format` with the parser's reason if it is not JSON. */
export function parseJson(name: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new CodecError('bad-format', `${name} is not valid JSON: ${(error as Error).message}`);
  }
}
