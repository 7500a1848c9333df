import fc from 'fast-check';
import { expect, test } from 'vitest';
import { indexOf, psnOf } from '../../../src/winmor/arq/psn.js';

test('PSNs run from 1 to 255 and skip 0, which stands for no block yet', () => {
  expect([-1, 0, 1, 254, 255, 256, 509, 510].map(psnOf)).toEqual([0, 1, 2, 255, 1, 2, 255, 1]);
});

test('a PSN names one index in any 255', () => {
  fc.assert(fc.property(fc.nat(1e9), fc.nat(254), (index, back) => indexOf(psnOf(index), index - back) === index));
});
