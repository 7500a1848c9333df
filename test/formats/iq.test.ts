import { expect, test } from 'vitest';
import { fromHex, toHex } from '../../src/core/hex.js';
import { createIqReader, encodeIq, iqFormatOfName } from '../../src/formats/index.js';
import { cut, drain } from '../support/stage.js';

const samples = [0, 0.5, -1, -0.25];

test.each([
  ['cu8', '80c00060'],
  ['cs8', '004080e0'],
  ['cs16', '00000040008000e0'],
  ['cf32', '000000000000003f000080bf000080be'],
])('%s is read and written', (format, hex) => {
  expect(toHex(encodeIq(Float32Array.from(samples), format))).toBe(hex);
  expect(drain(createIqReader(format), cut(fromHex(`${hex}01`), 1, 3))).toEqual(samples);
});

test('full scale does not wrap, and more is refused', () => {
  expect(['cu8', 'cs8'].map((format) => toHex(encodeIq(Float32Array.of(1, -1), format)))).toEqual(['ff00', '7f80']);
  expect(() => encodeIq(Float32Array.of(0, 1.5), 'cs16')).toThrow('samples[1] must be from -1 to 1, but is 1.5');
  expect(() => encodeIq(Float32Array.of(9, Number.NaN), 'cf32')).toThrow('samples[1] must be finite');
  expect(() => createIqReader('cs12')).toThrow('format must be one of "cu8", "cs8", "cs16", "cf32"');
});

test.each([
  ['g001_433.92M_250k.cu8', 'cu8'],
  ['HACKRF.CS8', 'cs8'],
  ['usrp.sc16', 'cs16'],
  ['gqrx_20240101_120000_433475000_1800000_fc.raw', 'cf32'],
  ['baseband.raw', undefined],
])('the name %s shows %s', (name, format) => {
  expect(iqFormatOfName(name)).toBe(format);
});
