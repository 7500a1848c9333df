import { z } from 'zod';
import type { Json } from '../core/json.js';
import { caseSchema, fileSchema, type VectorCase } from './file.js';
import { generateVectors } from './generate.js';
import { findCodec, registry } from './registry.js';

/** One option of a codec. */
export interface OptionInfo {
  readonly name: string;
  readonly required: boolean;
  /** Its type or its allowed values, and what it means. */
  readonly summary: string;
}

/** What a codec is called and how to use it. */
export interface CodecInfo {
  readonly name: string;
  readonly summary: string;
  /** False for a codec that only encodes. */
  readonly decodes: boolean;
  readonly options: readonly OptionInfo[];
  /** A valid case. */
  readonly example: VectorCase;
}

/** Every codec, with its options and an example. */
export function listCodecs(): CodecInfo[] {
  return registry.map(({ name, summary, options, decode }) => {
    const { properties = {}, required = [] } = z.toJSONSchema(options, { io: 'input' });
    return {
      name,
      summary,
      decodes: decode !== undefined,
      options: Object.entries(properties).map(([option, schema]) => {
        const { enum: choices, type, description } = schema as z.core.JSONSchema.BaseSchema;
        const kind = choices?.map((choice) => JSON.stringify(choice)).join(' | ') ?? type;
        return {
          name: option,
          required: required.includes(option),
          summary: [kind, description].filter(Boolean).join(': '),
        };
      }),
      example: generateVectors(name, { count: 1 }).cases[0],
    };
  });
}

/** The JSON Schema of the named codec's vector files. */
export function vectorSchema(codec: string): Json {
  const { options, value, summary } = findCodec(codec);
  const wire = z.string().describe('bytes as hex');
  const valid = caseSchema.extend({ options: options.optional(), value, wire, rejected: z.literal(false).optional() });
  const refused = caseSchema.extend({
    options: z.record(z.string(), z.unknown()).optional(),
    value: z.unknown().optional(),
    wire: wire.optional(),
    rejected: z.literal(true),
  });
  const file = fileSchema.extend({ codec: z.literal(codec), cases: z.array(z.union([valid, refused])).min(1) });
  return z.toJSONSchema(file.meta({ title: `${codec} vectors`, description: summary }), { io: 'input' }) as Json;
}
