// Wrong ways to write the fields of any codec.
import { concatBytes } from '../../core/bytes.js';
import {
  aligned,
  type Bits,
  bitsOf,
  filled,
  inverted,
  lsbFirst,
  numberOf,
  reversed,
  reversedIn,
} from './bit-strings.js';
import type { FieldMistakes, Piece } from './field-reader.js';

/** A cause, the fields that it gives, and `null` if another stage could as well be blamed. */
export type WrongFields = readonly [cause: string, write: () => readonly Piece[], stage?: null];

const plus =
  (step: number) =>
  (bits: Bits): Bits =>
    bitsOf(numberOf(bits) + step, bits.length);
const repeating =
  (byte: number) =>
  (bits: Bits): Bits =>
    bits.map((_, i) => (byte >> (~i & 7)) & 1);

const FLAG: FieldMistakes = {
  'the opposite of what it should be': inverted,
  'never set': repeating(0),
  'always set': repeating(0xff),
};
const BY_KIND: Readonly<Record<Piece['kind'], FieldMistakes>> = {
  number: {
    'sent as 0': repeating(0),
    'one too high': plus(1),
    'one too low': plus(-1),
    'sent least significant bit first': (bits) => reversed(bits),
    inverted,
    'one bit too narrow': (bits) => bits.subarray(1),
    'one bit too wide': (bits) => concatBytes([[0], bits]),
    'widened to whole bytes': (bits) => concatBytes([filled(-bits.length & 7), bits]),
    'one byte too wide': (bits) => concatBytes([filled(8), bits]),
    'one byte too narrow': (bits) => (bits.length > 8 ? bits.subarray(8) : bits),
    'widened to 32 bits': (bits) => concatBytes([filled(32 - bits.length), bits]),
  },
  data: {
    'sent as zeros': repeating(0),
    'sent with the least significant bit of each byte first': lsbFirst,
    'sent last byte first': (bits) => reversed(bits, 8),
    'sent last bit first': (bits) => reversed(bits),
    'sent as little-endian 16-bit words': (bits) => reversedIn(bits, 16, 8),
    'sent as little-endian 32-bit words': (bits) => reversedIn(bits, 32, 8),
    'sent with the halves of each byte swapped': (bits) => reversedIn(bits, 8, 4),
    inverted,
    'cut to whole bytes': (bits) => bits.subarray(0, bits.length & ~7),
    'taken from the end of its bytes, not their start': (bits) => aligned(bits).subarray(-bits.length & 7),
    'one bit short': (bits) => bits.subarray(0, -1),
  },
  fixed: {
    'sent as zeros': repeating(0),
    'sent as ones': repeating(0xff),
    'filled with spaces': repeating(0x20),
    'sent with the least significant bit of each byte first': lsbFirst,
    inverted,
  },
};

/** The mistakes that touch several fields come first, since one of them may look like a narrower one by chance. */
export function* fieldMistakes(pieces: readonly Piece[]): Generator<WrongFields> {
  const names = [...new Set(pieces.map(({ name }) => name))];
  const changing = (some: readonly string[], change: (bits: Bits) => Bits) => (): Piece[] =>
    pieces.map((piece) => (some.includes(piece.name) ? { ...piece, bits: change(piece.bits) } : piece));

  yield* byteOrderMistakes(pieces);
  for (const own of new Set(pieces.map(({ label }) => label.mistakes))) {
    const sharing = names.filter((name) => pieces.some((piece) => piece.name === name && piece.label.mistakes === own));
    for (const some of own ? togetherAndAlone(sharing) : []) {
      for (const [words, change] of Object.entries(own ?? {})) yield [said(some, words), changing(some, change)];
    }
  }
  yield* orderMistakes(pieces);
  for (const name of names) {
    const { kind, bits } = pieces.find((piece) => piece.name === name) as Piece;
    for (const [words, change] of Object.entries(kind === 'number' && bits.length === 1 ? FLAG : BY_KIND[kind])) {
      yield [said([name], words), changing([name], change)];
    }
    if (kind === 'data') yield [said([name], 'padded to whole bytes'), changing([name], aligned), null];
  }
  for (const name of names) yield [said([name], 'left out'), changing([name], () => filled(0))];
  const numbers = names.filter((name) => pieces.some((piece) => piece.name === name && piece.kind === 'number'));
  yield ['every number is sent least significant bit first', changing(numbers, (bits) => reversed(bits))];
}

