// Eight characters of 6 bits, as WINMOR and ARDOP pack a callsign.
import { packBits } from '../../core/bits.js';
import { concatBytes } from '../../core/bytes.js';
import type { Result } from '../../core/result.js';
import { CALLSIGN_BYTES, CHARACTER_BITS, DIGIT_ZERO, NAME_LENGTH, SPACE } from '../../winmor/callsign.js';
import { type Bits, bitsOf, chunksOf, numberOf, reversed } from '../explain/bit-strings.js';
import type { FieldMistakes, FieldReader, Label } from '../explain/field-reader.js';

/** Changes the eight characters, each as its ASCII code less that of a space. */
function recoding(change: (codes: number[]) => number[]): (bits: Bits) => Bits {
  return (bits) =>
    concatBytes(change(chunksOf(bits, CHARACTER_BITS).map(numberOf)).map((code) => bitsOf(code, CHARACTER_BITS)));
}

export const CALLSIGN_MISTAKES: FieldMistakes = {
  'packed last character first': (bits) => reversed(bits, CHARACTER_BITS),
  'packed as the low 6 bits of ASCII, with nothing taken off': recoding((codes) => codes.map((code) => code + SPACE)),
  'given a plain number for an SSID, not a character': recoding((codes) =>
    codes.with(NAME_LENGTH, codes[NAME_LENGTH] + SPACE - DIGIT_ZERO),
  ),
  'filled with spaces at the start, not the end': recoding((codes) => [
    ...codes.filter((code) => !code),
    ...codes.filter(Boolean),
  ]),
};

/** Reads a text, whose meaning or problem is what `decode` makes of it. */
export function readText(
  reader: FieldReader,
  name: string,
  decode: (wire: Uint8Array) => Result<string>,
  label: Label<number>,
): void {
  const read = (value: number): Result<string> => decode(packBits(bitsOf(value, 8 * CALLSIGN_BYTES)));
  reader.number(name, 8 * CALLSIGN_BYTES, {
    ...label,
    meaning(value) {
      const text = read(value);
      return text.ok ? text.value : undefined;
    },
    problem(value) {
      const text = read(value);
      return !text.ok && text.error.message;
    },
  });
}
