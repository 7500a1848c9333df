import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { copyBytes } from '../../src/core/bytes.js';
import { checkBytes, checkInteger } from '../../src/core/check.js';

test('a message names the field, what is allowed and what was found', () => {
  expect(() => checkInteger('psn', 1.5, 0, 255)).toThrow('psn must be a whole number from 0 to 255, but is 1.5');
  expect(() => checkInteger('psn', '1', 0, 255)).toThrow('but is "1"');
  expect(() => checkBytes('chunk', new Uint8Array(3), 4)).toThrow('chunk must be 4 bytes long, but is 3');
  expect(() => checkBytes('chunk', [1])).toThrow('chunk must be a Uint8Array, but is a value of type Array');
});

test('bytes from another realm are bytes, and other typed arrays are not', () => {
  expect(checkBytes('data', runInNewContext('new Uint8Array(2)'))).toHaveLength(2);
  expect(() => checkBytes('data', new Int8Array(2))).toThrow('Int8Array');
});

test.each([3, 200])('a copy of %i bytes of a Buffer is a plain array that does not alias it', (length) => {
  const buffer = Buffer.alloc(length + 1, 7);
  const copy = copyBytes(buffer, 1);
  buffer.fill(0);
  expect(copy).toStrictEqual(new Uint8Array(length).fill(7));
});
