// What a wire shows by itself when it is undone, where no known mistake gives it.
import { concatBytes } from '../../core/bytes.js';
import { type Bits, chunksOf, differences, distance, weight } from './bit-strings.js';
import type { Diagnosis } from './explanation.js';
import { said } from './field-mistakes.js';
import { run } from './search.js';
import { FIELDS } from './stages.js';
import type { Step } from './trace.js';
import type { Unwound } from './unwind.js';

export interface Finding extends Omit<Diagnosis, 'detail'> {
  /** Goes into the detail. */
  readonly note?: string;
  /** Whether a mistake of the stage gives exactly the wire. */
  readonly exact?: true;
}

/** What the codec's decoder makes of a wire. */
export interface Reading {
  readonly decodes: boolean;
  /** Whether the decoder makes the right wire of it. */
  readonly repaired: boolean;
  /** The setting of an option with which this would be the right wire. */
  readonly setting?: string;
}

/** What the whole wire tells about one of its parts. */
export interface Context extends Reading {
  /** Whether all the other parts are right. */
  readonly alone: boolean;
  /** Whether the format has a code, and so expects damage. */
  readonly coded: boolean;
}

/** A channel flips one or two given bits often enough to mimic a mistake, and three almost never. */
export const TELLING_BITS = 3;
/** So many ones and so many zeros in their places show that a later stage has put all bits in the right order. */
const TELLING_DATA_BITS = 8;

/** Blames the last stage that cannot be undone cleanly, or the fields if all can, unless damage could look the same. */
export function findByUndoing(meant: Unwound, found: Unwound, context: Context): Finding | undefined {
  const index = found.levels.findLastIndex(({ clean }) => !clean);
  const [right, wrong] = [meant, found].map((part) => part.levels[index]?.found ?? part.bits);
  const place = differences(right, wrong).at(-1);
  if (place === undefined) return undefined;
  const guarded = isGuarded(meant, index + 1, right, place);
  if (index < 0) return findInFields(meant, found, guarded, context);

  const { step, right: remade } = found.levels[index];
  const blamed = { stage: step.name, message: `${step.subject} is wrong in a way that is not a known mistake` };
  if (guarded)
    return distance(remade, right) === 0 ? blamed : { message: `${step.subject} is wrong, and so is what it covers` };
  // A code that repairs single bits has shown that they are few enough for damage.
  return step.isAtFault?.(wrong, right) && !(context.repaired && step.repairs === 1) ? blamed : undefined;
}

/** With no code over them, bits may have been changed by the channel, or moved by a later stage. */
function findInFields(meant: Unwound, found: Unwound, guarded: boolean, { decodes, alone, coded }: Context): Finding {
  const wrong = meant.pieces.filter(
    ({ offset, bits }) => distance(bits, found.bits.subarray(offset, offset + bits.length)) > 0,
  );
  const message = said([...new Set(wrong.map(({ name }) => name))], 'wrong');
  const reader = misreadingStep(meant, found);
  if (reader)
    return { message: `bits are out of order in the fields, or as ${reader.subject} takes them`, note: message };
  const width = wrong.reduce((sum, { bits }) => sum + bits.length, 0);
  const inHeaders = wrong.every(({ kind }) => kind !== 'data') && 2 * width <= meant.bits.length;
  const telling = !coded || distance(meant.bits, found.bits) >= TELLING_BITS;
  const onlyStage = !coded && decodes && meant.levels.length === 0;
  if (guarded || (alone && (onlyStage || (inHeaders && telling && showsOrder(meant)))))
    return { stage: FIELDS, message };
  return { message: 'the fields differ where no code tells a mistake from damage', note: message };
}

/** A first code that takes the bits of each group in a wrong order leaves its word whole, as wrong fields do. */
function misreadingStep({ bits, levels: [first] }: Unwound, found: Unwound): Step | undefined {
  if (!first?.step.takes) return undefined;
  const [right, wrong] = [bits, found.bits].map((each) => chunksOf(each, first.step.takes as number));
  const changed = [...right.keys()].filter((i) => distance(right[i], wrong[i]) > 0);
  return changed.length > 1 && changed.every((i) => weight(right[i]) === weight(wrong[i])) ? first.step : undefined;
}

/** Whether data that comes out right shows the later stages to be right. Data that is all alike does so in any order. */
function showsOrder({ pieces, levels }: Unwound): boolean {
  if (levels.every(({ step }) => step.repairs !== undefined)) return true;
  const data = concatBytes(pieces.filter(({ kind }) => kind === 'data').map(({ bits }) => bits));
  const ones = weight(data);
  return Math.min(ones, data.length - ones) >= TELLING_DATA_BITS;
}

/** Whether a later code covers a bit, so that damage cannot have changed it and left that code's word whole. */
function isGuarded({ part, pieces, wire }: Unwound, from: number, bits: Bits, place: number): boolean {
  return distance(run(part.steps ?? [], from, bits.with(place, bits[place] ^ 1), pieces), wire) > 1;
}
