// Stages that add fixed bits: a sync word, padding, and the zeros that give each symbol a byte.

import { concatBytes } from '../../../core/bytes.js';
import { counted } from '../../../core/text.js';
import {
  aligned,
  type Bits,
  bitsOf,
  chunksOf,
  differences,
  filled,
  fit,
  inverted,
  lsbFirst,
  numberOf,
  reversed,
  reversedIn,
} from '../bit-strings.js';
import { namedIn } from '../field-reader.js';
import type { Mistake, Step } from '../trace.js';

/** The stage `sync`, which puts one of a protocol's sync words first. */
export function syncStep(
  section: string,
  width: number,
  words: Readonly<Record<string, number>>,
  kind: string,
  more: readonly Mistake[] = [],
): Step {
  const word = bitsOf(words[kind], width);
  const sending = (cause: string, wrong: Bits): Mistake => ({ cause, apply: (input) => concatBytes([wrong, input]) });
  return {
    name: 'sync',
    section,
    subject: 'the sync word',
    repairs: 0,
    apply: (input) => concatBytes([word, input]),
    undo: (output) => ({ bits: output.subarray(width) }),
    carry: (bit) => [bit + width],
    label: (reader) => reader.fixed('sync', word, { meaning: (bits) => namedIn(words)(numberOf(bits)) }),
    mistakes: () => [
      ...Object.entries(words).map(([other, wrong]) =>
        sending(`the sync word is that of ${other}`, bitsOf(wrong, width)),
      ),
      sending('the sync word is little-endian', reversed(word, 8)),
      sending('the sync word is backwards', reversed(word)),
      sending('the sync word has the least significant bit of each byte first', lsbFirst(word)),
      sending('the sync word is inverted', inverted(word)),
      sending('the sync word is sent as zeros', filled(width)),
      { cause: 'the sync word is sent last', apply: (input) => concatBytes([input, word]) },
      // These happen where the bits are packed into bytes, which is no stage of its own.
      ...Object.entries({ 'least significant bit': 1, 'last dibit': 2 }).map(([first, unit]) => ({
        cause: `the bytes after the sync word have their ${first} first`,
        stage: null,
        apply: (input: Bits) => concatBytes([word, reversedIn(input, 8, unit)]),
      })),
      ...more,
    ],
    isAtFault(found, right) {
      const places = differences(found, right);
      return places.length >= width / 4 && places.every((place) => place < width);
    },
  };
}

/** The stage `pad`, which fills the last byte with zeros. `inputBits` come before them on this wire. */
export function padStep(section: string, inputBits: number): Step {
  const padding = (cause: string, bitsAfter: (input: Bits) => Bits): Mistake => ({
    cause,
    apply: (input) => concatBytes([input, bitsAfter(input)]),
  });
  const zerosTo =
    (size: number) =>
    ({ length }: Bits): Bits =>
      filled(-length & (size - 1));
  const zeros = zerosTo(8);
  return {
    name: 'pad',
    section,
    subject: 'the padding',
    apply: aligned,
    undo: (output) => ({ bits: output.subarray(0, inputBits) }),
    label(reader) {
      reader.skip(inputBits);
      reader.zeros('padding', Math.min(reader.remaining, -inputBits & 7));
      reader.finish();
    },
    mistakes: () => [
      padding('the padding is ones', (input) => inverted(zeros(input))),
      padding('the padding is a whole byte where none is needed', ({ length }) => filled(8 - (length & 7))),
      padding('the padding is one byte too long', (input) => filled(zeros(input).length + 8)),
      padding('the padding goes on to a 16-bit boundary', zerosTo(16)),
      padding('the padding goes on to a 32-bit boundary', zerosTo(32)),
      { cause: 'the padding comes first', apply: (input) => concatBytes([zeros(input), input]) },
      { cause: 'the last bits are dropped, not padded', apply: (input) => input.subarray(0, input.length & ~7) },
      {
        cause: 'the padding is in the high bits of the last byte',
        apply: (input) =>
          concatBytes([input.subarray(0, input.length & ~7), zeros(input), input.subarray(input.length & ~7)]),
      },
    ],
    isAtFault: (found, right) => differences(found, right).every((place) => place >= inputBits),
  };
}

/** The stage `unpack`, for a codec whose wire has one symbol of `width` bits in each byte. */
export function unpackStep(width: number): Step {
  const spread =
    (wide: (symbol: Bits) => Bits) =>
    (input: Bits): Bits =>
      concatBytes(chunksOf(input, width).map(wide));
  return {
    name: 'unpack',
    section: '',
    subject: 'giving each symbol a byte',
    apply: spread((symbol) => concatBytes([filled(8 - symbol.length), symbol])),
    undo: (output) => ({ bits: output.filter((_, i) => (i & 7) >= 8 - width) }),
    label(reader) {
      const wide = chunksOf(reader.peek(reader.remaining), 8).findIndex((byte) => numberOf(byte) >> width);
      reader.data('symbols', reader.remaining, {
        meaning: `one of ${counted(width, 'bit')} in each byte`,
        problem: () => wide >= 0 && `byte ${wide} holds more`,
      });
    },
    carry: (bit) => [8 * Math.floor(bit / width) + 8 - width + (bit % width)],
    mistakes: () => [
      { cause: 'each symbol is in the high bits of its byte', apply: spread((symbol) => fit(symbol, 8)) },
    ],
  };
}
