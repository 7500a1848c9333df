// Vitest compares byte arrays item by item through its general machinery, which takes most of the time of a test that
// compares thousands of frames. Importing this gives the same answers at once.
import { expect } from 'vitest';

const isPlain = (value) => value?.constructor === Uint8Array;

expect.addEqualityTesters([(a, b) => (isPlain(a) && isPlain(b) ? Buffer.compare(a, b) === 0 : undefined)]);
