// A convolutional code as a stage.
import { parityOf } from '../../../core/bits.js';
import { concatBytes } from '../../../core/bytes.js';
import { type ConvolutionalOptions, convolutional } from '../../../fec/convolutional.js';
import {
  type Bits,
  bitsOf,
  filled,
  lsbFirst,
  numberOf,
  onRange,
  reversed,
  reversedIn,
  UNKNOWN,
} from '../bit-strings.js';
import type { Step } from '../trace.js';

/** A wrong encoder: what differs from the right one. */
export interface Encoder {
  readonly constraint: number;
  readonly polynomials: readonly number[];
  /** The bits that follow the data. */
  readonly tail: Bits;
  /** The register at the start. */
  readonly state?: number;
  /** Which bits of each pair are inverted, as a mask. */
  readonly invert?: number;
}

const MOST_CONSTRAINT = 9;

/** Random bits lie about a tenth of their length from the nearest word. Half of that is more than a link survives. */
const MOST_OVERRULED = 0.05;

/** The stage `convolve`. The first `start` bits pass by it. */
export function convolveStep(section: string, options: ConvolutionalOptions, start = 0): Step {
  const code = convolutional(options);
  const tail = options.terminated === false ? 0 : options.constraint - 1;
  return {
    name: 'convolve',
    section,
    subject: 'the convolutional code',
    repairs: 1,
    takes: 8,
    apply: onRange(code.encode, start),
    undo(output) {
      const coded = output.subarray(start);
      const read = code.decode(Int8Array.from(coded, (bit) => (bit === UNKNOWN ? 0 : 2 * bit - 1)));
      if (!read.ok) return { bits: output.subarray(0, start), problem: read.error.message };
      const bits = concatBytes([output.subarray(0, start), read.value]);
      if (read.corrected <= Math.max(4, MOST_OVERRULED * coded.length)) return { bits };
      return { bits, problem: `${read.corrected} bits from the nearest word of the code: the fields are a guess` };
    },
    carry: (bit) => (bit < start ? [bit] : [2 * bit - start, 2 * bit - start + 1]),
    label(reader, _, { problem }) {
      reader.skip(start);
      reader.data('coded', reader.remaining - 2 * tail, { meaning: 'two bits for each one', problem: () => problem });
      reader.data('tail', 2 * tail, { meaning: `from ${tail} zeros that empty the register` });
    },
    *mistakes() {
      for (const [cause, encode] of convolutionalMistakes({ ...options, tail: filled(tail) })) {
        yield { cause, apply: onRange(encode, start) };
      }
    },
    *infer(input, found) {
      const polynomials = [0, 1].map((half) => tapsFor(input.subarray(start), found.subarray(start + half)));
      if (polynomials.includes(0)) return;
      const wrong = ['first', 'second'].filter((_, i) => polynomials[i] !== options.polynomials[i]);
      yield {
        cause: wrong.length === 1 ? `the ${wrong[0]} polynomial is wrong` : 'both polynomials are wrong',
        apply: onRange((bits) => encodeWith({ ...options, polynomials, tail: filled(tail) }, bits), start),
      };
    },
  };
}

/** The wrong ways to run a convolutional encoder, each under its cause. */
export function* convolutionalMistakes(right: Encoder): Generator<[string, (bits: Bits) => Bits]> {
  const { constraint, polynomials, tail } = right;
  const [g1, g2] = polynomials;
  const [r1, r2] = polynomials.map((taps) => numberOf(reversed(bitsOf(taps, constraint))));
  const using =
    (changes: Partial<Encoder>) =>
    (bits: Bits): Bits =>
      encodeWith({ ...right, ...changes }, bits);
  const encode = using({});
  yield ['the two polynomials are swapped', using({ polynomials: [g2, g1] })];
  yield ['the polynomials are backwards', using({ polynomials: [r1, r2] })];
  yield ['the two polynomials are swapped and backwards', using({ polynomials: [r2, r1] })];
  yield ['the first polynomial is backwards', using({ polynomials: [r1, g2] })];
  yield ['the second polynomial is backwards', using({ polynomials: [g1, r2] })];
  yield ['the first polynomial is used for both bits', using({ polynomials: [g1, g1] })];
  yield ['the second polynomial is used for both bits', using({ polynomials: [g2, g2] })];
  yield ['the first bit of each coded pair is inverted', using({ invert: 2 })];
  yield ['the second bit of each coded pair is inverted', using({ invert: 1 })];
  yield ['the coded bits are inverted', using({ invert: 3 })];
  // A last byte that is not full may have its bits at either end.
  for (const turn of [lsbFirst, (bits: Bits) => reversedIn(bits, 8)])
    yield ['the encoder takes the least significant bit of each byte first', (bits) => encode(turn(bits))];
  yield ['the encoder takes the last bit first', (bits) => encode(reversed(bits))];
  yield ["the encoder's output is one step late", (bits) => encode(concatBytes([[0], bits])).subarray(0, -2)];
  yield [
    'all the bits of the first polynomial are sent before those of the second',
    (bits) => concatBytes([0, 1].map((half) => encode(bits).filter((_, i) => i % 2 === half))),
  ];
  if (tail.length === 0) yield ['the encoder adds a tail', using({ tail: filled(constraint - 1) })];
  else {
    yield ['the tail bits are left out', using({ tail: filled(0) })];
    yield ['the tail bits are ones', using({ tail: filled(tail.length, 1) })];
    yield ['the tail is one bit short', using({ tail: tail.subarray(1) })];
    yield ['the tail is one bit too long', using({ tail: filled(constraint) })];
    yield ['the tail bits come before the data', (bits) => using({ tail: filled(0) })(concatBytes([tail, bits]))];
  }
  const ones = (1 << (constraint - 1)) - 1;
  yield ["the encoder's register starts with ones", using({ state: ones })];
  // Each of these changes a few bits only, so a longer list would be met by chance.
  for (let state = 1; state < ones && constraint <= 5; state++) {
    yield ["the encoder's register is not cleared at the start", using({ state })];
    if (tail.length > 0) yield ['the tail bits are not zeros', using({ tail: bitsOf(state, tail.length) })];
  }
}

/** The polynomial that makes every other coded bit of these data bits, or 0. Few bits would fit several. */
function tapsFor(bits: Bits, coded: Bits): number {
  for (let taps = 1; taps < 1 << MOST_CONSTRAINT && bits.length >= 4 * MOST_CONSTRAINT; taps++) {
    let i = 0;
    for (let register = bits[0]; i < bits.length && (parityOf(register & taps) ^ coded[2 * i]) !== 1; ) {
      register = (register << 1) | bits[++i];
    }
    if (i === bits.length) return taps;
  }
  return 0;
}

function encodeWith({ polynomials: [first, second], tail, state = 0, invert = 0 }: Encoder, bits: Bits): Bits {
  const coded = new Uint8Array(2 * (bits.length + tail.length));
  for (let i = 0, register = state; 2 * i < coded.length; i++) {
    register = (register << 1) | (i < bits.length ? bits[i] : tail[i - bits.length]);
    coded[2 * i] = parityOf(register & first) ^ (invert >> 1);
    coded[2 * i + 1] = parityOf(register & second) ^ (invert & 1);
  }
  return coded;
}
