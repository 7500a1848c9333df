import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CLI, scratch } from '../support/cli.js';
import { projectPath } from '../support/files.js';

test('the walk in the docs, from a faulty Python encoder to its mended bug, prints what is shown there', () => {
  const [walk] = readFileSync(projectPath('docs/vectors.md'), 'utf8').split('## The adapter');
  const path = scratch();
  writeFileSync(path('adapter.py'), /```python\n(.*?)```/s.exec(walk)[1]);
  const steps = [...walk.matchAll(/^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ |```).*\n)*)/gm)];
  const statuses = steps.map(([, command, shown]) => {
    const line = command.replace(/^airwire/, `"${process.execPath}" "${CLI}"`);
    const { status, stdout } = spawnSync(line, { shell: true, cwd: path(), encoding: 'utf8' });
    expect(stdout).toBe(shown);
    return status;
  });
  expect(statuses).toEqual([0, 1, 1, 0, 0]);
});
