import type { z } from 'zod';
import { equalBytes } from '../../core/bytes.js';
import { checkBytes, checkObject } from '../../core/check.js';
import { CodecError } from '../../core/errors.js';
import { toJson } from '../../core/json.js';
import { attempt, ok } from '../../core/result.js';
import type { Codec } from '../codec.js';
import { parseWith } from '../parse.js';
import { findCodec } from '../registry.js';
import { diagnose } from './diagnose.js';
import type { ExplainedStage, Explanation } from './explanation.js';
import { correctionsOf, stagesOf } from './stages.js';
import { hasFailed, type Unwound, unwindAll } from './unwind.js';

/** Options of {@link explain}. Both are in their JSON form, as a vector file holds them. */
export interface ExplainOptions {
  /** The codec's options. */
  readonly options?: unknown;
  /** The value that the wire was meant to carry. */
  readonly expect?: unknown;
}

/** Twice the longest packet of any codec. Only a file or a whole transmission can be longer. */
const MAX_BYTES = 2 ** 17;

/**
 * Takes a wire apart, stage by stage and field by field, as far as it can be read. With `expect` it says why the wire
 * is not that value's, and with `expect` and no wire it shows how the value is encoded. No bytes make it throw; an
 * unknown codec, bad options and a value that cannot be encoded do.
 */
export function explain(codec: string, wire: Uint8Array | undefined, settings: ExplainOptions = {}): Explanation {
  const { options = {}, expect } = checkObject('settings', settings);
  const entry = findCodec(codec);
  const parsed = parseWith(entry.options, 'options', options);
  const value = expect === undefined ? undefined : parseWith(entry.value, 'expect', expect);
  const right = value === undefined ? undefined : entry.encode(value, parsed);
  const bytes = checkBytes('wire', (wire ?? right) as Uint8Array);
  const error = overLimit(bytes) ?? (right && overLimit(right));
  if (error) return { stages: [], corrected: [], correctedBits: [], error };

  const decoded = entry.decode?.(bytes, parsed);
  const again =
    decoded?.ok && decoded.corrected > 0 ? attempt(() => ok(entry.encode(decoded.value, parsed))) : undefined;
  const repaired = again?.ok ? again.value : undefined;
  const meant = right && partsOf(entry, right, parsed, value);
  const diagnosis =
    meant &&
    diagnose(meant, bytes, {
      decodes: decoded?.ok === true,
      repaired: repaired !== undefined && equalBytes(repaired, right),
      setting: equalBytes(bytes, right) ? undefined : settingFor(entry, bytes, value, parsed as object),
    });
  const parts = meant && !diagnosis ? meant : readParts(entry, bytes, parsed, repaired);
  const stages = stagesOf(parts);
  return {
    stages: meant && diagnosis ? withExpected(stages, stagesOf(meant)) : stages,
    ...correctionsOf(parts),
    ...(decoded && (decoded.ok ? { value: toJson(decoded.value) } : { error: decoded.error })),
    ...(diagnosis && { diagnosis }),
  };
}

/** The stages of a value in its JSON form: its intermediate values, of which the last is its wire. */
export function encodeStages(codec: string, value: unknown, options: unknown = {}): readonly ExplainedStage[] {
  const { stages, error } = explain(codec, undefined, { options, expect: value ?? null });
  if (error && stages.length === 0) throw error;
  return stages;
}

function overLimit({ length }: Uint8Array): CodecError | undefined {
  if (length <= MAX_BYTES) return undefined;
  return new CodecError('over-limit', `a wire of up to ${MAX_BYTES} bytes can be explained, but this has ${length}`);
}

/** Looks for a switch that the other side has the other way, such as AMR's octet alignment. */
function settingFor(codec: Codec, wire: Uint8Array, value: unknown, options: object): string | undefined {
  for (const [name, schema] of Object.entries((codec.options as z.ZodObject).shape)) {
    for (const setting of [true, false].filter((each) => schema.safeParse(each).success)) {
      const other = attempt(() => ok(codec.encode(value, { ...options, [name]: setting })));
      if (other.ok && equalBytes(other.value, wire)) return `"${name}": ${setting}`;
    }
  }
  return undefined;
}

function partsOf(codec: Codec, wire: Uint8Array, options: unknown, value?: unknown, repaired?: Unwound[]): Unwound[] {
  return unwindAll([codec.trace(wire, options, value)].flat(), wire, repaired);
}

/** A decoder may repair more than its codes do one by one, as with a list of readings for the CRC. It is followed. */
function readParts(codec: Codec, wire: Uint8Array, options: unknown, repaired?: Uint8Array): Unwound[] {
  const parts = partsOf(codec, wire, options);
  if (!repaired || !parts.some(({ levels }) => levels.some(hasFailed))) return parts;
  return partsOf(codec, wire, options, undefined, partsOf(codec, repaired, options));
}

function withExpected(
  [first, ...later]: readonly ExplainedStage[],
  [meant]: readonly ExplainedStage[],
): ExplainedStage[] {
  const values = new Map(meant.fields.map(({ name, value }) => [name, value]));
  const fields = first.fields.map((field) => {
    const expected = values.get(field.name) ?? field.value;
    return expected === field.value ? field : { ...field, expected };
  });
  return [{ ...first, fields }, ...later];
}
