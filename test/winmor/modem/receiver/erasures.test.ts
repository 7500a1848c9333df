import { expect, test } from 'vitest';
import { equalBytes } from '../../../../src/core/bytes.js';
import { createRandom } from '../../../../src/core/random.js';
import { erasureTries, isClose } from '../../../../src/dsp/demodulation/erasures.js';
import { reedSolomon } from '../../../../src/fec/index.js';
import { BLOCK_LAYOUTS, encodeBlock } from '../../../../src/winmor/index.js';
import { randomBlock, sessionId, softBlock } from '../../../support/winmor-air.js';

test('the least reliable bytes are erased first, two at a time at least, and known bytes never', () => {
  const reading = { bytes: new Uint8Array(6), reliability: Float32Array.of(0, 5, 2, Infinity, 1, 3) };
  expect(erasureTries(reading, 4, (i) => i === 0)).toEqual([[], [4, 2], [4, 2, 5, 1]]);
  expect(erasureTries({ bytes: reading.bytes }, 4, () => false)).toEqual([[]]);
  expect(erasureTries({ reliability: new Float32Array(200) }, 110, () => false)).toHaveLength(5);
});

test.each([
  ['4fsk-long', -12.5],
  ['4psk', -15.7],
  ['8psk', -10],
])(
  'in %s, the soft symbols alone tell the words that erasures put right from those they get wrong',
  (modulation, snrDb) => {
    const random = createRandom(1);
    const { weakParity, data } = BLOCK_LAYOUTS[modulation];
    const code = reedSolomon({ symbolBits: 8, parity: weakParity });
    const verdicts = { right: [], wrong: [] };
    for (let i = 0; i < 100; i++) {
      const block = randomBlock(random, modulation);
      const soft = softBlock(random, block, modulation, snrDb);
      const reading = soft.bestReading();
      const result = code.decode(reading.bytes, erasureTries(reading, weakParity - 2, () => false).at(-1));
      if (!result.ok) continue;
      const word = code.encode(result.value);
      const isRight = equalBytes(word, encodeBlock(block, { modulation, sessionId }));
      verdicts[isRight ? 'right' : 'wrong'].push(isClose(soft, reading, word, 8 * (2 + data)));
    }
    expect([new Set(verdicts.right), new Set(verdicts.wrong)]).toEqual([new Set([true]), new Set([false])]);
  },
);
