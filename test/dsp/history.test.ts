import { expect, test } from 'vitest';
import { History } from '../../src/dsp/history.js';

test('it reads zeros before its start and after its end', () => {
  const history = new History();
  history.append(Float32Array.of(1, 2, 3), 0);
  const read = (from: number, count: number) => [...history.read(from, new Float32Array(count).fill(9))];
  expect([read(-1, 5), read(1, 1), read(-4, 2), read(7, 2)]).toEqual([[0, 1, 2, 3, 0], [2], [0, 0], [0, 0]]);
});

test('values keep their positions while old ones are dropped, and memory stays bounded', () => {
  const history = new History();
  for (let at = 0; at < 100_000; at += 100) {
    history.append(
      Float32Array.from({ length: 100 }, (_, i) => at + i),
      at - 500,
    );
  }
  expect([...history.view(99_400, 99_402)]).toEqual([99_400, 99_401]);
  expect(history.values.length).toBeLessThan(5000);
});
