import type { Bytes } from '../core/arrays.js';
import { CodecError } from '../core/errors.js';
import { type Json, toJson } from '../core/json.js';
import { ok, type Result } from '../core/result.js';
import { parseWith } from './parse.js';
import { findCodec } from './registry.js';

/** Encodes a value in its JSON form, as a vector file holds it, with the named codec. A bad value throws. */
export function encode(codec: string, value: unknown, options: unknown = {}): Bytes {
  const entry = findCodec(codec);
  const settings = parseWith(entry.options, 'options', options);
  return entry.encode(parseWith(entry.value, 'value', value), settings);
}

/** Decodes bytes with the named codec, to a value in its JSON form. Only a bad name or bad options throw. */
export function decode(codec: string, wire: Uint8Array, options: unknown = {}): Result<Json> {
  const entry = findCodec(codec);
  if (!entry.decode) throw new CodecError('unsupported', `${codec} only encodes: its wire does not fix the value`);
  const result = entry.decode(wire, parseWith(entry.options, 'options', options));
  return result.ok ? ok(toJson(result.value), result.corrected) : result;
}
