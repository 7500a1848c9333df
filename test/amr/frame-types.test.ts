import { expect, test } from 'vitest';
import {
  checkBlocks,
  checkFrame,
  frameBits,
  NARROWBAND,
  prefixMask,
  speechModes,
  WIDEBAND,
} from '../../src/amr/frame-types.js';
import { thrownBy } from '../support/errors.js';

const sizes = (options?) => Array.from({ length: 17 }, (_, type) => frameBits(type, options) ?? '-').join(' ');

test('the sizes are those of table 1 of the draft, and of table 2 of 3GPP TS 26.201', () => {
  expect(sizes()).toBe('95 103 118 134 148 159 204 244 39 43 38 37 - - - 0 -');
  expect(sizes({ wideband: true })).toBe('132 177 253 285 317 365 397 461 477 40 - - - - 0 0 -');
});

test('class A is as in table 1 of RFC 4867 and the same table of TS 26.201', () => {
  expect(NARROWBAND.classA.join(' ')).toBe('42 49 55 58 61 75 65 81 39');
  expect(WIDEBAND.classA.join(' ')).toBe('54 64 72 72 72 72 72 72 72 40');
});

test('AMR has eight speech modes and AMR-WB nine', () => {
  expect([NARROWBAND, WIDEBAND].map((band) => speechModes(band).join(''))).toEqual(['01234567', '012345678']);
});

test('a mask has ones for its first bits', () => {
  expect([...prefixMask(7, 11)]).toEqual([0xff, 0xe0, 0, 0, 0, 0, 0]);
  expect([...prefixMask(3, 19)]).toEqual([0xff, 0xff, 0xe0]);
});

test('whole blocks of channels pass', () => {
  expect(thrownBy(() => checkBlocks(6, 3))).toBe('nothing thrown');
});

const noise = { type: 11, data: new Uint8Array(5), quality: true };
const check = (change, band = NARROWBAND) => checkFrame('frame', { ...noise, ...change }, band);

test.each([
  [() => check({ type: 12 }), 'frame.type must be an AMR frame type (0 to 11 or 15), but is 12'],
  [() => check({ type: '11' }), 'frame.type must be an AMR frame type'],
  [() => check({}, WIDEBAND), 'frame.type must be an AMR-WB frame type (0 to 9, 14 or 15), but is 11'],
  [() => check({ data: noise.data.with(4, 4) }), 'frame.data holds 37 bits, so its last 3 must be zero'],
  [() => check({ quality: 1 }), 'frame.quality must be true or false'],
  [() => checkBlocks(5, 3), 'frames must number a multiple of 3 channels, but number 5'],
  [() => frameBits(0, null), 'options must be an object'],
  [() => frameBits(0, { wideband: 1 }), 'wideband must be true or false'],
])('a bad argument is named: %#', (call, message) => {
  expect(thrownBy(call)).toMatch(`bad-value: ${message}`);
});
