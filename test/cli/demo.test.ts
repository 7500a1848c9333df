import { expect, test } from 'vitest';
import { airwire } from '../support/cli.js';

test('the demo damages all three protocols past their first defence, and gets everything back', () => {
  const { status, stdout } = airwire(['demo']);
  const figure = (pattern) => Number(pattern.exec(stdout)[1]);
  expect(figure(/(\d+) packets lost/)).toBeGreaterThan(20);
  expect(figure(/(\d+) frames recovered/)).toBe(figure(/(\d+) packets lost/));
  expect(figure(/(\d+) of the 100 frames heard failed/)).toBeGreaterThan(20);
  expect(figure(/left (\d+) of 82 bytes wrong/)).toBeGreaterThan(6);
  expect(stdout).toContain('corrected by the strong parity');
  expect(stdout.match(/bytes identical/g)).toHaveLength(3);
  expect(status).toBe(0);
});

test('the demo exits 1 when the damage is too much', () => {
  const { status, stdout, stderr } = airwire(['demo', '--damage', '4']);
  expect(stdout.match(/DIFFERENT/g)).toHaveLength(3);
  expect([status, stderr]).toEqual([1, 'error: 3 of 3 came back different\n']);
});
