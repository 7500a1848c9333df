import { z } from 'zod';
import type { Json } from '../core/json.js';
import { attempt, ok, type Result } from '../core/result.js';
import { parseFile, parseWith } from './parse.js';

/** The versions of the vector format. A file is in the second only if it has stages or sequences, which that adds. */
export const FORMATS = ['airwire-vectors/1', 'airwire-vectors/2'] as const;

/** The output of one stage of an encoder. */
export interface StageValue {
  readonly name: string;
  /** How many bits of `data` count. */
  readonly bits: number;
  /** As hex, padded with zeros to whole bytes. */
  readonly data: string;
}

/** One case of a vector file. */
export interface VectorCase {
  /** Names the case within its file. */
  readonly id: number | string;
  /** Why the case exists. */
  readonly note?: string;
  /** The directions that must hold, or `run` for a sequence. */
  readonly check: 'both' | 'encode' | 'decode' | 'run';
  readonly options?: { readonly [name: string]: Json };
  /** The library's value, with its bytes as hex. */
  readonly value?: Json;
  /** The encoded bytes as hex. */
  readonly wire?: string;
  /** The input must be refused, and the other side is left out. */
  readonly rejected?: boolean;
  /** In format 2: what each stage of the encoder gives for `value`. */
  readonly stages?: readonly StageValue[];
  /** In format 2, for a sequence: all that goes in. */
  readonly input?: readonly Json[];
  /** In format 2, for a sequence: all that must come out. A field that is left out is not compared. */
  readonly output?: readonly Json[];
}

/** A file of vectors for one codec. */
export interface VectorFile {
  readonly format: 'airwire-vectors/1' | 'airwire-vectors/2';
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

/** The field that format 2 adds to the case of a codec. */
export const stagesSchema = z.array(z.strictObject({ name: z.string(), bits: z.int().min(0), data: z.string() }));

const laterCaseSchema = caseSchema.extend({
  check: z.enum(['both', 'encode', 'decode', 'run']),
  stages: stagesSchema.optional(),
  input: z.array(z.custom<Json>()).optional(),
  output: z.array(z.custom<Json>()).optional(),
});

/** A whole file. Other top-level fields, such as `$schema`, are allowed. */
export const fileSchema = z.object({
  format: z.enum(FORMATS),
  codec: z.string(),
  source: z.string(),
  cases: z.array(caseSchema),
});

/** Reads a vector file from its bytes (UTF-8 or UTF-16, with or without a byte-order mark) or its text. */
export function decodeVectorFile(input: Uint8Array | string): Result<VectorFile> {
  return attempt(() => {
    const json = parseFile('vector file', FORMATS, input);
    const cases = z.preprocess(withoutNulls, json.format === FORMATS[0] ? caseSchema : laterCaseSchema).array();
    return ok(parseWith(fileSchema.extend({ cases }), 'file', json));
  });
}

/** Many serializers write `null` for a field that is absent. As a value, it may be there to be refused. */
function withoutNulls(vector: unknown): unknown {
  if (typeof vector !== 'object' || vector === null) return vector;
  return Object.fromEntries(Object.entries(vector).filter(([name, field]) => field !== null || name === 'value'));
}

/** The text of a vector file, with one case on each line so that changes are easy to read. */
export function encodeVectorFile(file: VectorFile): string {
  const { format, codec, source, cases } = file;
  const head = JSON.stringify({ format, codec, source }, null, 2).slice(0, -2);
  return `${head},\n  "cases": [\n${cases.map((each) => `    ${JSON.stringify(each)}`).join(',\n')}\n  ]\n}\n`;
}
