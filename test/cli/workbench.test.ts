import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { airwire, scratch } from '../support/cli.js';
import { projectPath } from '../support/files.js';

const path = projectPath('dist/workbench.html');

test('workbench says where the page is, or copies it', () => {
  expect(airwire(['workbench'])).toMatchObject({ status: 0, stdout: `${path}\n` });
  const copy = scratch()('page.html');
  expect(airwire(['workbench', '-o', copy])).toMatchObject({ status: 0, stdout: '' });
  expect(readFileSync(copy).equals(readFileSync(path))).toBe(true);
});

test('the page is under 2 MB, may reach no host, and has the licences of what it bundles', () => {
  const page = readFileSync(path);
  expect(page.length).toBeLessThan(2e6);
  const policy = /Content-Security-Policy" content="(.*)"/.exec(`${page}`)[1].split('; ');
  expect(policy[0]).toBe("default-src 'none'");
  const sources = policy.flatMap((directive) => directive.split(' ').slice(1));
  expect(sources.filter((each) => !/^('none'|'sha256-.*'|'wasm-unsafe-eval'|blob:|data:)$/.test(each))).toEqual([]);
  const licences = /<pre>(.*?)<\/pre>/s.exec(`${page}`)[1];
  for (const text of ['preact', 'zod', '@noble/hashes', 'opencore-amr', 'Apache License'])
    expect(licences).toContain(text);
});
