import type { CodecError } from '../../core/errors.js';
import type { Json } from '../../core/json.js';

/** A field in the output of a stage. Bits are counted from 0, the most significant bit of each byte first. */
export interface ExplainedField {
  /** Its name in the codec's value where it has one there, such as `source` or `frames[1].type`. */
  readonly name: string;
  readonly section: string;
  /** Where it starts in the output of its stage. */
  readonly offset: number;
  readonly bits: number;
  /** A number, or a string of bits as hex. */
  readonly value: number | string;
  /** What the value stands for, in words. */
  readonly meaning?: string;
  /** The check that it fails. For a CRC this gives both the found and the computed value. */
  readonly problem?: string;
  /** In the stage `fields`, what the `expect` option has here, if that is something else. */
  readonly expected?: number | string;
  /** The bits of the wire that carry it. Through a convolutional code, those that are sent as its bits enter. */
  readonly wireBits: readonly number[];
}

/** One step of the sender, and all that it hands to the next. */
export interface ExplainedStage {
  readonly name: string;
  /** Where the specification describes it. */
  readonly section: string;
  /** The length of the output. */
  readonly bits: number;
  /** The output as hex, padded with zeros to whole bytes. A code's output is shown as it arrived, before any repair. */
  readonly data: string;
  /** In the stage `fields`, all of its bits. In a later stage, what that stage adds. */
  readonly fields: readonly ExplainedField[];
}

/** A bit or a symbol of the wire that a code repaired. */
export interface Correction {
  /** The stage of that code. */
  readonly stage: string;
  /** The first bit in the wire. */
  readonly offset: number;
  /** 1 for a bit, and 8 for a byte. */
  readonly bits: number;
}

/** Why a wire is not that of the value that was meant. */
export interface Diagnosis {
  /** The stage at fault. It is left out where the evidence does not settle it. */
  readonly stage?: string;
  /** The cause, in the same words for every wire that has it, so that failures can be grouped. */
  readonly message: string;
  /** What is particular to this wire, such as where it first differs. */
  readonly detail: string;
}

/** All that can be said of a wire. */
export interface Explanation {
  /** In the sender's order. The last one is the wire. */
  readonly stages: readonly ExplainedStage[];
  /** What was repaired, in the order of the wire. */
  readonly corrected: readonly Correction[];
  /** The wrong bits in those, as places in the wire. */
  readonly correctedBits: readonly number[];
  /** What the wire decodes to, in its JSON form. */
  readonly value?: Json;
  /** Why decoding stopped. */
  readonly error?: CodecError;
  /** Present if the wire is not that of `expect`. */
  readonly diagnosis?: Diagnosis;
}
