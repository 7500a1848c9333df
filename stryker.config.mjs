// `SCOPE=link npm run test:mutants` plants one-line bugs in a part of the source, and counts those that the tests catch.

/** For each scope, the files to mutate and the quick tests that must notice. */
const SCOPES = {
  link: {
    mutate: ['src/winmor/arq/*.ts', '!src/winmor/arq/{station,simulation,traffic}.ts'],
    testFiles: ['test/winmor/arq/!(delays|model|station|simulation).test.ts'],
  },
  station: { mutate: ['src/winmor/arq/station.ts'], testFiles: ['test/winmor/arq/station.test.ts'] },
};

const { SCOPE } = process.env;
if (!Object.hasOwn(SCOPES, SCOPE)) throw new Error(`set SCOPE to one of ${Object.keys(SCOPES).join(', ')}`);

export const scope = SCOPES[SCOPE];

export default {
  mutate: scope.mutate,
  testRunner: 'vitest',
  vitest: { related: false, configFile: 'vitest.mutants.config.mjs' },
  ignorePatterns: ['/dist', '/out'],
  disableTypeChecks: false,
  tempDirName: 'out/stryker',
  // A mutant that times out counts as killed, so a busy machine must not cause that.
  timeoutMS: 60_000,
  incremental: true,
  incrementalFile: `out/mutants/${SCOPE}.json`,
  reporters: ['clear-text', 'progress-append-only'],
  clearTextReporter: { reportTests: false, logTests: false },
  thresholds: { break: 90 },
};
