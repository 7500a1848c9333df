import { z } from 'zod';
import type { Json } from '../core/json.js';
import type { Codec } from './codec.js';
import { caseSchema, fileSchema, stagesSchema } from './file.js';
import type { Machine } from './machine.js';
import { findSubject } from './registry.js';

/** The JSON Schema of the named codec's vector files. */
export function vectorSchema(codec: string): Json {
  const subject = findSubject(codec);
  const cases = z.array('encode' in subject ? codecCase(subject) : machineCase(subject)).min(1);
  const file = fileSchema.extend({ codec: z.literal(codec), cases });
  return z.toJSONSchema(file.meta({ title: `${codec} vectors`, description: subject.summary }), {
    io: 'input',
  }) as Json;
}

function codecCase({ options, value }: Codec): z.ZodType {
  const wire = z.string().describe('bytes as hex');
  const valid = caseSchema.extend({
    options: options.optional(),
    value,
    wire,
    rejected: z.literal(false).optional(),
    stages: stagesSchema.optional(),
  });
  const refused = caseSchema.extend({
    options: z.record(z.string(), z.unknown()).optional(),
    value: z.unknown().optional(),
    wire: wire.optional(),
    rejected: z.literal(true),
  });
  return z.union([valid, refused]);
}

function machineCase({ options, input, output }: Machine): z.ZodType {
  const sequence = {
    check: z.literal('run'),
    options: options.optional(),
    input: input.array(),
    output: output.array(),
  };
  return caseSchema.pick({ id: true, note: true }).extend(sequence);
}
