// Encodes the value that was meant with one mistake after another, to see which of them give the wire that was found.
import { concatBytes } from '../../core/bytes.js';
import { CodecError } from '../../core/errors.js';
import { aligned, type Bits, distance } from './bit-strings.js';
import { fieldMistakes } from './field-mistakes.js';
import type { Piece } from './field-reader.js';
import { FIELDS } from './stages.js';
import type { Mistake, Step } from './trace.js';
import type { Unwound } from './unwind.js';

/** A mistake that was tried. */
export interface Suspect {
  readonly cause: string;
  /** `undefined` where it could be put down to several stages. */
  readonly stage: string | undefined;
  /** In how many bits its wire differs from the one that was found. */
  readonly distance: number;
  /** The steps, with the mistake in them. */
  readonly steps: readonly Step[];
}

/**
 * The mistakes that give exactly the wire, in the order of their stages, or else the one that comes nearest. `found`
 * is that wire with the right steps undone.
 */
export function search(meant: Unwound, wire: Bits, steps: readonly Step[], found?: Unwound): Suspect[] {
  // A mistake before a code leaves a word of that code, unless it changes the length.
  const broken = found?.levels.findLastIndex(({ step, clean }) => step.repairs !== undefined && !clean) ?? -1;
  const from = wire.length === meant.wire.length ? broken : -1;
  const exact: Suspect[] = [];
  let nearest: Suspect | undefined;
  const judge = (cause: string, stage: string | null, wrong: readonly Step[], encode: () => Bits): void => {
    const suspect = { cause, stage: stage ?? undefined, distance: distanceOf(encode, wire), steps: wrong };
    if (suspect.distance === 0) exact.push(suspect);
    else if (suspect.distance < (nearest?.distance ?? Infinity)) nearest = suspect;
  };

  // Puncturing fills its frame whatever it is given, and so hides a change of length.
  const hidesLength = distanceOf(() => run(steps, 0, meant.bits.subarray(8), meant.pieces), wire) < Infinity;
  for (const [cause, write, stage = FIELDS] of from < 0 || hidesLength ? fieldMistakes(meant.pieces) : []) {
    const pieces = write();
    if (from >= 0 && pieces.reduce((sum, { bits }) => sum + bits.length, 0) === meant.bits.length) continue;
    judge(cause, stage, steps, () => run(steps, 0, concatBytes(pieces.map(({ bits }) => bits)), pieces));
  }
  let input = meant.bits;
  for (const [i, step] of steps.entries()) {
    const listed = i >= from ? (step.mistakes?.(meant.pieces) ?? []) : [];
    const inferred = (found && step.infer?.(input, found.levels[i + 1]?.undone.bits ?? wire)) ?? [];
    for (const { cause, apply, stage = step.name } of [...commonMistakes(step), ...listed, ...inferred]) {
      const wrong = steps.with(i, { ...step, apply, mistakes: undefined });
      judge(cause, stage, wrong, () => run(wrong, i, input, meant.pieces));
    }
    const next: Step | undefined = steps[i + 1];
    if (next) {
      const wrong = steps.with(i, next).with(i + 1, step);
      judge(`${next.subject} comes before ${step.subject}`, null, wrong, () => run(wrong, i, input, meant.pieces));
    }
    input = step.apply(input, meant.pieces);
  }
  return exact.length > 0 || !nearest ? exact : [nearest];
}

/** The output of the steps from `from` on. */
export function run(steps: readonly Step[], from: number, input: Bits, fields: readonly Piece[]): Bits {
  let bits = input;
  for (let i = from; i < steps.length; i++) bits = steps[i].apply(bits, fields);
  return bits;
}

function commonMistakes({ subject, apply }: Step): Mistake[] {
  return [
    { cause: `${subject} is left out`, apply: (input) => input },
    { cause: `${subject} is applied twice`, apply: (input, fields) => apply(apply(input, fields), fields) },
  ];
}

function distanceOf(encode: () => Bits, wire: Bits): number {
  try {
    // Whatever number of bits a mistake leaves, they are sent in whole bytes.
    return distance(aligned(encode()), wire);
  } catch (error) {
    // A mistake may leave more or fewer bits than a later code can take.
    if (error instanceof CodecError) return Infinity;
    throw error;
  }
}
