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

test('the run blames a decoder for the memory that it takes, and not for what was in use before', () => {
  const held = [];
  const taking = (length) => {
    const run = () => held.push(new ArrayBuffer(length));
    return { name: 'greedy', seeds: [{ input: Uint8Array.of(1) }], run, weight: 1 };
  };
  expect(() => runTarget(taking(1.5e9), 1, 1)).toThrow(/^greedy, seed 1, case 1: it took \d+ bytes/);
  expect(runTarget(taking(1), 1, 1).bytes).toBeLessThan(1e7);
});
