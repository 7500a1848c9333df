import { describe, expect, test } from 'vitest';
import {
  decodeVectorFile,
  encodeVectorFile,
  generateVectors,
  unwrap,
  vectorSchema,
  verifyVectors,
} from '../../src/vectors/index.js';
import { machines, registry } from '../../src/vectors/registry.js';
import { projectPath, readBytes, vectorFiles } from '../support/files.js';

test.each(vectorFiles())('%s verifies', (name) => {
  const file = unwrap(decodeVectorFile(readBytes(name)));
  expect(verifyVectors(file)).toEqual({ ok: true, passed: file.cases.length, failures: [] });
});

// `npm run vectors` writes these files again.
describe.each([...registry, ...machines])('$name', ({ name: codec, run }) => {
  const folder = run ? 'sequences' : 'generated';

  test('the generated file is current', async () => {
    const text = encodeVectorFile(generateVectors(codec));
    await expect(text).toMatchFileSnapshot(projectPath(`vectors/${folder}/${codec}.json`));
  });

  test('the schema file is current', async () => {
    const text = `${JSON.stringify(vectorSchema(codec), null, 2)}\n`;
    await expect(text).toMatchFileSnapshot(projectPath(`vectors/schema/${codec}.schema.json`));
  });

  test('every seed gives cases that verify, of which half are valid and some refused', () => {
    for (let seed = 0; seed < (run ? 2 : 6); seed++) {
      const file = generateVectors(codec, { seed });
      expect(verifyVectors(file).failures, `seed ${seed}`).toEqual([]);
      if (run) continue;
      expect(file.format).toBe('airwire-vectors/1');
      expect(file.cases.some((each) => each.rejected)).toBe(true);
      const valid = file.cases.filter(({ check, rejected }) => check !== 'decode' && !rejected);
      expect(valid.length).toBeGreaterThanOrEqual(file.cases.length / 2);
    }
  });
});
