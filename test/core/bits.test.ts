import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BitReader, BitWriter, countOnes, packBits, unpackBits } from '../../src/core/bits.js';

const fields = fc.array(
  fc
    .integer({ min: 1, max: 32 })
    .chain((width) => fc.tuple(fc.integer({ min: 0, max: 2 ** width - 1 }), fc.constant(width))),
  { maxLength: 80, size: 'max' },
);

test('fields go most significant bit first, padded with zeros, and read back', () => {
  fc.assert(
    fc.property(fields, (list) => {
      const writer = new BitWriter();
      for (const [value, width] of list) writer.write(value, width);
      const digits = list.map(([value, width]) => value.toString(2).padStart(width, '0')).join('');
      expect(unpackBits(writer.finish()).join('')).toBe(digits.padEnd(8 * Math.ceil(digits.length / 8), '0'));
      const reader = new BitReader(writer.finish());
      expect(list.map(([, width]) => [reader.read(width), width])).toEqual(list);
    }),
  );
});

test('a bit string is read and written at any offset', () => {
  fc.assert(
    fc.property(fc.uint8Array({ minLength: 2, maxLength: 90 }), fc.nat(8), fc.nat(), (bytes, offset, n) => {
      const count = n % (8 * bytes.length - offset + 1);
      const reader = new BitReader(bytes);
      const head = reader.read(offset);
      const string = reader.readBits(count);
      expect(string).toEqual(packBits(unpackBits(bytes), offset, offset + count));
      const written = new BitWriter().write(head, offset).writeBits(string, count).finish();
      expect(written).toEqual(packBits(unpackBits(bytes, offset + count)));
    }),
  );
});

test('align moves to the next byte only from inside one', () => {
  expect(new BitWriter().align().write(5, 3).align().align().write(1, 1).finish()).toEqual(Uint8Array.of(0xa0, 0x80));
  const reader = new BitReader(Uint8Array.of(0xa0, 0x7f));
  reader.read(3);
  reader.align();
  reader.align();
  expect(reader.read(8)).toBe(0x7f);
});

test('nothing is truncated, and nothing is read past the end', () => {
  for (const value of [8, -1, 0.5, Number.NaN]) expect(() => new BitWriter().write(value, 3)).toThrow('does not fit');
  expect(() => new BitWriter().writeBits(new Uint8Array(1), 9)).toThrow('9 bits');
  expect(() => new BitReader(new Uint8Array(1)).read(9)).toThrow('9 bits are needed at bit 0, but 8 remain');
  expect(() => new BitReader(new Uint8Array(1)).readBits(2 ** 40)).toThrow('cut short');
});

test('countOnes counts all 32 bits', () => {
  fc.assert(
    fc.property(fc.integer(), (word) => countOnes(word) === (word >>> 0).toString(2).replaceAll('0', '').length),
  );
});
