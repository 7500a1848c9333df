import type { z } from 'zod';
import { isTypedArray } from '../core/check.js';
import { CodecError } from '../core/errors.js';
import { hexDigits } from '../core/hex.js';
import { attempt, ok } from '../core/result.js';
import { hex } from './fields.js';
import { stagesSchema, type VectorCase, type VectorFile } from './file.js';
import { parseWith } from './parse.js';
import { findSubject, type Subject } from './registry.js';

/** The C type of a field: the narrowest that holds its value in every case. */
type Shape =
  | { readonly kind: 'scalar'; readonly type: string }
  | { readonly kind: 'list'; readonly item: Shape }
  | { readonly kind: 'struct'; readonly fields: ReadonlyMap<string, Field> };

interface Field {
  readonly shape: Shape;
  /** Whether some cases lack it, so that it needs a `has_` flag. */
  readonly optional: boolean;
}

const BYTE: Shape = { kind: 'scalar', type: 'uint8_t' };
const RESERVED =
  /^(auto|bool|case|char|class|default|double|float|int|long|new|operator|private|register|short|signed|switch|union|unsigned)$/;

/** A vector file as a C99 header, for firmware that has no JSON: an array of structs with the codec's own fields. */
export function encodeCHeader(file: VectorFile): string {
  const codec = findSubject(file.codec);
  const rows = file.cases.map((each) => rowOf(codec, each));
  if (rows.length === 0) throw new CodecError('bad-value', 'a C header needs at least one case');
  const name = `airwire_${file.codec.replace(/\W/g, '_')}`;
  const shape = shapeOf('case', rows);
  const writer = new Writer(name);
  const type = writer.declare(shape, `${name}_case`);
  const cases = rows.map((row) => `  ${writer.literal(shape, row, `${name}_case`)},`);
  return [
    `/* ${`${file.codec} vectors. ${file.source}`.replace(/\*\/|\/\*/g, '* ')} */`,
    `#ifndef ${name.toUpperCase()}_H\n#define ${name.toUpperCase()}_H\n`,
    '#include <stdbool.h>\n#include <stddef.h>\n#include <stdint.h>\n',
    ...writer.types,
    ...writer.arrays,
    `\n#define ${name.toUpperCase()}_COUNT ${rows.length}`,
    `static const ${type} ${name}_cases[${name.toUpperCase()}_COUNT] = {`,
    ...cases,
    '};\n\n#endif\n',
  ].join('\n');
}

function rowOf(subject: Subject, vector: VectorCase): object {
  const { id, note = '', check, options = {}, rejected = false } = vector;
  const read = (field: keyof VectorCase, schema: z.ZodType): object =>
    vector[field] === undefined ? {} : { [field]: parseWith(schema, field, vector[field]) };
  const parsed = attempt(() => {
    const settings = { options: parseWith(subject.options, 'options', options) };
    if (!('encode' in subject)) {
      return ok({ ...settings, ...read('input', subject.input.array()), ...read('output', subject.output.array()) });
    }
    const directions = { encode: check !== 'decode', decode: check !== 'encode', rejected };
    const stages = read('stages', stagesSchema.element.extend({ data: hex }).array());
    return ok({
      ...directions,
      ...settings,
      value: undefined,
      wire: undefined,
      ...read('value', subject.value),
      ...read('wire', hex),
      ...stages,
    });
  });
  if (!parsed.ok) throw new CodecError('unsupported', `case ${id} has no form in C: ${parsed.error.message}`);
  return { id, note, ...parsed.value };
}

