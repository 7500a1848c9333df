import { describe, expect, test } from 'vitest';
import {
  decodeVectorFile,
  encodeVectorFile,
  generateVectors,
  unwrap,
  vectorSchema,
  verifyVectors,
} from '../../src/vectors/index.js';
import { registry } from '../../src/vectors/registry.js';
import { projectPath, readBytes, vectorFiles } from '../support/files.js';

test.each(vectorFiles())('%s verifies', (name) => {
  const file = unwrap(decodeVectorFile(readBytes(name)));
  expect(verifyVectors(file)).toEqual({ ok: true, passed: file.cases.length, failures: [] });
});

// `npm run vectors` writes these files again.
describe.each(registry.map((codec) => codec.name))('%s', (codec) => {
  test('the generated file is current', async () => {
    const text = encodeVectorFile(generateVectors(codec));
    await expect(text).toMatchFileSnapshot(projectPath(`vectors/generated/${codec}.json`));
  });

  test('the schema file is current', async () => {
    const text = `${JSON.stringify(vectorSchema(codec), null, 2)}\n`;
    await expect(text).toMatchFileSnapshot(projectPath(`vectors/schema/${codec}.schema.json`));
  });

  test('every seed gives valid and refused cases that verify', () => {
    for (let seed = 0; seed < 12; seed++) {
      const file = generateVectors(codec, { seed });
      expect(verifyVectors(file).failures, `seed ${seed}`).toEqual([]);
      expect(new Set(file.cases.map((each) => each.rejected))).toEqual(new Set([true, undefined]));
    }
  });
});
