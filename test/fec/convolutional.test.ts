import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { packBits } from '../../src/core/bits.js';
import { createRandom } from '../../src/core/random.js';
import { convolutional, unwrap } from '../../src/fec/index.js';

const VOYAGER = { constraint: 7, polynomials: [0x6d, 0x4f] };
const toSoft = (coded) => Int8Array.from(coded, (bit) => (bit ? 100 : -100));
const scoreOf = (coded, soft) => coded.reduce((sum, bit, i) => sum + bit * soft[i], 0);

/** Any code, good or not, with a short block of soft values. */
const shortBlocks = fc
  .record({ constraint: fc.integer({ min: 3, max: 9 }), terminated: fc.boolean(), length: fc.nat(8), seed: fc.nat() })
  .map(({ constraint, terminated, length, seed }) => {
    const random = createRandom(seed);
    const ends = random.chance(0.7) ? 1 | (1 << (constraint - 1)) : 0;
    const polynomials = [0, 1].map(() => random.integer(1, 2 ** constraint - 1) | ends);
    const size = random.pick([1, 127]);
    const steps = length + (terminated ? constraint - 1 : 0);
    const soft = Int8Array.from({ length: 2 * steps }, () => random.integer(-size, size));
    const code = convolutional({ constraint, polynomials, terminated });
    const messages = Array.from({ length: 2 ** length }, (_, n) => Uint8Array.from({ length }, (_, i) => (n >> i) & 1));
    const scores = messages.map((bits) => scoreOf(code.encode(bits), soft)).sort((a, b) => b - a);
    return { code, soft, scores };
  });

describe('encode', () => {
  test('a single one gives the taps of the Voyager code, 133 and 171 octal', () => {
    const coded = convolutional(VOYAGER).encode(Uint8Array.of(1));
    const output = (which) => coded.filter((_, i) => i % 2 === which).join('');
    expect([output(0), output(1)]).toEqual([(0o133).toString(2), (0o171).toString(2)]);
  });

  test('the textbook (7,5) code turns 1011 into 11 10 00 01 01 11', () => {
    const options = { constraint: 3, polynomials: [7, 5] };
    expect(
      convolutional(options)
        .encode(Uint8Array.of(1, 0, 1, 1))
        .join(''),
    ).toBe('111000010111');
    expect(
      convolutional({ ...options, terminated: false })
        .encode(Uint8Array.of(1, 0, 1, 1))
        .join(''),
    ).toBe('11100001');
  });
});

describe('decode', () => {
  test('is maximum likelihood: no message scores higher, by brute force', () => {
    fc.assert(
      fc.property(shortBlocks, ({ code, soft, scores }) => {
        const { value, corrected } = code.decode(soft);
        const coded = code.encode(value);
        expect(scoreOf(coded, soft)).toBe(scores[0]);
        expect(code.decodeBytes(soft)).toEqual({ ok: true, value: packBits(value), corrected });
        expect(corrected).toBe(soft.filter((x, i) => x * (2 * coded[i] - 1) < 0).length);
      }),
      { numRuns: 600 },
    );
  });

  test.each([
    [3, [7, 5], 5],
    [4, [0xf, 0xb], 6],
    [5, [0x19, 0x17], 7],
    [6, [0x35, 0x2f], 8],
    [7, [0x6d, 0x4f], 10],
    [8, [0xe5, 0x9f], 10],
    [9, [0x1af, 0x11d], 12],
  ])('K = %i corrects what its free distance promises', (constraint, polynomials, distance) => {
    const code = convolutional({ constraint, polynomials });
    const errors = (distance - 1) >> 1;
    fc.assert(
      fc.property(fc.uint8Array({ minLength: 1, maxLength: 60, max: 1 }), fc.nat(), (bits, seed) => {
        const soft = toSoft(code.encode(bits));
        for (const at of createRandom(seed).distinct(errors, soft.length)) soft[at] *= -1;
        expect(code.decode(soft)).toEqual({ ok: true, value: bits, corrected: errors });
      }),
    );
  });

  test('refuses half a pair, a block with no tail, and a block past the limit', () => {
    const code = convolutional(VOYAGER);
    const codes = [13, 10, 2 ** 23 + 2].map((length) => code.decode(new Int8Array(length)).error.code);
    expect(codes).toEqual(['bad-length', 'bad-length', 'over-limit']);
  });
});

test('decodeList gives the best messages in order, each once, by brute force', () => {
  fc.assert(
    fc.property(shortBlocks, fc.integer({ min: 1, max: 40 }), ({ code, soft, scores }, count) => {
      const list = unwrap(code.decodeList(soft, count));
      expect(list.map(({ bits }) => scoreOf(code.encode(bits), soft))).toEqual(scores.slice(0, count));
      expect(list.map(({ penalty }) => penalty)).toEqual(scores.slice(0, count).map((score) => scores[0] - score));
      expect(new Set(list.map(({ bits }) => bits.join(''))).size).toBe(list.length);
      expect(list[0].bits).toEqual(unwrap(code.decode(soft)));
    }),
    { numRuns: 400 },
  );
});

test('bad options and arguments are refused by name', () => {
  expect(() => convolutional({ ...VOYAGER, constraint: 10 })).toThrow('constraint must be a whole number from 3 to 9');
  expect(() => convolutional({ ...VOYAGER, constraint: 5 })).toThrow('polynomial must be a whole number from 1 to 31');
  expect(() => convolutional(VOYAGER).encode(Uint8Array.of(0, 2))).toThrow('bits[1]');
  expect(() => convolutional(VOYAGER).decode(new Uint8Array(12))).toThrow('soft must be an Int8Array');
});
