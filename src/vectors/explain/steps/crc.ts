// A CRC as a stage.
import { concatBytes } from '../../../core/bytes.js';
import { type Bits, differences, filled, hexNumber, numberOf, reversed } from '../bit-strings.js';
import type { FieldReader, Piece } from '../field-reader.js';
import type { Mistake, Step } from '../trace.js';
import { type Compute, type CrcCode, causeOf, computer, crcVariants, type Variant } from './crc-variants.js';

/** Where a CRC is, and what it covers. Lengths are in bits. */
export interface CrcLayout {
  readonly section: string;
  readonly code: CrcCode;
  /** The length of the input, where the format fixes it. A wire that is cut short then keeps its fields. */
  readonly inputBits?: number;
  /** How much at the start is not covered. */
  readonly from?: number;
  /** How much of the input follows the CRC. It is covered too, after zeros in the CRC's place. */
  readonly trailing?: number;
  /** Wrong spans beyond those of any CRC, each under the end of its cause. */
  readonly spans?: Readonly<Record<string, (input: Bits) => Bits>>;
  /** What is covered before the input, but not sent. */
  readonly unsent?: { readonly name: string; readonly bits: Bits };
}

/** The stage `crc`. */
export function crcStep(layout: CrcLayout): Step {
  const { section, code, inputBits, from = 0, trailing = 0, unsent } = layout;
  const { width } = code;
  const compute = computer(code);
  const split = (input: Bits): number => Math.max(0, input.length - trailing);
  const insert = (input: Bits, bits: Bits): Bits =>
    concatBytes([input.subarray(0, split(input)), bits, input.subarray(split(input))]);
  const cover = (
    input: Bits,
    start = from,
    place = filled(trailing ? width : 0),
    before = unsent?.bits ?? filled(0),
  ): Bits => concatBytes([before, insert(input, place).subarray(start)]);
  const placeIn = (length: number): number => Math.max(0, (inputBits ?? length - width) - trailing);

  function* spans(fields: readonly Piece[]): Generator<[string, (input: Bits) => Bits]> {
    yield* Object.entries(layout.spans ?? {});
    if (from > 0) yield ['also covers what comes before its span', (input) => cover(input, 0)];
    if (unsent) {
      yield [`does not cover ${unsent.name}`, (input) => input.subarray(from)];
      yield [
        `covers ${unsent.name} little-endian`,
        (input) => concatBytes([reversed(unsent.bits, 8), input.subarray(from)]),
      ];
      yield [`covers ${unsent.name} last, not first`, (input) => concatBytes([input.subarray(from), unsent.bits])];
    }
    if (trailing) {
      yield ['does not cover zeros in its own place', (input) => input.subarray(from)];
      yield ['covers ones in its own place', (input) => cover(input, from, filled(width, 1))];
      yield ['covers only what comes before it', (input) => input.subarray(from, -trailing)];
      yield ['covers all that comes before it, and no more', (input) => input.subarray(0, -trailing)];
    } else yield ['covers zeros in its own place', (input) => cover(input, from, filled(width))];
    yield ['stops one byte early', (input) => cover(input).subarray(0, -8)];
    for (const { name, offset, bits } of fields.filter((field) => field.offset >= from).slice(0, 12)) {
      const end = offset + bits.length;
      yield [`does not cover ${name}`, (input) => cover(concatBytes([input.subarray(0, offset), input.subarray(end)]))];
      yield [`covers only ${name}`, (input) => input.subarray(offset, end)];
      yield [`covers nothing before ${name}`, (input) => cover(input, offset)];
    }
  }

  return {
    name: 'crc',
    section,
    subject: 'the CRC',
    repairs: 0,
    apply(input, fields) {
      // A mistake in the fields can change the length of those that are not covered.
      const start = from && fields.reduce((sum, { offset, bits }) => (offset < from ? sum + bits.length : sum), 0);
      return insert(input, compute(cover(input, start)));
    },
    undo(output) {
      const at = placeIn(output.length);
      return { bits: concatBytes([output.subarray(0, at), output.subarray(at + width, at + width + trailing)]) };
    },
    carry: trailing && inputBits ? (bit) => [bit < inputBits - trailing ? bit : bit + width] : undefined,
    label(reader, right) {
      const at = placeIn(reader.remaining);
      reader.skip(at);
      readCrc(reader, width, numberOf(right.subarray(at, at + width)));
    },
    *mistakes(fields): Generator<Mistake> {
      const sending = (cause: string, bitsFor: Compute): Mistake => ({
        cause,
        apply: (input) => insert(input, bitsFor(input)),
      });
      const others = crcVariants(code);
      const variant = ([changes, wrong]: Variant): Mistake => sending(causeOf(changes), (input) => wrong(cover(input)));
      yield* others.filter(([changes]) => changes.length === 1).map(variant);
      for (const [words, span] of spans(fields)) yield sending(`the CRC ${words}`, (input) => compute(span(input)));
      const right = (input: Bits): Bits => compute(cover(input));
      // To put it elsewhere is as much a matter of the fields' order.
      yield { cause: 'the CRC is sent first', stage: null, apply: (input) => concatBytes([right(input), input]) };
      if (trailing)
        yield { cause: 'the CRC is sent last', stage: null, apply: (input) => concatBytes([input, right(input)]) };
      yield* others.filter(([changes]) => changes.length > 1).map(variant);
    },
    // Another algorithm gets half the bits wrong, and a burst seldom fills the CRC and spares all else.
    isAtFault(found, right) {
      const at = placeIn(right.length);
      const places = differences(found, right);
      const spread = places.length >= Math.max(4, width / 4) && places[0] >> 3 !== (places.at(-1) as number) >> 3;
      return spread && places.every((place) => place >= at && place < at + width);
    },
  };
}

/** Reads a CRC, and says what it should be if it is wrong. */
export function readCrc(reader: FieldReader, width: number, computed: number): void {
  reader.number('crc', width, {
    meaning: (found) => (found === computed ? 'correct' : undefined),
    problem: (found) =>
      found !== computed && `found ${hexNumber(found, width)}, computed ${hexNumber(computed, width)}`,
  });
}
