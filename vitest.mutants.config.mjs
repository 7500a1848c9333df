// Stryker's own option `testFiles` switches a mutant on only after the imports, so every changed constant would
// survive. The tests of a scope are therefore chosen here.
import { scope } from './stryker.config.mjs';

export default { test: { include: scope.testFiles, isolate: false, testTimeout: 60_000 } };
