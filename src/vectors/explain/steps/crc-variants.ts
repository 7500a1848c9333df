// The wrong ways to compute a CRC: its parameters in the usual catalogues, each changed alone and with the others.
import { packBits } from '../../../core/bits.js';
import { type CrcOptions, crc } from '../../../fec/crc.js';
import { type Bits, bitsOf, filled, hexNumber, inverted, numberOf, reversed } from '../bit-strings.js';

/** A CRC of the catalogues, or else its width and how to compute it. */
export type CrcCode = CrcOptions | { readonly width: number; compute(covered: Uint8Array): number };

export type Compute = (covered: Bits) => Bits;
export type Variant = readonly [changes: readonly string[], compute: Compute];

/** The generators that libraries offer, by width. */
const POLYNOMIALS: Readonly<Record<number, readonly number[]>> = {
  8: [0x07, 0x1d, 0x31, 0x9b, 0xd5],
  16: [0x1021, 0x8005, 0x5935, 0x3d65],
  32: [0x04c11db7, 0x1edc6f41, 0x814141ab],
};

const engines = new WeakMap<CrcOptions, (covered: Uint8Array) => number>();

/** The right way. */
export function computer(code: CrcCode): Compute {
  if (!('compute' in code || engines.has(code))) engines.set(code, crc(code).compute);
  const compute = 'compute' in code ? code.compute : (engines.get(code) as (covered: Uint8Array) => number);
  return (covered) => bitsOf(compute(packBits(covered)), code.width);
}

export function causeOf(changes: readonly string[]): string {
  return `the CRC ${changes.join(', and ')}`;
}

/** The wrong ways, those with the fewest changes first. */
export function crcVariants(code: CrcCode): Variant[] {
  const compute = computer(code);
  const registers: Variant[] = 'compute' in code ? [[[], compute]] : registerVariants(code);
  const final = 'compute' in code || !code.finalXor ? 'is inverted at the end' : 'has no final XOR';
  const variants = registers
    .flatMap(([changes, plain]): Variant[] => [
      [changes, plain],
      [[...changes, final], (bits) => inverted(plain(bits))],
    ])
    .flatMap(([changes, plain]): Variant[] => [
      [changes, plain],
      ...(code.width > 8
        ? [[[...changes, 'is little-endian'], (bits: Bits) => reversed(plain(bits), 8)] as const]
        : []),
    ]);
  variants.push([['is sent as zeros'], () => filled(code.width)], [['is sent as ones'], () => filled(code.width, 1)]);
  return variants.sort(([a], [b]) => a.length - b.length).slice(1);
}

function registerVariants({ width, polynomial, initial = 0, reflected = false, finalXor = 0 }: CrcOptions): Variant[] {
  const ones = 2 ** width - 1;
  const choices = <T>(right: T, others: readonly T[], words: (other: T) => string): [string[], T][] => [
    [[], right],
    ...others.filter((other) => other !== right).map((other): [string[], T] => [[words(other)], other]),
  ];
  const backwards = numberOf(reversed(bitsOf(polynomial, width)));
  const generators = choices(polynomial, [backwards, ...(POLYNOMIALS[width] ?? [])], (other) =>
    other === backwards ? 'has its polynomial backwards' : `uses the polynomial ${hexNumber(other, width)}`,
  );
  // A register that takes each bit at its far end, and zeros after the data, acts as if it had started elsewhere.
  const augmented = remainder(filled(width), width, polynomial, initial, false);
  const starts = choices(
    initial,
    [0, ones, ...(initial ? [augmented] : [])],
    (other) => `starts at ${other ? hexNumber(other, width) : 0}`,
  );
  const not = reflected ? 'not ' : '';
  const orders: [string[], boolean, boolean][] = [
    [[], reflected, reflected],
    [[`is ${not}reflected`], !reflected, !reflected],
    [[`has its input ${not}reflected`], !reflected, reflected],
    [[`has its result ${not}reflected`], reflected, !reflected],
  ];
  return generators.flatMap(([a, generator]) =>
    starts.flatMap(([b, start]) =>
      orders.map(
        ([c, input, result]): Variant => [
          [...a, ...b, ...c],
          (covered) => {
            const bits = bitsOf(remainder(covered, width, generator, start, input), width);
            const sent = result ? reversed(bits) : bits;
            return finalXor ? bitsOf((numberOf(sent) ^ finalXor) >>> 0, width) : sent;
          },
        ],
      ),
    ),
  );
}

/** Long division bit by bit, which needs no table for a CRC that is used once. */
function remainder(bits: Bits, width: number, polynomial: number, initial: number, reflected: boolean): number {
  const shift = 32 - width;
  let register = initial << shift;
  for (let i = 0; i < bits.length; i++) {
    register = (register << 1) ^ (((register >> 31) ^ -bits[reflected ? i ^ 7 : i]) & (polynomial << shift));
  }
  return register >>> shift;
}
