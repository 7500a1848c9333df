import { expect, test } from 'vitest';
import { fromHex, toHex } from '../../src/core/hex.js';

test.each([
  '00ab1f',
  '00AB1F',
  '0x00ab1f',
  '00 AB 1f',
  '00:ab:1f',
  '0x00, 0XAB, 0x1f,',
  '\ufeff00ab\r\n1f\t',
  '00\u00a0ab1f',
])('%j reads as the same bytes', (text) => expect(toHex(fromHex(text))).toBe('00ab1f'));

test.each([
  ['abc', 'two digits a byte'],
  ['a b', 'two digits a byte'],
  ['0g', 'but has "g"'],
  ['ab0xcd', 'but has "x"'],
  ['0x', 'but has "x"'],
])('%j is refused', (text, reason) => expect(() => fromHex(text)).toThrow(reason));
