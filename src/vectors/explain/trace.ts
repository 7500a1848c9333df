// How a codec declares its trace: the fields of each part of its wire, and the steps that those go through.
import type { Bits } from './bit-strings.js';
import type { FieldReader, Piece } from './field-reader.js';

/** What a stage does to its input. `fields` are those that the first stage wrote, rightly or not. */
export type Transform = (input: Bits, fields: readonly Piece[]) => Bits;

/** A wrong way to do a stage. */
export interface Mistake {
  /** A clause such as "the CRC starts at 0". It holds nothing of the value, so that failures can be grouped by it. */
  readonly cause: string;
  readonly apply: Transform;
  /** The stage to name, if not the one that lists the mistake. `null` where it could be put down to several. */
  readonly stage?: string | null;
}

/** The likeliest input of a step. */
export interface Undone {
  readonly bits: Bits;
  /** Why a code could not repair its word. */
  readonly problem?: string;
}

/** A stage after the first. The functions in `steps/` make one of each kind, with the mistakes of that kind. */
export interface Step {
  readonly name: string;
  readonly section: string;
  /** What it does, as the subject of a cause: "the CRC", "interleaving". */
  readonly subject: string;
  readonly apply: Transform;
  /** Takes any bits, of any length. It is absent where the output does not fix the input. */
  undo?(output: Bits): Undone;
  /** The bits of the output that carry a bit of the input. Default: the one in the same place. */
  carry?(bit: number): readonly number[];
  /** Reads the fields that the step adds. `right` is what it makes of the undone input. */
  label?(output: FieldReader, right: Bits, undone: Undone): void;
  /** For a code, the size of the symbols that it repairs. 0 for a CRC or a sync word, which only show damage. */
  readonly repairs?: number;
  /** For a code that sends bits in its own way, the size of the groups in which an encoder takes them from memory. */
  readonly takes?: number;
  /** The commonest first. Leaving the step out and doing it twice are tried without being listed. */
  mistakes?(fields: readonly Piece[]): Iterable<Mistake>;
  /** Mistakes that are too many to list, worked out from the right input and the output that was found. */
  infer?(input: Bits, found: Bits): Iterable<Mistake>;
  /** Whether this output differs from the right one in a way that a fault of this step explains and damage does not. */
  isAtFault?(found: Bits, right: Bits): boolean;
}

/** A stretch of the wire that is coded by itself, such as a frame or a block. Most wires are one part. */
export interface Part {
  /** Goes before the names of its fields, as in `frames[2]`. */
  readonly name?: string;
  /** Its length on the wire. The last part takes all that is left. */
  readonly bytes?: number;
  /** The section of its fields. */
  readonly section: string;
  /** Reads the fields, as they are before the first step. */
  fields(reader: FieldReader): void;
  readonly steps?: readonly Step[];
  /** The bits of the fields, where a step cannot be undone. */
  readonly input?: Bits;
}

/** The parts of any bytes at all. `value` is given where they are known to be its encoding. */
export type Trace<Options, Value> = (wire: Uint8Array, options: Options, value?: Value) => Part | readonly Part[];
