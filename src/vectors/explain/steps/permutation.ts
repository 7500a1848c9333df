// A stage that only moves bits, such as an interleaver.
import { lazy } from '../../../core/lazy.js';
import { type Bits, fit, lsbFirst, reversed, UNKNOWN } from '../bit-strings.js';
import type { Mistake, Step } from '../trace.js';

type Heading = Pick<Step, 'name' | 'section' | 'subject'>;

/** The bits at these places of the input, and zeros for places beyond it. */
export function gather(input: Bits, order: ArrayLike<number>): Bits {
  const output = new Uint8Array(order.length);
  for (let i = 0; i < output.length; i++) output[i] = order[i] < input.length ? input[order[i]] : 0;
  return output;
}

/** The input, put at these places. */
export function scatter(input: Bits, order: ArrayLike<number>): Bits {
  const output = new Uint8Array(order.length);
  for (let i = 0; i < output.length; i++) output[order[i]] = input[i];
  return output;
}

/** A stage whose output has, at each place, the bit of the input that `order` names. */
export function permutationStep(heading: Heading, order: ArrayLike<number>, more: readonly Mistake[] = []): Step {
  const { subject } = heading;
  const { length } = order;
  const turned = (by: number): number[] => Array.from(order, (_, i) => order[(i + by + length) % length]);
  const by = (cause: string, wrong: ArrayLike<number>): Mistake => ({ cause, apply: (input) => gather(input, wrong) });
  return {
    ...heading,
    ...moving(order),
    apply: (input) => gather(input, order),
    mistakes: lazy(() => [
      { cause: `${subject} is done backwards`, apply: (input) => scatter(input, order) },
      by(`${subject} reads its table from the second entry`, turned(1)),
      by(`${subject} reads its table one entry late`, turned(-1)),
      by(
        `${subject} takes its table to count from 1`,
        Array.from(order, (place) => (place + length - 1) % length),
      ),
      by(
        `${subject} adds 1 to each entry of its table`,
        Array.from(order, (place) => (place + 1) % length),
      ),
      by(
        `${subject} keeps its table in bytes, which are too small for it`,
        Array.from(order, (place) => place & 0xff),
      ),
      { cause: `${subject} reads its table from the end`, apply: (input) => reversed(gather(input, order)) },
      { cause: `${subject} counts bits from the end`, apply: (input) => gather(reversed(input), order) },
      {
        cause: `${subject} counts the bits of each byte from the least significant`,
        apply: (input) => lsbFirst(gather(lsbFirst(input), order)),
      },
      { cause: `${subject} is done in place, and so loses bits`, apply: (input) => inPlace(input, order) },
      ...more,
    ]),
  };
}

function inPlace(input: Bits, order: ArrayLike<number>): Bits {
  const bits = fit(input, order.length).slice();
  for (let i = 0; i < bits.length; i++) bits[i] = bits[order[i]];
  return bits;
}

/** The way back through an order, and where it takes each bit. */
export function moving(order: ArrayLike<number>): Pick<Step, 'undo' | 'carry'> {
  const places = new Int32Array(order.length);
  for (let i = 0; i < order.length; i++) places[order[i]] = i;
  return {
    undo: (output) => ({ bits: scatter(fit(output, order.length, UNKNOWN), order) }),
    carry: (bit) => [places[bit]],
  };
}

/** The order of a function that moves bits, found by moving each bit of their indices in turn. */
export function orderOf(move: (bits: Bits) => Bits, length: number): Int32Array {
  const order = new Int32Array(length);
  for (let plane = 0; 1 << plane < length; plane++) {
    const moved = move(new Uint8Array(length).map((_, i) => (i >> plane) & 1));
    for (let i = 0; i < length; i++) order[i] |= moved[i] << plane;
  }
  return order;
}
