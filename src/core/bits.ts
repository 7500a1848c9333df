import type { Bytes } from './arrays.js';
import { checkInteger } from './check.js';
import { CodecError } from './errors.js';

/** The number of ones in a 32-bit word. */
export function countOnes(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** The XOR of the bits of a 32-bit word. */
export function parityOf(word: number): number {
  return countOnes(word) & 1;
}

/** Spreads the first `count` bits out, one in each byte, most significant first. */
export function unpackBits(bytes: Uint8Array, count = bytes.length * 8): Bytes {
  const bits = new Uint8Array(count);
  for (let i = 0; i < count; i++) bits[i] = (bytes[i >> 3] >> (7 - (i & 7))) & 1;
  return bits;
}

/** The inverse of {@link unpackBits}, for a range of bits. The last byte is padded with zeros. */
export function packBits(bits: Uint8Array, start = 0, end = bits.length): Bytes {
  const bytes = new Uint8Array((end - start + 7) >> 3);
  for (let i = 0; i < end - start; i++) bytes[i >> 3] |= bits[start + i] << (7 - (i & 7));
  return bytes;
}

/** Reads fields of any width, most significant bit first. Reading past the end throws `bad-length`. */
export class BitReader {
  private readonly bytes: Uint8Array;
  /** The number of bits read so far. */
  position = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  /** The number of bits not yet read. */
  get remaining(): number {
    return this.bytes.length * 8 - this.position;
  }

  /** Reads an unsigned integer of up to 32 bits. */
  read(width: number): number {
    let at = this.advance(width);
    let value = 0;
    while (at < this.position) {
      const free = 8 - (at & 7);
      const take = Math.min(free, this.position - at);
      value = (value << take) | ((this.bytes[at >>> 3] >> (free - take)) & ((1 << take) - 1));
      at += take;
    }
    return value >>> 0;
  }

  /** Reads a string of `count` bits, padded with zeros to whole bytes. */
  readBits(count: number): Bytes {
    const start = this.advance(count);
    const { bytes } = this;
    const out = new Uint8Array((count + 7) >>> 3);
    const shift = start & 7;
    for (let i = 0, at = start >>> 3; i < out.length; i++, at++) {
      out[i] = (bytes[at] << shift) | (at + 1 < bytes.length ? bytes[at + 1] >> (8 - shift) : 0);
    }
    if (count & 7) out[out.length - 1] &= 0xff00 >> (count & 7);
    return out;
  }

  /** Skips to the next byte boundary. */
  align(): void {
    this.position += -this.position & 7;
  }

  private advance(count: number): number {
    if (count > this.remaining) {
      throw new CodecError(
        'bad-length',
        `input is cut short: ${count} bits are needed at bit ${this.position}, but ${this.remaining} remain`,
      );
    }
    this.position += count;
    return this.position - count;
  }
}

/** Writes fields of any width, most significant bit first. */
export class BitWriter {
  private bytes = new Uint8Array(64);
  /** The number of bits written so far. */
  position = 0;

  /** Writes an unsigned integer of up to 32 bits, and refuses one that does not fit. */
  write(value: number, width: number): this {
    if (value >>> 0 !== value || (width < 32 && value >>> width !== 0)) {
      throw new CodecError('bad-value', `${value} does not fit a field of ${width} bits`);
    }
    if (this.position + width > this.bytes.length * 8) {
      const larger = new Uint8Array(this.bytes.length * 2);
      larger.set(this.bytes);
      this.bytes = larger;
    }
    for (let left = width; left > 0; ) {
      const free = 8 - (this.position & 7);
      const take = Math.min(free, left);
      left -= take;
      this.bytes[this.position >>> 3] |= ((value >>> left) & ((1 << take) - 1)) << (free - take);
      this.position += take;
    }
    return this;
  }

  /** Writes the first `count` bits of a byte string. */
  writeBits(bytes: Uint8Array, count = bytes.length * 8): this {
    if (count > bytes.length * 8) {
      throw new CodecError('bad-value', `${count} bits cannot be taken from ${bytes.length} bytes`);
    }
    for (let i = 0; i < count >>> 3; i++) this.write(bytes[i], 8);
    return count & 7 ? this.write(bytes[count >>> 3] >> (8 - (count & 7)), count & 7) : this;
  }

  /** Writes zeros up to the next byte boundary. */
  align(): this {
    return this.write(0, -this.position & 7);
  }

  /** All that was written, padded with zeros to whole bytes. */
  finish(): Bytes {
    return this.bytes.slice(0, (this.position + 7) >>> 3);
  }
}

/** Writes the numbers that a table names, in its order and with its widths in bits. One that does not fit is refused. */
export function packFields<Name extends string>(
  widths: Readonly<Record<Name, number>>,
  values: Readonly<Record<NoInfer<Name>, number>>,
): Bytes {
  const writer = new BitWriter();
  for (const name in widths)
    writer.write(checkInteger(name, values[name], 0, 0xffffffff >>> (32 - widths[name])), widths[name]);
  return writer.finish();
}

/** The inverse of {@link packFields}. */
export function unpackFields<Name extends string>(
  widths: Readonly<Record<Name, number>>,
  bytes: Uint8Array,
): Record<Name, number> {
  const reader = new BitReader(bytes);
  const values: Record<Name, number> = { ...widths };
  for (const name in widths) values[name] = reader.read(widths[name]);
  return values;
}
