// A stage that XORs the bits with a sequence: a randomizer, a scrambler or a stream cipher.
import { type Bits, inverted, lsbFirst, onRange, reversed, reversedIn, UNKNOWN } from '../bit-strings.js';
import type { Step } from '../trace.js';

/** The XOR of two strings, as far as the first goes. */
export function xor(bits: Bits, sequence: Bits): Bits {
  const sum = new Uint8Array(bits.length);
  for (let i = 0; i < sum.length; i++)
    sum[i] = bits[i] === UNKNOWN || i >= sequence.length ? bits[i] : bits[i] ^ sequence[i];
  return sum;
}

/** The stage that XORs `sequence` with the bits from `start` on. `others` are wrong sequences, each under its cause. */
export function xorStep(
  heading: Pick<Step, 'name' | 'section' | 'subject'>,
  sequence: Bits,
  start = 0,
  others: () => Iterable<readonly [string, Bits]> = () => [],
): Step {
  const { subject } = heading;
  const { length } = sequence;
  const using = (bits: Bits): ((input: Bits) => Bits) => onRange((input) => xor(input, bits), start);
  const from = (at: number): Bits => sequence.map((_, i) => sequence[(i + at + length) % length]);
  const apply = using(sequence);
  function* wrongSequences(): Generator<readonly [string, Bits]> {
    yield [`${subject} takes the least significant bit of each byte of its sequence first`, lsbFirst(sequence)];
    yield [`${subject} has its sequence inverted`, inverted(sequence)];
    yield [`${subject} runs through its sequence backwards`, reversed(sequence)];
    yield [`${subject} takes the last byte of its sequence first`, reversed(sequence, 8)];
    yield [`${subject} takes its sequence as little-endian 16-bit words`, reversedIn(sequence, 16, 8)];
    yield [`${subject} uses the first byte of its sequence throughout`, sequence.map((_, i) => sequence[i & 7])];
    yield* others();
    for (const at of [1, 2, 8, 16, -1, -2, -8, -16]) {
      yield [`${subject} starts at the wrong place in its sequence`, from(at)];
    }
  }
  let listed: { cause: string; apply: (input: Bits) => Bits }[] | undefined;
  return {
    ...heading,
    apply,
    undo: (output) => ({ bits: apply(output) }),
    mistakes() {
      listed ??= Array.from(wrongSequences(), ([cause, bits]) => ({ cause, apply: using(bits) }));
      return listed;
    },
  };
}
