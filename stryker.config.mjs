// `SCOPE=link npm run test:mutants` plants one-line bugs in a part of the source, and counts those that the tests catch.

/** For each scope, the files to mutate and the quick tests that must notice. */
const SCOPES = {
  link: {
    mutate: ['src/winmor/arq/*.ts', '!src/winmor/arq/simulation.ts'],
    testFiles: ['test/winmor/arq/*.test.ts'],
  },
};

const { SCOPE } = process.env;
if (!Object.hasOwn(SCOPES, SCOPE)) throw new Error(`set SCOPE to one of ${Object.keys(SCOPES).join(', ')}`);

export default {
  ...SCOPES[SCOPE],
  testRunner: 'vitest',
  vitest: { related: false },
  ignorePatterns: ['/dist', '/out', '/docs'],
  disableTypeChecks: false,
  tempDirName: 'out/stryker',
  incremental: true,
  incrementalFile: `out/mutants/${SCOPE}.json`,
  reporters: ['clear-text', 'progress-append-only'],
  clearTextReporter: { reportTests: false, logTests: false },
  thresholds: { break: 90 },
};
