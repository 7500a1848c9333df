import { expect, test } from 'vitest';
import { createRandom } from '../../src/core/random.js';
import { gf16, gf256 } from '../../src/fec/galois.js';
import { simdEngine } from '../../src/fec/kernel/reed-solomon-kernel.js';
import { plainEngine } from '../../src/fec/reed-solomon-engine.js';

const CODES = [
  ...[1, 2, 4, 7, 14].map((parity) => ({ field: gf16(), parity })),
  ...[1, 2, 3, 4, 10, 15, 16, 17, 31, 32, 33, 64, 129, 240, 254].map((parity) => ({ field: gf256(), parity })),
];

test.each(CODES)(
  'the kernel and its twin agree with $parity parity symbols, order $field.order',
  ({ field, parity }) => {
    const random = createRandom(parity);
    const code = { field, parity, firstRoot: random.pick([0, 1, field.order - parity, field.order - 1]) };
    const [simd, plain] = [simdEngine(code), plainEngine(code)];
    const outcomes = new Set();
    for (let round = 0; round < 100; round++) {
      const length = random.pick([field.order, random.integer(parity + 1, field.order)]);
      const data = random.bytes(length - parity).map((byte) => byte & field.order);
      const [word, other] = [new Uint8Array(length), new Uint8Array(length)];
      plain.encode(data, word);
      simd.encode(data, other);
      expect(other).toEqual(word);
      // From no damage to a little past the limit, where a decoder may fail or land on another word.
      const erased = random.pick([0, random.integer(0, parity)]);
      const limit = (parity - erased) >> 1;
      const errors = random.pick([0, limit, limit + 1, random.integer(0, limit + 9)]);
      const places = random.distinct(Math.min(length, erased + errors), length);
      for (const [i, at] of places.entries()) word[at] ^= random.integer(i < erased ? 0 : 1, field.order);
      const [found, wanted] = [simd, plain].map((engine) => {
        const decoded = new Uint8Array(data.length);
        const corrected = engine.decode(word, places.slice(0, erased), decoded);
        return corrected < 0 ? undefined : { corrected, decoded };
      });
      expect(found).toEqual(wanted);
      outcomes.add(wanted === undefined);
    }
    expect(outcomes.size).toBe(2);
  },
);
