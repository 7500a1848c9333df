// What both revisions of M17 share: addresses, symbols and the scrambler.
import { packBits, unpackBits } from '../../core/bits.js';
import { concatBytes, uintBytes } from '../../core/bytes.js';
import { lfsr } from '../../fec/lfsr.js';
import { ADDRESS_BYTES, ALPHABET, readAddress, validateAddress } from '../../m17/address.js';
import { SCRAMBLER_TAPS, type ScramblerOptions, scramble } from '../../m17/scrambler.js';
import { SYMBOL_OF_DIBIT } from '../../m17/symbols.js';
import { type Bits, bitsOf, fit, numberOf, reversed } from '../explain/bit-strings.js';
import type { FieldMistakes, FieldReader } from '../explain/field-reader.js';
import { xorStep } from '../explain/steps/xor.js';
import type { Part, Step } from '../explain/trace.js';

const ADDRESS_BITS = 8 * ADDRESS_BYTES;
const MOST_CHARACTERS = 9;

/** Writes a callsign anew. Broadcast and the other special addresses stay as they are. */
function rewriting(write: (callsign: string) => Bits): (bits: Bits) => Bits {
  return (bits) => {
    const text = readAddress(packBits(bits), 0);
    return /^(@|#|0x)/.test(text) ? bits : write(text);
  };
}

/** The first character is the least significant digit. */
function inBase40(text: Iterable<string>, alphabet = ALPHABET): Bits {
  return bitsOf(
    [...text].reduceRight((higher, character) => 40 * higher + Math.max(0, alphabet.indexOf(character)), 0),
    ADDRESS_BITS,
  );
}

const [LETTERS, DIGITS, MARKS] = [ALPHABET.slice(1, 27), ALPHABET.slice(27, 37), ALPHABET.slice(37)];

const ADDRESS_MISTAKES: FieldMistakes = {
  'written with the first character as the most significant digit': rewriting((text) => inBase40([...text].reverse())),
  'filled to 9 characters and written with the first as the most significant digit': rewriting((text) =>
    inBase40([...text.padEnd(MOST_CHARACTERS)].reverse()),
  ),
  'filled with spaces at the start, not the end': rewriting((text) => inBase40(text.padStart(MOST_CHARACTERS))),
  'written in an alphabet that has the digits before the letters': rewriting((text) =>
    inBase40(text, ` ${DIGITS}${LETTERS}${MARKS}`),
  ),
  'written in an alphabet that starts at A, not at the space': rewriting((text) => inBase40(text, ALPHABET.slice(1))),
  'written without "-", "/" and "."': rewriting((text) => inBase40(text, ` ${LETTERS}${DIGITS}`)),
  'written in ASCII': rewriting((text) => fit(unpackBits(new TextEncoder().encode(text)), ADDRESS_BITS)),
  'sent as the callsign ALL, not as broadcast': (bits) => (bits.includes(0) ? bits : inBase40('ALL')),
};

/** Reads an address. As a `source` or a `destination` it must be allowed there. */
export function readAddressField(
  reader: FieldReader,
  name: string,
  role: 'address' | 'source' | 'destination' = 'address',
): void {
  const textOf = (value: number): string => readAddress(uintBytes(value, ADDRESS_BYTES), 0);
  reader.number(name, ADDRESS_BITS, {
    section: 'appendix A',
    meaning: textOf,
    problem(value) {
      const checked = validateAddress(textOf(value), role);
      return !checked.ok && checked.error.message;
    },
    mistakes: ADDRESS_MISTAKES,
  });
}

export function readAddresses(reader: FieldReader): void {
  readAddressField(reader, 'destination', 'destination');
  readAddressField(reader, 'source', 'source');
}

export function traceAddress(): Part {
  return { section: 'appendix A', fields: (reader) => readAddressField(reader, 'address') };
}

const SYMBOL_MISTAKES: FieldMistakes = {
  'mapped in binary order, not by the Gray code': (bits) => bitsOf((SYMBOL_OF_DIBIT[numberOf(bits)] + 3) / 2, 2),
  'mapped with the wrong sign': (bits) => bitsOf(numberOf(bits) ^ 2, 2),
  'mapped with the inner and outer levels swapped': (bits) => bitsOf(numberOf(bits) ^ 1, 2),
};

export function traceSymbols(): Part {
  const meaning = (dibit: number): string => `${SYMBOL_OF_DIBIT[dibit] > 0 ? '+' : ''}${SYMBOL_OF_DIBIT[dibit]}`;
  return {
    section: '1.2',
    fields(reader) {
      for (let i = 0; reader.remaining > 0; i++) {
        reader.group(`symbols[${i}]`, () => reader.number('dibit', 2, { meaning, mistakes: SYMBOL_MISTAKES }));
      }
    },
  };
}

/** The stage `scramble`, over `length` bytes from bit `start` on. */
export function scrambleStep(section: string, options: ScramblerOptions, length: number, start = 0): Step {
  const { bits, seed, offset = 0 } = options;
  const taps: readonly number[] = SCRAMBLER_TAPS[bits];
  const sequence = unpackBits(scramble(new Uint8Array(length), options));
  const steps = 8 * (offset % (2 ** bits - 1));
  const from = (wrongTaps: readonly number[], state: number, at: number): Bits => {
    const register = lfsr({ taps: wrongTaps });
    return unpackBits(register.keystream(register.jump(state, at), length));
  };
  return xorStep({ name: 'scramble', section, subject: 'the scrambler' }, sequence, start, () => [
    ['the scrambler starts again at its seed', from(taps, seed, 0)],
    ['the scrambler counts its offset in bits, not bytes', from(taps, seed, offset)],
    ['the scrambler is one frame ahead', from(taps, seed, steps + 8 * length)],
    ['the scrambler starts one bit late', from(taps, seed, steps + 1)],
    ['the scrambler starts one byte late', from(taps, seed, steps + 8)],
    [
      'the scrambler has its polynomial backwards',
      from([bits, ...taps.slice(1).map((tap) => bits - tap)], seed, steps),
    ],
    ['the scrambler has its seed backwards', from(taps, numberOf(reversed(bitsOf(seed, bits))), steps)],
    [
      'the scrambler sends the bit that leaves its register, not the one that enters',
      fit(concatBytes([bitsOf(lfsr({ taps }).jump(seed, steps), bits), sequence]), sequence.length),
    ],
  ]);
}

export function traceScrambler(wire: Uint8Array, options: ScramblerOptions): Part {
  return {
    section: '3.2.2',
    fields: (reader) => reader.data('data'),
    steps: [scrambleStep('3.2.2', options, wire.length)],
  };
}
