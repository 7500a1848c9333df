// Building blocks for encoders that share no code with airwire. Bits and bytes are plain arrays.

export const range = (count) => [...Array(count).keys()];
export const zeros = (count) => Array(Math.max(0, count)).fill(0);
export const bits = (value, width) => range(width).map((i) => Math.floor(value / 2 ** (width - 1 - i)) % 2);
export const number = (some) => some.reduce((value, bit) => 2 * value + bit, 0);
export const groups = (list, size) =>
  range(Math.ceil(list.length / size)).map((i) => list.slice(i * size, (i + 1) * size));
export const hexBits = (hex) => [...hex].flatMap((digit) => bits(Number.parseInt(digit, 16), 4));
export const backwards = (list) => [...list].reverse();
export const byteSwapped = (some) => backwards(groups(some, 8)).flat();
export const sized = (some, length) => [...some, ...zeros(length - some.length)].slice(0, length);
export const lowBitFirst = (some) =>
  sized(
    groups(some, 8).flatMap((byte) => backwards(sized(byte, 8))),
    some.length,
  );
export const flipped = (some) => some.map((bit) => 1 - bit);
export const same = (some) => some;

/** A CRC as the catalogues define it. */
export function crcBits(some, { width, poly, init, refin = false, refout = refin, xorout = 0 }) {
  let register = bits(init, width);
  const taps = bits(poly, width);
  for (const bit of refin ? lowBitFirst(some) : some) {
    const feedback = register[0] ^ bit;
    register = taps.map((tap, i) => (register[i + 1] ?? 0) ^ (feedback & tap));
  }
  const mask = bits(xorout, width);
  return (refout ? backwards(register) : register).map((bit, i) => bit ^ mask[i]);
}
