import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

// The library keeps no state between calls, so test files can share a process and its warmed-up code.
const shared = { setupFiles: ['test/support/setup.ts'], isolate: false, testTimeout: 60_000, hookTimeout: 60_000 };

export default defineConfig({
  test: {
    maxWorkers: Math.min(8, availableParallelism()),
    projects: [
      { test: { ...shared, name: 'unit', include: ['test/**/*.test.ts'], exclude: ['test/interop/**'] } },
      { test: { ...shared, name: 'interop', include: ['test/interop/**/*.test.ts'], testTimeout: 300_000 } },
    ],
  },
});
