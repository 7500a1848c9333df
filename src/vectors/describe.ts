import { z } from 'zod';
import type { VectorCase } from './file.js';
import { generateVectors } from './generate.js';
import { registry } from './registry.js';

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
