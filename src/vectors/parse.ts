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
  const unknown = issues.find((issue) => issue.code === 'unrecognized_keys');
  if (unknown) throw new CodecError('bad-format', `${pathOf(name, unknown.path)} has no field "${unknown.keys[0]}"`);
  const missing = issues.find(isMissing);
  if (missing) throw new CodecError('bad-format', `${pathOf(name, missing.path)} is missing`);
  throw new CodecError('bad-value', `${pathOf(name, issues[0].path)}: ${issues[0].message}`);
}

/** For a missing `kind`, the input of the issue is the object that lacks it. */
function isMissing(issue: z.core.$ZodIssue): boolean {
  if (issue.code === 'invalid_union' && issue.discriminator) return !(issue.discriminator in Object(issue.input));
  return issue.input === undefined && issue.code !== 'custom';
}

/** Parses JSON, and throws `bad-format` with the parser's reason if it is not JSON. */
export function parseJson(name: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    // Node 20 gives only a position, which is no help in a long file.
    const reason = (error as Error).message.replace(/at position (\d+)$/, (words, at) => {
      const lines = text.slice(0, Number(at)).split(/\r\n?|\n/);
      return `${words} (line ${lines.length} column ${lines[lines.length - 1].length + 1})`;
    });
    throw new CodecError('bad-format', `${name} is not valid JSON: ${reason}`);
  }
}

/** Reads a JSON file from its bytes or its text. Its `format` must be one of those given; `kind` is for messages. */
export function parseFile(kind: string, formats: readonly string[], input: Uint8Array | string): { format: string } {
  if ((typeof input === 'string' ? input : checkBytes('input', input)).length > MAX_FILE_BYTES) {
    throw new CodecError('over-limit', `a ${kind} has at most ${MAX_FILE_BYTES} bytes, but has ${input.length}`);
  }
  const text = (typeof input === 'string' ? input : decodeText(input)).replace(/^[^\S\r\n]+/, '').trimEnd();
  if (text === '') throw new CodecError('bad-length', 'the file is empty');
  const json = Object(parseJson('the file', text));
  if (formats.includes(json.format)) return json;
  const allowed = formats.map(show).join(' or ');
  throw new CodecError('bad-format', `not a ${kind}: its "format" must be ${allowed}, but is ${show(json.format)}`);
}
