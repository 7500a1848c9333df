import { expect, test } from 'vitest';
import { History } from '../../../../src/winmor/modem/receiver/history.js';

test('it keeps the latest values across the end of its ring, and gives zeros for the rest', () => {
  const history = new History(4);
  const read = (start: number, count: number) => [...history.read(start, new Float32Array(count).fill(9))];
  history.write(Float32Array.of(1, 2, 3));
  expect(read(-1, 5)).toEqual([0, 1, 2, 3, 0]);
  history.write(Float32Array.of(4, 5, 6));
  expect(read(0, 7)).toEqual([0, 0, 3, 4, 5, 6, 0]);
});
