import fc from 'fast-check';
import { expect, test } from 'vitest';
import { computeParity } from '../../../src/amr/draft2000/index.js';
import { packBits } from '../../../src/core/bits.js';
import { framesOf, range, seeded } from '../../support/amr.js';
import { bitOf, sourcesOf } from '../../support/amr-oracle.js';
import { thrownBy } from '../../support/errors.js';

test('agrees with equations 1 and 2 and the fill rule, taken bit by bit', () => {
  fc.assert(
    fc.property(seeded, fc.integer({ min: 1, max: 15 }), fc.integer({ min: 0, max: 520 }), (random, depth, bits) => {
      const window = framesOf(
        range(0, depth).map(() => random.pick([...range(0, 12), 15])),
        false,
        random,
      );
      const expected = range(0, bits).map((m) =>
        sourcesOf(window, depth, depth, m).reduce((sum, [o, i]) => sum ^ bitOf(window[o].data, i), 0),
      );
      expect(computeParity(window, bits)).toEqual({
        typeParity: window.reduce((sum, { type }) => sum ^ type, 0),
        data: packBits(Uint8Array.from(expected)),
      });
    }),
  );
});

test.each([
  [() => computeParity([{ type: 7, data: new Uint8Array(30) }], 8), 'window[0].data must be 31 bytes'],
  [() => computeParity([{ type: 12, data: new Uint8Array() }], 8), 'window[0].type must be an AMR frame type'],
  [() => computeParity([null], 8), 'window[0] must be an object'],
  [() => computeParity([], 8), 'window must have 1 to 15 items'],
  [() => computeParity([], 1017), 'bits must be a whole number from 0 to 1016'],
])('a bad argument is named: %#', (call, message) => {
  expect(thrownBy(call)).toMatch(`bad-value: ${message}`);
});
