// A Reed-Solomon code as a stage.
import { packBits, unpackBits } from '../../../core/bits.js';
import { concatBytes } from '../../../core/bytes.js';
import { attempt } from '../../../core/result.js';
import type { ReedSolomon } from '../../../fec/reed-solomon.js';
import { type Bits, bitsOf, chunksOf, differences, hexNumber, numberOf } from '../bit-strings.js';
import type { FieldReader, Piece } from '../field-reader.js';
import type { Mistake, Step } from '../trace.js';

/** Gives the word of a message, with this many parity symbols. */
export type WordEncoder = (message: Uint8Array, parity: number) => Uint8Array;

/** A code, and how its word is sent. Lengths are in symbols. */
export interface ReedSolomonLayout {
  readonly section: string;
  /** Default 8. */
  readonly symbolBits?: 4 | 8;
  readonly parity: number;
  /** The exponent of the generator's first root. Default 1. */
  readonly firstRoot?: number;
  codeWith(parity: number): Pick<ReedSolomon, 'encode' | 'decode'>;
  /** The length of the message, where the format fixes it. */
  readonly message?: number;
  /** What is sent, where that is more than the word. */
  send?(message: Uint8Array, encode: WordEncoder): Uint8Array;
  /** Reads what follows the word. */
  after?(reader: FieldReader): void;
  /** Wrong ways to send it. */
  readonly mistakes?: readonly Mistake[];
}

/** The field polynomials of 4 and 8 bits that libraries offer, airwire's first. That of AES has 3 for α. */
const FIELDS = { 4: [0x13, 0x19], 8: [0x11d, 0x187, 0x12d, 0x171, 0x12b, 0x11b] } as const;

/** The stage `reed-solomon`. */
export function reedSolomonStep(layout: ReedSolomonLayout): Step {
  const { section, symbolBits = 8, parity, codeWith, send = (message, encode) => encode(message, parity) } = layout;
  const symbolsOf = (bits: Bits): Uint8Array =>
    symbolBits === 8 ? packBits(bits) : Uint8Array.from(chunksOf(bits, 4), numberOf);
  const bitsIn = (symbols: Uint8Array): Bits =>
    symbolBits === 8 ? unpackBits(symbols) : concatBytes(Array.from(symbols, (symbol) => bitsOf(symbol, 4)));
  const encode: WordEncoder = (message, count) =>
    message.length === 0 || message.length + count >= 1 << symbolBits ? message : codeWith(count).encode(message);
  const using =
    (encoder: WordEncoder) =>
    (input: Bits): Bits =>
      bitsIn(send(symbolsOf(input), encoder));
  const messageIn = (bits: number): number => layout.message ?? Math.max(0, Math.floor(bits / symbolBits) - parity);

  return {
    name: 'reed-solomon',
    section,
    subject: 'the Reed-Solomon parity',
    repairs: symbolBits,
    apply: using(encode),
    undo(output) {
      const size = messageIn(output.length);
      const word = symbolsOf(output).subarray(0, size + parity);
      const received = output.subarray(0, size * symbolBits);
      if (word.length < size + parity) return { bits: received, problem: 'the word is cut short' };
      const read = attempt(() => codeWith(parity).decode(word));
      return read.ok ? { bits: bitsIn(read.value) } : { bits: received, problem: read.error.message };
    },
    label(reader, _, { problem }) {
      reader.skip(messageIn(reader.remaining) * symbolBits);
      reader.data('parity', parity * symbolBits, {
        meaning: `${parity} symbols, which repair ${parity >> 1}`,
        problem: () => problem,
      });
      layout.after?.(reader);
    },
    *mistakes(fields) {
      yield* layout.mistakes ?? [];
      for (const [words, encoder] of wrongEncoders(layout, encode, fields)) {
        yield { cause: `the Reed-Solomon ${words}`, apply: using(encoder) };
      }
    },
    *infer(input, found) {
      const count = (found.length - input.length) / symbolBits;
      if (count === parity || !Number.isInteger(count) || count < 1) return;
      const wrong = (message: Uint8Array): Uint8Array =>
        concatBytes([message, parityWith(symbolBits, FIELDS[symbolBits][0], layout.firstRoot ?? 1)(message, count)]);
      if (found.length < symbolBits << symbolBits)
        yield {
          cause: 'the Reed-Solomon code has the wrong number of parity symbols',
          apply: (bits) => bitsIn(wrong(symbolsOf(bits))),
        };
    },
    // With another code nearly every parity symbol is wrong, and damage that can be repaired changes half at most.
    isAtFault(found, right) {
      const size = messageIn(right.length);
      const wrong = new Set(differences(found, right).map((place) => Math.floor(place / symbolBits)));
      const added = right.length / symbolBits - size;
      return Math.min(...wrong) >= size && wrong.size > Math.max(added / 2 + 1, 0.6 * added);
    },
  };
}

