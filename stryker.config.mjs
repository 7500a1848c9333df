// `SCOPE=link npm run test:mutants` plants one-line bugs in a part of the source, and counts those that the tests catch.
import { readFileSync } from 'node:fs';
import { scope } from './test/stryker/scopes.mjs';

/** The lines of a file from the first that holds `first` to the next that holds `last`, or to its end. */
function rangeOf([file, first, last]) {
  const lines = readFileSync(file, 'utf8').split('\n');
  const start = lines.findIndex((line) => line.includes(first));
  const end = last ? lines.findIndex((line, i) => i >= start && line.includes(last)) : lines.length - 1;
  if (start < 0 || end < 0) throw new Error(`${file} has no lines from "${first}" to "${last}"`);
  return `${file}:${start + 1}-${end + 1}`;
}

export default {
  mutate: scope.mutate.map((part) => (Array.isArray(part) ? rangeOf(part) : part)),
  plugins: ['./test/stryker/runner.mjs'],
  testRunner: 'bundle',
  ignorePatterns: ['/dist', '/out'],
  disableTypeChecks: false,
  tempDirName: 'out/stryker',
  // A mutant that times out counts as killed. On a busy machine, raise this with --timeoutMS.
  timeoutMS: 8000,
  incremental: true,
  incrementalFile: `out/mutants/${process.env.SCOPE}.json`,
  reporters: ['clear-text', 'progress-append-only'],
  clearTextReporter: { reportTests: false, logTests: false },
  thresholds: { break: 90 },
};
