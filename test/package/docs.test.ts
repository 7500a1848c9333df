import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import ts from 'typescript';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { projectPath } from '../support/files.js';

const pages = ['README.md', ...readdirSync(projectPath('docs')).map((name) => `docs/${name}`)]
  .filter((name) => name.endsWith('.md'))
  .map((name) => ({ name, text: readFileSync(projectPath(name), 'utf8') }));

// Inside the project, so that `airwire/...` resolves to the built package. A `js` block is held to the same types.
const folder = projectPath('out/examples');
const examples = pages.flatMap(({ name, text }) =>
  [...text.matchAll(/^```[jt]s\n(.*?)^```/gms)].map(({ 1: code, index }) => {
    const place = `${name}:${text.slice(0, index).split('\n').length}`;
    return { place, code, file: join(folder, `${place.replace(/\W/g, '-')}.mts`) };
  }),
);
// With the DOM's types, as in a page, and without them, as in a Node program.
let programs: ts.Program[];

beforeAll(() => {
  mkdirSync(folder, { recursive: true });
  for (const { file, code } of examples) writeFileSync(file, code);
  const options = { strict: true, module: ts.ModuleKind.NodeNext, types: ['node'], skipLibCheck: true };
  const files = examples.map(({ file }) => file);
  const libraries = [['lib.es2023.d.ts'], ['lib.es2023.d.ts', 'lib.dom.d.ts', 'lib.dom.asynciterable.d.ts']];
  programs = libraries.map((lib) => ts.createProgram(files, { ...options, lib }));
  programs[0].emit();
});

afterAll(() => rmSync(folder, { recursive: true }));

test.each(examples)('the example at $place compiles, runs and prints what it says', async ({ code, file }) => {
  const errors = programs.flatMap((program) => ts.getPreEmitDiagnostics(program, program.getSourceFile(file)));
  expect(errors.map((error) => ts.flattenDiagnosticMessageText(error.messageText, '\n'))).toEqual([]);
  const { stdout } = await promisify(execFile)(process.execPath, [file.replace(/ts$/, 'js')], { cwd: projectPath('') });
  const claims = [...code.matchAll(/console\.log\(.*\); \/\/ (.*)/g)].map((match) => match[1]);
  expect(stdout.split('\n')).toEqual(expect.arrayContaining(claims));
});

test.each(pages)('the links and file names in $name lead somewhere', ({ name, text }) => {
  const links = [...text.matchAll(/\]\((?!https?:)([^)#]+)/g)].map((match) => join(dirname(name), match[1]));
  const files = [...text.matchAll(/`((?:src|test|vectors|docs)\/[\w./-]+)`/g)].map((match) => match[1]);
  expect([...links, ...files].filter((path) => !existsSync(projectPath(path)))).toEqual([]);
});
