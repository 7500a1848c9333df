import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { unpackBits } from '../../src/core/bits.js';
import { lfsr } from '../../src/fec/index.js';

describe.each([
  [[8, 6, 5, 4], 255],
  [[9, 5], 511],
  [[16, 15, 13, 4], 65_535],
  [[24, 23, 22, 17], 16_777_215],
])('taps %j', (taps, period) => {
  const register = lfsr({ taps });
  const states = fc.integer({ min: 1, max: period });

  test(`the period is ${period}, counted step by step`, () => {
    const { next } = register;
    let steps = 1;
    for (let state = next(1); state !== 1 && steps <= period; state = next(state)) steps++;
    expect(steps).toBe(period);
  });

  test('a jump lands where single steps do, and the keystream is their bit 0', () => {
    fc.assert(
      fc.property(states, fc.nat(100), (start, bytes) => {
        let state = start;
        const output = new Uint8Array(8 * bytes).map(() => {
          state = register.next(state);
          return state & 1;
        });
        expect(register.jump(start, 8 * bytes)).toBe(state);
        expect(unpackBits(register.keystream(start, bytes))).toEqual(output);
      }),
    );
  });

  test('a jump of up to 2⁵³ steps counts modulo the period', () => {
    fc.assert(
      fc.property(states, fc.maxSafeNat(), (state, n) => register.jump(state, n) === register.jump(state, n % period)),
    );
  });
});

test('x⁴ + x³ + 1 goes through its states in the textbook order', () => {
  const register = lfsr({ taps: [4, 3] });
  expect(Array.from({ length: 15 }, (_, n) => register.jump(1, n))).toEqual([
    1, 2, 4, 9, 3, 6, 13, 10, 5, 11, 7, 15, 14, 12, 8,
  ]);
});

test('bad taps and states are refused', () => {
  expect(() => lfsr({ taps: [32] })).toThrow('tap must be a whole number from 1 to 31');
  expect(() => lfsr({ taps: [5, 5] })).toThrow('listed once');
  expect(() => lfsr({ taps: [4, 3] }).jump(16, 1)).toThrow('state');
  expect(() => lfsr({ taps: [4, 3] }).jump(1, -1)).toThrow('steps');
});
