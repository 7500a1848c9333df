import fc from 'fast-check';
import { expect } from 'vitest';

// A fixed seed makes every property test repeat exactly. Set SEED to explore other cases.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 17), numRuns: 200 });

// Vitest compares byte arrays item by item through its general machinery. This gives the same answers at once.
const isPlain = (value) => value?.constructor === Uint8Array;
expect.addEqualityTesters([(a, b) => (isPlain(a) && isPlain(b) ? Buffer.compare(a, b) === 0 : undefined)]);
