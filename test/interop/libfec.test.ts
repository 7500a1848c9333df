import { beforeAll, expect, test } from 'vitest';
import { packBits, unpackBits } from '../../src/core/bits.js';
import { createRandom } from '../../src/core/random.js';
import { convolutional, reedSolomon, unwrap } from '../../src/fec/index.js';
import { changeBytes } from '../../src/vectors/damage.js';
import { buildLibfec, LIBFEC_MISSING, toLibfecSoft } from '../support/libfec.js';

const libfec = buildLibfec();
beforeAll(() => expect(libfec, LIBFEC_MISSING).toBeDefined());

test.each([
  [8, 32, 255],
  [8, 120, 222],
  [8, 4, 18],
  [8, 7, 100],
  [4, 6, 10],
  [4, 4, 15],
])('Reed-Solomon with %i-bit symbols and %i parity symbols in %i agrees with libfec', (symbolBits, parity, length) => {
  const random = createRandom(parity);
  const code = reedSolomon({ symbolBits, parity });
  const data = Array.from({ length: 100 }, () => random.bytes(length - parity).map((byte) => byte >> (8 - symbolBits)));
  const words = data.map(code.encode);
  expect(Buffer.concat(words)).toEqual(libfec(['rs-encode', symbolBits, parity, length], data).output);

  const damaged = words.map(changeBytes(random, parity >> 1, { symbolBits }));
  const decoded = damaged.map((word) => unwrap(code.decode(word)));
  expect(Buffer.concat(decoded)).toEqual(libfec(['rs-decode', symbolBits, parity, length], damaged).output);
});

test('libfec decodes our K=7 code, and in noise never finds a likelier message than we do', () => {
  const random = createRandom(7);
  const code = convolutional({ constraint: 7, polynomials: [0x6d, 0x4f] });
  const score = (bits, soft) => code.encode(bits).reduce((sum, bit, i) => sum + bit * soft[i], 0);
  for (const deviation of [0, 15, 30, 40]) {
    const bits = random.bytes(2048).map((byte) => byte & 1);
    const noisy = (bit) => Math.max(-127, Math.min(127, Math.round((bit ? 40 : -40) + deviation * random.gaussian())));
    const soft = Int8Array.from(code.encode(bits), noisy);
    const theirs = new Uint8Array(libfec(['viterbi', 2048], [toLibfecSoft(soft)]).output);
    const ours = unwrap(code.decode(soft));
    if (deviation <= 15) expect([theirs, ours]).toEqual([packBits(bits), bits]);
    expect(score(ours, soft)).toBeGreaterThanOrEqual(score(unpackBits(theirs), soft));
  }
});
