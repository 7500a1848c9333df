// Equation 2 of section 4.3.3, written out in the strings of bits that are still unknown.
import { bytesFor, clearPadding, NARROWBAND } from '../frame-types.js';
import { type Parity, xorAt } from './parity.js';

/** A redundancy frame, with its defaults filled in. */
export interface Equation extends Parity {
  readonly depth: number;
  readonly bits: number;
}

/** What is known of one frame that was sent. */
export interface Cell {
  readonly type?: number;
  /** Its bits, with zeros for those that are not known. */
  readonly data?: Uint8Array;
  /** A mask of the bits that are known. Absent if `data` is whole. */
  readonly known?: Uint8Array;
  /** True if only its type can be relied on, as it came damaged or with a length of its own. */
  readonly opaque?: boolean;
  /** The parity that came with it, over the cells before it. */
  readonly equation?: Equation;
}

/** From bit `offset` of an equation on, `length` bits of an unknown string take part. */
interface Term {
  readonly string: number;
  readonly offset: number;
  readonly length: number;
}

/** Equation 2 with all that is known moved to one side. */
export interface Residue {
  readonly terms: readonly Term[];
  readonly bits: number;
  readonly value: Uint8Array;
}

/** The longest frame, filled from another as long. Parity bits past this say nothing. */
export const MAX_BITS = 2 * 244;

/** Whether every bit of a frame is known. */
export function isWhole(cell: Cell | undefined): boolean {
  return cell?.data !== undefined && cell.known === undefined;
}

/** The bits in a frame, if that is known. */
export function lengthOf({ type, opaque }: Cell): number | undefined {
  return type === undefined || opaque ? undefined : NARROWBAND.bits[type];
}

/** The unknown string of frame `o` itself, followed by zeros. */
export function realBits(o: number): number {
  return 2 * o;
}

/** Where the length of frame `o` is unknown, the frame with its virtual fill is an unknown string of its own. */
function filledBits(o: number): number {
  return 2 * o + 1;
}

/** Gives nothing for an equation without parity bits. */
export function residueOf(cells: readonly Cell[], n: number, equation: Equation): Residue[] {
  const oldest = n - equation.depth;
  if (equation.bits === 0) return [];
  const bits = Math.min(equation.bits, MAX_BITS);
  const rest = equation.data.slice(0, bytesFor(bits));
  const terms: Term[] = [];
  const include = (o: number, offset: number): void => {
    const { data } = cells[o];
    if (data && isWhole(cells[o])) xorAt(rest, offset, data);
    else if (offset < bits) terms.push({ string: realBits(o), offset, length: lengthOf(cells[o]) ?? MAX_BITS });
  };
  include(oldest, 0);
  for (let o = oldest + 1; o < n; o++) {
    const length = lengthOf(cells[o]);
    if (length === undefined) terms.push({ string: filledBits(o), offset: 0, length: MAX_BITS });
    else {
      include(o, 0);
      include(o - 1, length);
    }
  }
  return [{ terms: terms.sort(inOrder), bits, value: clearPadding(rest, bits) }];
}

/** In this order, each bit of an equation meets its unknowns in rising order. */
function inOrder(a: Term, b: Term): number {
  return a.string - b.string || b.offset - a.offset;
}

/**
 * An equation XORed with the next, if that leaves fewer terms. Their windows overlap, so most terms cancel here once
 * and need not be eliminated bit by bit.
 */
export function differenced(residue: Residue, next: Residue | undefined): Residue {
  const { bits } = residue;
  if (!next || next.bits < bits) return residue;
  const terms: Term[] = [];
  for (const term of [...residue.terms, ...next.terms].sort(inOrder)) {
    if (terms.length > 0 && inOrder(terms[terms.length - 1], term) === 0) terms.pop();
    else if (term.offset < bits) terms.push(term);
  }
  if (terms.length >= residue.terms.length) return residue;
  const value = residue.value.map((byte, i) => byte ^ next.value[i]);
  return { terms, bits, value: clearPadding(value, bits) };
}
