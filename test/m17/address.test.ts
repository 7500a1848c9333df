import fc from 'fast-check';
import { expect, test } from 'vitest';
import { uintBytes } from '../../src/core/bytes.js';
import { fromHex, toHex } from '../../src/core/hex.js';
import { addressCategory, decodeAddress, encodeAddress, validateAddress } from '../../src/m17/index.js';
import { failureOf, thrownBy } from '../support/errors.js';

test.each([
  ['AB1CD', '0000009fdd51'],
  ['A-/.', '000000270949'],
  ['.........', 'ee6b27ffffff'],
  ['#', 'ee6b28000000'],
  ['#A', 'ee6b28000001'],
  ['#........', 'f46108ffffff'],
  ['0xf46109000000', 'f46109000000'],
  ['@ALL', 'ffffffffffff'],
])('%s is %s, with the first character as the lowest digit in base 40', (address, wire) => {
  expect([toHex(encodeAddress(address)), decodeAddress(fromHex(wire)).value]).toEqual([wire, address]);
});

test('trailing spaces do not count towards the nine characters', () => {
  expect(toHex(encodeAddress('@ALL        '))).toBe('ffffffffffff');
});

test('every 48-bit value has a text that gives it back', () => {
  const edges = [0, 40 ** 9, 40 ** 9 + 40 ** 8, 2 ** 48 - 1].map((edge) =>
    fc.integer({ min: Math.max(0, edge - 50), max: Math.min(2 ** 48 - 1, edge + 50) }),
  );
  fc.assert(
    fc.property(fc.oneof(fc.integer({ min: 0, max: 2 ** 48 - 1 }), ...edges), (value) => {
      expect(encodeAddress(decodeAddress(uintBytes(value, 6)).value)).toEqual(uintBytes(value, 6));
    }),
    { numRuns: 1000 },
  );
});

test.each([
  ['0x000000000000', 'reserved'],
  ['A', 'standard'],
  ['.........', 'standard'],
  ['#', 'extended'],
  ['0xFFFFFFFFFFFE', 'extended'],
  ['@all', 'broadcast'],
])('%s is %s', (address, category) => {
  expect(addressCategory(address)).toBe(category);
});

test.each([
  '',
  '   ',
  'ABCDEFGHIJ',
  '#ABCDEFGHI',
  'AB_CD',
  'A#B',
  '@AL',
  'aß',
  'ı',
  '0x00000000000g',
  'A0x000000000001',
  '0x0000000000001',
  7,
  null,
])('refuses %j', (address) => {
  expect(() => encodeAddress(address)).toThrow(expect.objectContaining({ code: 'bad-value' }));
});

test('on request a stray character becomes one space, but is never cut off', () => {
  expect(toHex(encodeAddress('AB📻CD', { invalid: 'space' }))).toBe('0000009f2e51');
  expect(() => encodeAddress('ABCDEFGHI_', { invalid: 'space' })).toThrow('at most 9');
  expect(() => encodeAddress('__', { invalid: 'space' })).toThrow('more than spaces');
});

test('decodes any six bytes and no other length', () => {
  fc.assert(fc.property(fc.uint8Array({ maxLength: 12 }), (wire) => decodeAddress(wire).ok === (wire.length === 6)));
  expect(failureOf(decodeAddress(new Uint8Array(5)))).toBe('bad-length: an address is 6 bytes long, but is 5');
});

test.each([
  ['ab1cd ', undefined, 'AB1CD'],
  ['@all', 'destination', '@ALL'],
  ['0x0000009fdd51', 'source', 'AB1CD'],
  ['0x000000000000', undefined, '0x000000000000'],
])('validateAddress reads %j as a receiver would show it', (text, field, shown) => {
  expect(validateAddress(text, field)).toEqual({ ok: true, value: shown, corrected: 0 });
});

test.each([
  ['', undefined, 'more than spaces'],
  ['AB1CD!', undefined, 'made of A-Z'],
  ['ABCDEFGHIJ', undefined, 'at most 9'],
  [null, undefined, 'a string'],
  ['@ALL', 'source', 'source must be one station'],
  ['0x000000000000', 'destination', 'destination must be any address but zero'],
])('validateAddress says what is wrong with %j, and does not throw', (text, field, message) => {
  expect(validateAddress(text, field).error.message).toContain(message);
});

test.each([
  [() => encodeAddress(7), 'address must be a string'],
  [() => encodeAddress('A', null), 'options must be an object'],
  [() => encodeAddress('A', { invalid: 'skip' }), 'invalid must be one of "error", "space"'],
  [() => decodeAddress([]), 'wire must be a Uint8Array'],
  [() => validateAddress('A', 'target'), 'field must be one of'],
  [() => addressCategory('A_'), 'address must be made of'],
])('a bad argument is named: %#', (call, message) => {
  expect(thrownBy(call)).toMatch(`bad-value: ${message}`);
});
