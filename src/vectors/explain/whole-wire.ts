import { unpackBits } from '../../core/bits.js';
import { type Bits, differences, distance, lsbFirst, onBytes, onRange, reversed, reversedIn } from './bit-strings.js';
import { startsOf } from './stages.js';
import type { Unwound } from './unwind.js';

/** What can befall the bytes on their way out of any encoder. */
const OUTPUT_MISTAKES: Readonly<Record<string, (bits: Bits) => Bits>> = {
  'the wire has the least significant bit of each byte first': lsbFirst,
  'the wire is in the opposite byte order': (bits) => reversed(bits, 8),
  'the wire is in little-endian 16-bit words': (bits) => reversedIn(bits, 16, 8),
  'the wire is in little-endian 32-bit words': (bits) => reversedIn(bits, 32, 8),
  'the wire has the halves of each byte swapped': (bits) => reversedIn(bits, 8, 4),
  'the wire has the dibits of each byte in the opposite order': (bits) => reversedIn(bits, 8, 2),
  'the wire has the two bits of each dibit swapped': (bits) => reversedIn(bits, 2),
  'the wire has the first bit of each dibit inverted, as in a 4FSK signal that is upside down': onBytes((bytes) =>
    bytes.map((byte) => byte ^ 0xaa),
  ),
  'the wire is inverted': onBytes((bytes) => bytes.map((byte) => ~byte)),
  'the wire has one bit in each byte, not eight': unpackBits,
};

/** The cause, where it lies in the wire as a whole and so in no stage. */
export function causeInWhole(meant: readonly Unwound[], wire: Bits, right: Bits): string | undefined {
  const gives = (bits: Bits): boolean => distance(bits, wire) === 0;
  const output = Object.keys(OUTPUT_MISTAKES).find((cause) => gives(OUTPUT_MISTAKES[cause](right)));
  if (output) return output;
  const starts = startsOf(meant.map((part) => part.wire));
  const lost = meant.find(
    (part, i) =>
      part.wire.length === right.length - wire.length &&
      gives(onRange(() => new Uint8Array(), starts[i], starts[i + 1])(right)),
  )?.part.name;
  if (lost) return `${lost.replace(/\[\d+\]/, '[n]')} is left out`;
  if (differences(wire, right).length === 0)
    return wire.length < right.length ? 'the wire is cut short' : 'more bytes follow the right wire';
  return distance(wire.subarray(-right.length), right) === 0 ? 'other bytes come before the right wire' : undefined;
}
