// A stage that XORs the bits with a sequence: a randomizer, a scrambler or a stream cipher.
import { lazy } from '../../../core/lazy.js';
import { type Bits, fit, inverted, lsbFirst, onRange, reversed, reversedIn, UNKNOWN } from '../bit-strings.js';
import type { Mistake, Step } from '../trace.js';

/** A shorter sequence could pass for a shifted one by chance. */
const LEAST_INFERRED_BITS = 64;

/** The XOR of two strings, as far as the first goes. */
export function xor(bits: Bits, sequence: Bits): Bits {
  const sum = bits.slice();
  for (let i = Math.min(sum.length, sequence.length) - 1; i >= 0; i--) if (sum[i] !== UNKNOWN) sum[i] ^= sequence[i];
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
  const apply = using(sequence);
  function* wrongSequences(): Generator<readonly [string, Bits]> {
    yield [`${subject} takes the least significant bit of each byte of its sequence first`, lsbFirst(sequence)];
    yield [`${subject} has its sequence inverted`, inverted(sequence)];
    yield [`${subject} runs through its sequence backwards`, reversed(sequence)];
    yield [`${subject} takes the last byte of its sequence first`, reversed(sequence, 8)];
    yield [`${subject} takes its sequence as little-endian 16-bit words`, reversedIn(sequence, 16, 8)];
    yield [`${subject} uses the first byte of its sequence throughout`, sequence.map((_, i) => sequence[i & 7])];
    yield* others();
    yield [
      `${subject} takes one byte of its sequence for each bit`,
      sequence.map((_, i) => sequence[(8 * i + 7) % length]),
    ];
  }
  return {
    ...heading,
    apply,
    undo: (output) => ({ bits: apply(output) }),
    mistakes: lazy(() => [
      ...Array.from(wrongSequences(), ([cause, bits]) => ({ cause, apply: using(bits) })),
      {
        cause: `${subject} uses OR, not XOR`,
        apply: onRange((input) => input.map((bit, i) => bit | sequence[i]), start),
      },
    ]),
    *infer(input, found) {
      const used = xor(fit(found.subarray(start), length), input.subarray(start));
      const giving = (words: string): Mistake => ({ cause: `${subject} ${words}`, apply: using(used) });
      const agrees = (from: number, to: number, bitAt: (i: number) => number): boolean => {
        for (let i = from; i < to; i++) if (used[i] !== bitAt(i)) return false;
        return true;
      };
      const [first, last] = [used.indexOf(1), used.lastIndexOf(1) + 1];
      if (length < LEAST_INFERRED_BITS || first < 0) return;
      for (let at = 1; at < length; at++) {
        // A start that is a little late leaves the end to chance.
        if (agrees(0, at <= 16 ? length - at : length, (i) => sequence[(i + at) % length]))
          yield giving('starts at the wrong place in its sequence');
        if (at <= first && at % 8 === 0 && at < length / 2) {
          const late = agrees(at, length, (i) => sequence[i]) || agrees(at, length, (i) => sequence[i - at]);
          if (late) yield giving('leaves out the first bits');
        }
        if (at % 8) continue;
        if (agrees(0, length, (i) => sequence[i % at])) yield giving('repeats its sequence too soon');
        if (length - at >= LEAST_INFERRED_BITS && agrees(0, length - 8, (i) => sequence[i < at ? i : i + 8]))
          yield giving('lacks one byte of its sequence');
      }
      if (last >= 32 && length - last >= 16 && agrees(0, last, (i) => sequence[i]))
        yield giving('stops before the end');
    },
  };
}