/** "a is wrong", or "a, b and c are wrong". */
export function said(names: readonly string[], words: string): string {
  if (names.length === 1) return `${names[0]} is ${words}`;
  return `${names.slice(0, -1).join(', ')} and ${names.at(-1)} are ${words}`;
}

function togetherAndAlone<T>(items: readonly T[]): (readonly T[])[] {
  return [...(items.length > 1 ? [items] : []), ...items.map((item) => [item])];
}

/** A word is a number of whole bytes, or neighbours that make up whole bytes, such as a flag and a 15-bit counter. */
function* byteOrderMistakes(pieces: readonly Piece[]): Generator<WrongFields> {
  const words = new Map<string, Piece[][]>();
  let word: Piece[] = [];
  for (const piece of pieces) {
    if (word.length > 0 || piece.offset % 8 === 0) word.push(piece);
    const end = piece.offset + piece.bits.length;
    if (piece.kind === 'data') word = [];
    if (word.length === 0 || end % 8) continue;
    const width = end - word[0].offset;
    const widest = word.reduce((a, b) => (b.bits.length > a.bits.length ? b : a));
    const isPadding = widest.kind === 'fixed' && word.every(({ bits }) => !bits.includes(1));
    if (width > 8 && width <= 48 && !isPadding) words.set(widest.name, [...(words.get(widest.name) ?? []), word]);
    word = [];
  }
  const swapping = (names: readonly string[]) => (): Piece[] => {
    const changed = new Map<Piece, Piece>();
    for (const each of names.flatMap((name) => words.get(name) ?? [])) {
      const bits = reversed(concatBytes(each.map((piece) => piece.bits)), 8);
      for (const piece of each) {
        const at = piece.offset - each[0].offset;
        changed.set(piece, { ...piece, bits: bits.subarray(at, at + piece.bits.length) });
      }
    }
    return pieces.map((piece) => changed.get(piece) ?? piece);
  };
  const all = [...words.keys()];
  const numbers = all.filter((name) => pieces.some((piece) => piece.name === name && piece.kind === 'number'));
  const widthOf = (name: string): number => words.get(name)?.[0].reduce((sum, { bits }) => sum + bits.length, 0) ?? 0;
  const alike = [...new Set(numbers.map(widthOf))].map((width) => numbers.filter((name) => widthOf(name) === width));
  for (const names of [all, numbers, ...alike, ...all.map((name) => [name])]) {
    if (names.length > 0) yield [said(names, 'little-endian'), swapping(names)];
  }
}

/** Two fields change places: neighbours, or any two of one width. */
function* orderMistakes(pieces: readonly Piece[]): Generator<WrongFields> {
  const pairs = new Map<string, [number, number][]>();
  for (const [i, a] of pieces.entries()) {
    for (let j = i + 1; j < Math.min(pieces.length, i + 8); j++) {
      const b = pieces[j];
      if (a.group !== b.group || (j > i + 1 && a.bits.length !== b.bits.length)) continue;
      const cause = said([a.name, b.name], 'swapped');
      if (!pairs.get(cause)?.push([i, j])) pairs.set(cause, [[i, j]]);
    }
  }
  for (const [cause, places] of pairs) {
    const write = (): Piece[] => {
      const swapped = [...pieces];
      for (const [i, j] of places) [swapped[i], swapped[j]] = [swapped[j], swapped[i]];
      return swapped;
    };
    yield [cause, write];
  }
}
