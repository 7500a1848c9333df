import type { z } from 'zod';
import { checkBytes, show } from '../core/check.js';
import { CodecError } from '../core/errors.js';
import { decodeText } from '../core/text.js';

/** Real vector files are a few hundred kilobytes. */
export const MAX_FILE_BYTES = 64 * 1024 * 1024;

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

/** Reads a JSON file from its bytes or its text. Its `format` must be one of those given; `kind` is for messages. */
export function parseFile(kind: string, formats: readonly string[], input: Uint8Array | string): { format: string } {
  if ((typeof input === 'string' ? input : checkBytes('input', input)).length > MAX_FILE_BYTES) {
    throw new CodecError('over-limit', `a ${kind} has at most ${MAX_FILE_BYTES} bytes, but has ${input.length}`);
  }
  const text = (typeof input === 'string' ? input : decodeText(input)).trim();
  if (text === '') throw new CodecError('bad-length', 'the file is empty');
  const json = Object(parseJson('the file', text));
  if (formats.includes(json.format)) return json;
  const allowed = formats.map(show).join(' or ');
  throw new CodecError('bad-format', `not a ${kind}: its "format" must be ${allowed}, but is ${show(json.format)}`);
}
