// A test runner for Stryker. Its runner for Vitest starts a thread and loads every module for each mutant, which takes
// a second. This one bundles the test files once, and runs the bundle afresh in the same process.
import { readdirSync, readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import { build } from 'esbuild';
import fc from 'fast-check';
import { expect, vi } from 'vitest';
import { scope } from './scopes.mjs';

const [PASSED, FAILED] = [0, 1];

// As setup.ts, but with only the first of its cases, and no search for the smallest one that fails.
fc.configureGlobal({ seed: 17, numRuns: 50, endOnFailure: true });

/** In a bundle, the tests would no longer know where their files are. */
const ownUrls = {
  name: 'own-urls',
  setup: (bundler) =>
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replaceAll('import.meta.url', JSON.stringify(pathToFileURL(path))),
      loader: 'ts',
    })),
};

/** Gives a function that starts the modules afresh, and gives a function that lists the tests of a file. */
async function bundle(files) {
  const { outputFiles, metafile } = await build({
    stdin: {
      contents: files.map((file) => `loaders['${file}'] = () => require('./${file}');`).join('\n'),
      resolveDir: process.cwd(),
    },
    plugins: [ownUrls],
    bundle: true,
    format: 'cjs',
    platform: 'node',
    packages: 'external',
    metafile: true,
    write: false,
    logLevel: 'error',
  });
  const modules = {};
  for (const { path } of Object.values(metafile.outputs)[0].imports) modules[path] = await import(path);
  const start = compileFunction(outputFiles[0].text, ['require', 'loaders']);

  let tests;
  const withEach = (declare) =>
    Object.assign(declare, {
      each: (rows) => (name, body) => {
        for (const row of rows) declare(name, () => (rows.every(Array.isArray) ? body(...row) : body(row)));
      },
    });
  const test = withEach((name, body) => tests.push({ name: `${tests.length + 1}. ${name}`, body }));
  modules.vitest = { test, describe: withEach((_, body) => body()), expect, vi };

  return () => {
    const loaders = {};
    start((path) => modules[path], loaders);
    return (file) => {
      tests = [];
      loaders[file]();
      return tests;
    };
  };
}

function createRunner() {
  let files = readdirSync('test', { recursive: true })
    .filter((name) => name.endsWith('.test.ts') && scope.tests.some((pattern) => pattern.test(name)))
    .map((name) => `test/${name}`)
    .sort();
  let restart;

  /** Runs the tests that have these IDs, or all, up to the first failure. A file that cannot be loaded fails too. */
  async function run(state, ids) {
    const tests = [];
    let testsOf;
    for (const fileName of files.filter((file) => !ids || ids.some((id) => id.startsWith(file)))) {
      let current = { id: fileName, name: 'loading', fileName };
      // What is built once counts as covered by the first test that needs it, so each file gets that chance.
      if (!testsOf || !state.activeMutant) testsOf = restart();
      try {
        for (const { name, body } of testsOf(fileName)) {
          current = { id: `${fileName} ${name}`, name, fileName };
          if (ids && !ids.includes(current.id)) continue;
          const began = performance.now();
          state.currentTestId = current.id;
          await body();
          state.currentTestId = undefined;
          tests.push({ ...current, status: PASSED, timeSpentMs: performance.now() - began });
        }
      } catch (error) {
        tests.push({ ...current, status: FAILED, timeSpentMs: 0, failureMessage: `${error}`.slice(0, 300) });
        // The next mutant is near this one, so the same file is likely to catch it.
        files = [fileName, ...files.filter((file) => file !== fileName)];
        break;
      }
    }
    return tests;
  }

  return {
    capabilities: () => ({ reloadEnvironment: true }),
    async init() {
      restart = await bundle(files);
    },
    async dryRun() {
      const state = {};
      globalThis.__stryker__ = state;
      return { status: 'complete', tests: await run(state), mutantCoverage: state.mutantCoverage };
    },
    async mutantRun({ activeMutant, hitLimit, testFilter }) {
      const state = { activeMutant: activeMutant.id, hitLimit, hitCount: 0 };
      globalThis.__stryker__ = state;
      const tests = await run(state, testFilter);
      const { status, id, failureMessage } = tests.at(-1) ?? {};
      if (state.hitCount > hitLimit) return { status: 'timeout', reason: 'a loop does not end' };
      if (status !== FAILED) return { status: 'survived', nrOfTests: tests.length };
      return { status: 'killed', killedBy: [id], failureMessage, nrOfTests: tests.length };
    },
  };
}

export const strykerPlugins = [{ kind: 'TestRunner', name: 'bundle', factory: createRunner }];
