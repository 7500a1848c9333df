import { z } from 'zod';
import { checkBytes, show } from '../core/check.js';
import type { Json } from '../core/json.js';
import { attempt, fail, ok, type Result } from '../core/result.js';
import { decodeText } from '../core/text.js';
import { parseJson, parseWith } from './parse.js';

/** The name and version of the vector format. */
export const FORMAT = 'airwire-vectors/1';

/** One case of a vector file. */
export interface VectorCase {
  /** Names the case within its file. */
  readonly id: number | string;
  /** Why the case exists. */
  readonly note?: string;
  /** The directions that must hold. */
  readonly check: 'both' | 'encode' | 'decode';
  readonly options?: { readonly [name: string]: Json };
  /** The library's value, with its bytes as hex. */
  readonly value?: Json;
  /** The encoded bytes as hex. */
  readonly wire?: string;
  /** The input must be refused, and the other side is left out. */
  readonly rejected?: boolean;
}

/** A file of vectors for one codec. */
export interface VectorFile {
  readonly format: 'airwire-vectors/1';
  readonly codec: string;
  /** Where the expected bytes came from. */
  readonly source: string;
  readonly cases: readonly VectorCase[];
}

/** The fields of a case that are the same for every codec. */
export const caseSchema = z.strictObject({
  id: z.union([z.number(), z.string()]),
  note: z.string().optional(),
  check: z.enum(['both', 'encode', 'decode']),
  options: z.record(z.string(), z.custom<Json>()).optional(),
  value: z.custom<Json>().optional(),
  wire: z.string().optional(),
  rejected: z.boolean().optional(),
});

/** A whole file. Other top-level fields, such as `$schema`, are allowed. */
export const fileSchema = z.object({
  format: z.literal(FORMAT),
  codec: z.string(),
  source: z.string(),
  cases: z.array(caseSchema),
});

/** Real vector files are a few hundred kilobytes. */
export const MAX_FILE_BYTES = 64 * 1024 * 1024;

/** Reads a vector file from its bytes (UTF-8 or UTF-16, with or without a byte-order mark) or its text. */
export function decodeVectorFile(input: Uint8Array | string): Result<VectorFile> {
  if ((typeof input === 'string' ? input : checkBytes('input', input)).length > MAX_FILE_BYTES) {
    return fail('over-limit', `a vector file has at most ${MAX_FILE_BYTES} bytes, but has ${input.length}`);
  }
  return attempt(() => {
    const text = (typeof input === 'string' ? input : decodeText(input)).trim();
    if (text === '') return fail('bad-length', 'the file is empty');
    const json = parseJson('the file', text);
    const format: unknown = Object(json).format;
    if (format !== FORMAT) {
      return fail('bad-format', `not a vector file: its "format" must be "${FORMAT}", but is ${show(format)}`);
    }
    return ok(parseWith(fileSchema, 'file', json));
  });
}

/** The text of a vector file, with one case on each line so that changes are easy to read. */
export function encodeVectorFile(file: VectorFile): string {
  const { format, codec, source, cases } = file;
  const head = JSON.stringify({ format, codec, source }, null, 2).slice(0, -2);
  return `${head},\n  "cases": [\n${cases.map((each) => `    ${JSON.stringify(each)}`).join(',\n')}\n  ]\n}\n`;
}
