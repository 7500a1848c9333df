import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { airwire, scratch } from '../support/cli.js';
import { projectPath } from '../support/files.js';

test('the Python adapter in the docs gives the output shown there', () => {
  const page = readFileSync(projectPath('docs/vectors.md'), 'utf8');
  const adapter = scratch()('adapter.py');
  writeFileSync(adapter, /```python\n(.*?)```/s.exec(page)[1]);
  const args = ['vectors', 'run', '--against', `python3 ${adapter}`, 'vectors/reference/fec.crc.json'];
  const { status, stdout } = airwire(args, { cwd: projectPath('') });
  expect(status).toBe(0);
  expect(page).toContain(`vectors/reference/fec.crc.json\n${stdout}\`\`\``);
});