function shapeOf(path: string, values: readonly unknown[]): Shape {
  const all = (type: string): boolean => values.every((value) => typeof value === type);
  if (values.every((value) => isTypedArray(value, Uint8Array))) return { kind: 'list', item: BYTE };
  if (values.every(Array.isArray)) {
    const items = values.flat();
    return { kind: 'list', item: items.length > 0 ? shapeOf(path, items) : BYTE };
  }
  if (all('boolean')) return { kind: 'scalar', type: 'bool' };
  if (all('number')) return { kind: 'scalar', type: values.every(Number.isSafeInteger) ? 'int64_t' : 'double' };
  if (values.every((value) => typeof value === 'string' || typeof value === 'number')) {
    return { kind: 'scalar', type: 'const char *' };
  }
  if (!all('object')) throw new CodecError('unsupported', `${path} has values of several types, which C cannot hold`);
  const records = values as readonly Record<string, unknown>[];
  const fields = new Map<string, Field>();
  for (const key of new Set(records.flatMap(Object.keys))) {
    const present = records.map((record) => record[key]).filter(isPresent);
    // C has no empty struct, which is what a codec without options would need.
    const shape = present.length > 0 ? shapeOf(`${path}.${key}`, present) : undefined;
    if (!shape || (shape.kind === 'struct' && shape.fields.size === 0)) continue;
    fields.set(key, { shape, optional: present.length < records.length });
  }
  return { kind: 'struct', fields };
}

function isPresent(value: unknown): boolean {
  return value !== undefined && value !== null;
}

/** Collects the declarations that the cases refer to, innermost first. */
class Writer {
  readonly types: string[] = [];
  readonly arrays: string[] = [];
  private readonly prefix: string;

  constructor(prefix: string) {
    this.prefix = prefix;
  }

  /** Declares the type of a shape, and gives its name. */
  declare(shape: Shape, name: string): string {
    if (shape.kind === 'scalar') return shape.type;
    const members =
      shape.kind === 'list'
        ? [`${this.declare(shape.item, `${name}_item`)} const *data`, 'size_t length']
        : [...shape.fields].flatMap(([key, field]) => [
            ...(field.optional ? [`bool has_${snakeCase(key)}`] : []),
            `${this.declare(field.shape, `${name}_${snakeCase(key)}`)} ${snakeCase(key)}`,
          ]);
    this.types.push(`typedef struct {\n${members.map((member) => `  ${member};\n`).join('')}} ${name};\n`);
    return name;
  }

  /** The initializer of a value, or of zeros for an absent one. `name` is as given to `declare`. */
  literal(shape: Shape, value: unknown, name: string): string {
    if (shape.kind === 'scalar') return scalar(shape, value);
    if (shape.kind === 'struct') {
      const members = [...shape.fields].flatMap(([key, field]) => {
        const member = Object(value)[key];
        const literal = this.literal(field.shape, member, `${name}_${snakeCase(key)}`);
        return field.optional ? [isPresent(member), literal] : [literal];
      });
      return `{${members.join(', ')}}`;
    }
    const items = Array.from((value ?? []) as ArrayLike<unknown>, (item) =>
      this.literal(shape.item, item, `${name}_item`),
    );
    const type = shape.item.kind === 'scalar' ? shape.item.type : `${name}_item`;
    if (!isPresent(value) || (items.length === 0 && shape.item !== BYTE)) return '{NULL, 0}';
    // Empty bytes still get an address, since memcmp and memcpy must not be given NULL.
    const array = `${this.prefix}_${this.arrays.length}`;
    this.arrays.push(`static ${type} const ${array}[] = {${items.join(', ') || 0}};`);
    return `{${array}, ${items.length}}`;
  }
}

function scalar(shape: Shape & { kind: 'scalar' }, value: unknown): string {
  if (shape === BYTE) return `0x${hexDigits(Number(value), 2)}`;
  if (shape.type !== 'const char *') return String(value ?? (shape.type === 'bool' ? false : 0));
  if (!isPresent(value)) return 'NULL';
  // Octal escapes end after three digits, and an escaped question mark cannot start a trigraph.
  const characters = Array.from(new TextEncoder().encode(String(value)), (byte) => {
    const character = String.fromCharCode(byte);
    return /[^ -~]|["\\?]/.test(character) ? `\\${byte.toString(8).padStart(3, '0')}` : character;
  });
  return `"${characters.join('')}"`;
}

function snakeCase(key: string): string {
  return key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`).replace(RESERVED, '$&_');
}
