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
  const slip = slipIn(name, issues);
  if (slip) throw new CodecError('bad-format', slip);
  throw new CodecError('bad-value', `${pathOf(name, issues[0].path)}: ${issues[0].message}`);
}

/** The first field that is unknown or missing, in words. */
function slipIn(name: string, issues: readonly z.core.$ZodIssue[]): string | undefined {
  const unknown = issues.find((issue) => issue.code === 'unrecognized_keys');
  if (unknown) return `${pathOf(name, unknown.path)} has no field "${unknown.keys[0]}"`;
  return issues.map((issue) => missingIn(pathOf(name, issue.path), issue)).find(Boolean);
}

function missingIn(path: string, issue: z.core.$ZodIssue): string | undefined {
  const { code, input } = issue;
  if (input === undefined && code !== 'custom') return `${path} is missing`;
  if (code !== 'invalid_union' || typeof input !== 'object' || input === null) return undefined;
  if (issue.discriminator) return issue.discriminator in input ? undefined : `${path} is missing`;
  // An object is a slip if it is one for every choice that takes an object.
  const choices = issue.errors.filter((errors) => errors.some((each) => each.path.length > 0 || 'keys' in each));
  const slips = choices.map((errors) => slipIn(path, errors));
  return slips.every(Boolean) ? slips[0] : undefined;
}

/** Parses JSON, and throws `bad-format` with the parser's reason if it is not JSON. */
export function parseJson(name: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new CodecError('bad-format', `${name} is not valid JSON: ${(error as Error).message}`);
  }
}
