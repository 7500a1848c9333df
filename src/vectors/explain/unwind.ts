// The way back from the wire of one part to its fields.
import { unpackBits } from '../../core/bits.js';
import { type Bits, distance, UNKNOWN } from './bit-strings.js';
import { FieldReader, type Piece } from './field-reader.js';
import type { Part, Step, Undone } from './trace.js';

/** A step, as it was met on the way back. */
export interface Level {
  readonly step: Step;
  /** Its output, as it arrived. */
  readonly found: Bits;
  readonly undone: Undone;
  /** What it makes of the undone input. */
  readonly right: Bits;
  /** Whether the two outputs are the same, so that nothing was repaired and no check failed. */
  readonly clean: boolean;
}

/** A part with every step undone. */
export interface Unwound {
  readonly part: Part;
  readonly wire: Bits;
  /** The output of the stage `fields`. */
  readonly bits: Bits;
  readonly pieces: readonly Piece[];
  /** In the sender's order. */
  readonly levels: readonly Level[];
}

/** Cuts a wire into its parts, and undoes each. */
export function unwindAll(parts: readonly Part[], wire: Uint8Array, repaired?: readonly Unwound[]): Unwound[] {
  let at = 0;
  return parts.map((part, i) => {
    const start = at;
    at += i < parts.length - 1 ? (part.bytes ?? 0) : Infinity;
    return unwind(part, unpackBits(wire.subarray(start, at)), repaired?.[i]);
  });
}

/** Undoes the steps from last to first. Where `repaired` is given, a code takes its input from there. */
export function unwind(part: Part, wire: Bits, repaired?: Unwound): Unwound {
  const { steps = [], input = new Uint8Array() } = part;
  const undone: Undone[] = [];
  for (let i = steps.length - 1, output = wire; i >= 0; output = undone[i--].bits) {
    undone[i] = (steps[i].repairs ? repaired?.levels[i]?.undone : undefined) ??
      steps[i].undo?.(output) ?? { bits: input };
  }
  let bits = known(undone[0]?.bits ?? wire);
  const reader = new FieldReader(bits);
  part.fields(reader);
  reader.finish();
  const first = { part, wire, bits, pieces: reader.pieces };
  const levels = steps.map((step, i) => {
    const right = step.apply(bits, reader.pieces);
    bits = known(undone[i + 1]?.bits ?? wire, right);
    return { step, found: bits, undone: undone[i], right, clean: !undone[i].problem && distance(bits, right) === 0 };
  });
  return { ...first, levels };
}

/** Punctured and missing bits take the values that the stage before gives them. */
function known(bits: Bits, right?: Bits): Bits {
  return bits.includes(UNKNOWN) ? bits.map((bit, i) => (bit === UNKNOWN ? (right?.[i] ?? 0) : bit)) : bits;
}

/** Where on the part's wire some bits of the input of step `from` end up. */
export function carried({ levels, wire }: Unwound, from: number, bits: readonly number[]): number[] {
  let places = bits;
  for (const { step } of levels.slice(from)) {
    if (!step.carry) continue;
    const next: number[] = [];
    for (const bit of places) for (const place of step.carry(bit)) next.push(place);
    places = next;
  }
  return places.filter((place) => place < wire.length);
}

/** Whether a code found damage that it did not repair. */
export function hasFailed({ step, clean, undone }: Level): boolean {
  return undone.problem !== undefined || (step.repairs === 0 && !clean);
}
