// The order itself is pinned by vectors/spec/amr.sensitivity.json.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toEncoderOrder, toSensitivityOrder } from '../../src/amr/index.js';
import { SENSITIVITY_ORDER } from '../../src/amr/sensitivity-tables.js';
import { randomFrame, range, seeded } from '../support/amr.js';

test('each table names every bit of its mode once', () => {
  const sorted = SENSITIVITY_ORDER.map((order) => order.toSorted((a, b) => a - b));
  expect(sorted).toEqual([95, 103, 118, 134, 148, 159, 204, 244].map((bits) => range(0, bits)));
});

test('the two directions undo each other', () => {
  fc.assert(
    fc.property(seeded, fc.constantFrom(...range(0, 12), 15), (random, type) => {
      const { data } = randomFrame(random, type);
      expect(toEncoderOrder(type, toSensitivityOrder(type, data))).toEqual(data);
    }),
  );
});
