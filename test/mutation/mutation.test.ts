import { expect, test } from 'vitest';
import { runTarget } from './run.js';
import { targets } from './targets.js';

// `npm run bench -- mutation` is the long form of this.
test.each(targets)('$name survives mutations of its valid inputs', (target) => {
  expect(target.seeds).not.toEqual([]);
  expect(() => runTarget(target, 3, 1)).not.toThrow();
});

test('the run catches a decoder that trusts its input', () => {
  const run = (bytes) => new DataView(bytes.buffer).getUint8(bytes[0]);
  const trusting = { name: 'trusting', seeds: [{ input: Uint8Array.of(1, 7) }], run, weight: 100 };
  expect(() => runTarget(trusting, 1, 1)).toThrow(/^trusting, seed 1, case \d+: Offset is outside/);
});