function* wrongEncoders(
  { symbolBits = 8, firstRoot = 1, parity: rightCount }: ReedSolomonLayout,
  encode: WordEncoder,
  fields: readonly Piece[],
): Generator<[string, WordEncoder]> {
  const order = (1 << symbolBits) - 1;
  const [ownField] = FIELDS[symbolBits];
  const right: WordEncoder = (message, count) => encode(message, count).subarray(message.length);
  const appending =
    (parityOf: WordEncoder): WordEncoder =>
    (message, count) =>
      concatBytes([message, parityOf(message, count)]);
  const over = (span: (message: Uint8Array, count: number) => Uint8Array): WordEncoder =>
    appending((message, count) => right(span(message, count), count));
  const zeros = (count: number): Uint8Array => new Uint8Array(Math.max(0, count));

  yield ['parity is sent last symbol first', appending((message, count) => right(message, count).toReversed())];
  yield ['parity is sent before the message', (message, count) => concatBytes([right(message, count), message])];
  yield ['parity is sent as zeros', appending((_, count) => zeros(count))];
  yield ['parity is inverted', appending((message, count) => right(message, count).map((symbol) => symbol ^ order))];
  yield ['word is sent last symbol first', (message, count) => encode(message, count).toReversed()];
  yield ['code takes the message last symbol first', over((message) => message.toReversed())];
  yield [
    'code takes the first symbol as the lowest power',
    appending((message, count) => right(message.toReversed(), count).toReversed()),
  ];
  yield [
    'code is shortened by zeros after the message, not before it',
    over((message, count) => concatBytes([message, zeros(order - count - message.length)])),
  ];
  yield [
    'word is not shortened: its leading zeros are sent',
    (message, count) => concatBytes([zeros(order - count - message.length), encode(message, count)]),
  ];
  yield [
    'code is run over zeros in the place of its parity too',
    over((message, count) => concatBytes([message, zeros(count)])),
  ];
  const end = fields.reduce((sum, { bits }) => sum + bits.length, 0) / symbolBits;
  yield ['code does not cover the CRC', over((message) => message.subarray(0, end))];
  for (const { name, offset } of fields.slice(1, 5)) {
    yield [`code covers nothing before ${name}`, over((message) => message.subarray(offset / symbolBits))];
  }
  for (const field of FIELDS[symbolBits]) {
    const roots = field === ownField ? [0, 1, 2, order - rightCount] : field === 0x187 ? [0, 1, 112, 120] : [0, 1];
    for (const root of roots) {
      const changes = [
        ...(field === ownField ? [] : [`is over the field of ${hexNumber(field, 8)}`]),
        ...(root === firstRoot ? [] : [`has α^${root > 120 ? `(${order} − parity)` : root} as its first root`]),
      ];
      if (changes.length > 0) yield [`code ${changes.join(', and ')}`, appending(parityWith(symbolBits, field, root))];
    }
  }
}

const products = new Map<number, Uint8Array>();
const generators = new Map<string, Uint8Array>();

/** The table of all products in a field. */
function productsOf(bits: number, polynomial: number): Uint8Array {
  const table = products.get(polynomial) ?? new Uint8Array(1 << 16);
  for (let i = 0; i < table.length && !products.has(polynomial); i++) {
    const half = table[((i >> 9) << 8) | (i & 0xff)];
    table[i] = (half << 1) ^ (half >> (bits - 1) ? polynomial : 0) ^ (i & 0x100 ? i : 0);
  }
  products.set(polynomial, table);
  return table;
}

/** Long division by the generator of any field and first root. */
function parityWith(bits: number, polynomial: number, firstRoot: number): WordEncoder {
  return (message, count) => {
    const times = productsOf(bits, polynomial);
    const key = `${polynomial} ${firstRoot} ${count}`;
    let generator = generators.get(key);
    if (!generator) {
      generator = new Uint8Array(count + 1).fill(1, 0, 1);
      for (
        let i = 0, root = 1;
        i < firstRoot + count;
        i++, root = times[(root << 8) | (polynomial === 0x11b ? 3 : 2)]
      ) {
        for (let j = count; j > 0 && i >= firstRoot; j--) generator[j] ^= times[(root << 8) | generator[j - 1]];
      }
      generators.set(key, generator);
    }
    const rest = concatBytes([message, new Uint8Array(count)]);
    for (let i = 0; i < message.length; i++) {
      for (let j = 1, row = rest[i] << 8; j <= count; j++) rest[i + j] ^= times[row | generator[j]];
    }
    return rest.subarray(message.length);
  };
}
