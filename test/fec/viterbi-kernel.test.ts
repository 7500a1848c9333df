import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { packBits } from '../../src/core/bits.js';
import { createRandom } from '../../src/core/random.js';
import { kernelFor } from '../../src/fec/kernel/viterbi-kernel.js';
import { buildTrellis, walk } from '../../src/fec/trellis.js';
import { viterbi } from '../../src/fec/viterbi.js';

const CODES = [
  { constraint: 5, polynomials: [0x19, 0x17] },
  { constraint: 7, polynomials: [0x6d, 0x4f] },
];

/** Ways to make a soft value from a coded bit. */
const SOFT_VALUES = {
  'only ties': () => 0,
  'many ties': (random) => random.integer(-1, 1),
  noise: (random) => random.integer(-128, 127),
  'extreme noise': (random) => random.pick([-128, 127]),
  'the lowest value': () => -128,
  'an extreme clean word': (_, bit) => (bit ? 127 : -128),
  'a noisy word': (random, bit) => (bit ? 40 : -40) + random.integer(-80, 80),
};

function expectSameOutput(trellis, length, softValue, random) {
  const bits = random.bytes(length).map((byte) => byte & 1);
  const soft = Int8Array.from(walk(trellis, bits), (bit) => softValue(random, bit));
  const [fast, plain] = [kernelFor(trellis)(soft), viterbi(trellis, soft)];
  expect([fast.corrected, Buffer.compare(fast.value, plain.value)]).toEqual([plain.corrected, 0]);
  expect(Buffer.compare(kernelFor(trellis)(soft, true).value, packBits(plain.value))).toBe(0);
}

describe.each(Object.entries(SOFT_VALUES))('the kernel and the reference agree on %s', (_, softValue) => {
  test('for any polynomials and length', () => {
    fc.assert(
      fc.property(
        fc.constantFrom(5, 7),
        fc.boolean(),
        fc.nat(300),
        fc.nat(),
        (constraint, terminated, length, seed) => {
          const random = createRandom(seed);
          const polynomials = [0, 1].map(() => random.integer(0, 2 ** constraint - 1) | 1 | (1 << (constraint - 1)));
          expectSameOutput(buildTrellis(constraint, polynomials, terminated), length, softValue, random);
        },
      ),
    );
  });

  test.each(CODES)('in a long block, K = $constraint', ({ constraint, polynomials }) => {
    expectSameOutput(buildTrellis(constraint, polynomials, false), 70_000, softValue, createRandom(constraint));
  });
});

describe.each(CODES)('the choice of decoder, K = $constraint', (options) => {
  afterEach(() => {
    vi.unstubAllGlobals();
    vi.restoreAllMocks();
    vi.doUnmock('../../src/fec/viterbi.js');
    vi.resetModules();
  });

  /** Decodes a damaged block with a new copy of the library, and tells how often the reference decoder ran. */
  async function decodeAfresh() {
    vi.resetModules();
    const reference = vi.fn(viterbi);
    vi.doMock('../../src/fec/viterbi.js', async (original) => ({ ...(await original()), viterbi: reference }));
    const code = (await import('../../src/fec/convolutional.js')).convolutional(options);
    const bits = Uint8Array.of(1, 0, 0, 1, 1, 1, 0, 1);
    const soft = Int8Array.from(code.encode(bits), (bit, i) => (bit ^ (i === 5) ? 90 : -90));
    expect(code.decode(soft)).toEqual({ ok: true, value: bits, corrected: 1 });
    return [code.engine(), reference.mock.calls.length];
  }

  test('the kernel runs by default', async () => {
    expect(await decodeAfresh()).toEqual(['simd', 0]);
  });

  test('the reference takes over without WebAssembly', async () => {
    vi.stubGlobal('WebAssembly', undefined);
    expect(await decodeAfresh()).toEqual(['typescript', 1]);
  });

  test('the reference takes over if the module is refused, as without SIMD', async () => {
    vi.spyOn(WebAssembly, 'Module').mockImplementation(
      class {
        constructor() {
          throw new WebAssembly.CompileError('invalid opcode 0xfd');
        }
      },
    );
    expect(await decodeAfresh()).toEqual(['typescript', 1]);
  });
});

test('a result is not overwritten by the next block', () => {
  const trellis = buildTrellis(7, [0x6d, 0x4f], false);
  const ones = new Uint8Array(100).fill(1);
  const first = kernelFor(trellis)(Int8Array.from(walk(trellis, ones), (bit) => 2 * bit - 1));
  kernelFor(trellis)(new Int8Array(200).fill(-1));
  expect(first.value).toEqual(ones);
});
