import fc from 'fast-check';
import { expect, test } from 'vitest';
import { append, lengthOf, take } from '../../../src/winmor/arq/queue.js';

test('it behaves as one array of bytes', () => {
  fc.assert(
    fc.property(fc.array(fc.oneof(fc.uint8Array({ minLength: 1 }), fc.nat(30))), (script) => {
      const expected = [];
      let queue = [];
      for (const item of script) {
        if (typeof item === 'number') {
          const { data, rest } = take(queue, item);
          expect([...data]).toEqual(expected.splice(0, item));
          queue = rest;
        } else {
          expected.push(...item);
          queue = append(queue, item);
        }
        expect(lengthOf(queue)).toBe(expected.length);
      }
    }),
  );
});

test.each([
  ['equal', () => 10],
  ['ever shorter', (i) => 3000 - i],
])('many writes of %s lengths leave few pieces', (_, lengthAt) => {
  let queue = [];
  for (let i = 0; i < 3000; i++) queue = append(queue, new Uint8Array(lengthAt(i)));
  expect(queue.length).toBeLessThan(16);
});
