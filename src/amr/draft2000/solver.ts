// Section 4.3.4: solves equations 1 and 2 for the frames that are missing from a row of consecutive frames.
import type { Bytes } from '../../core/arrays.js';
import { bytesFor, clearPadding, NARROWBAND } from '../frame-types.js';
import { LinearSystem } from './linear-system.js';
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
interface Residue {
  readonly terms: readonly Term[];
  readonly bits: number;
  readonly value: bigint;
}

/** The longest frame, filled from another as long. Parity bits past this say nothing. */
const MAX_BITS = 2 * 244;

/** Whether every bit of a frame is known. */
export function isWhole(cell: Cell | undefined): boolean {
  return cell?.data !== undefined && cell.known === undefined;
}

/**
 * Gives the cells with all that the equations determine, or `undefined` if they contradict one another. Types come
 * first, because the virtual fill makes the equations for the bits depend on them.
 */
export function solveCells(cells: readonly Cell[]): Cell[] | undefined {
  const typed = solveTypes(cells);
  return typed && solveBits(typed);
}

function lengthOf({ type, opaque }: Cell): number | undefined {
  return type === undefined || opaque ? undefined : NARROWBAND.bits[type];
}

/** Equation 1. */
function solveTypes(cells: readonly Cell[]): Cell[] | undefined {
  const system = new LinearSystem();
  for (const [n, { equation }] of cells.entries()) {
    if (!equation) continue;
    const unknowns: number[] = [];
    let value = equation.typeParity;
    for (let o = n - equation.depth; o < n; o++) {
      const { type } = cells[o];
      if (type === undefined) unknowns.push(o);
      else value ^= type;
    }
    if (!system.add(unknowns, BigInt(value))) return undefined;
  }
  const typed = [...cells];
  for (const [o, value] of system.solve()) {
    const type = Number(value);
    const bits = NARROWBAND.bits[type];
    // A sender of parity sends whole frames, which no reserved type can be.
    if (bits === undefined) return undefined;
    typed[o] = bits === 0 ? { type, data: new Uint8Array() } : { type };
  }
  return typed;
}

/** Equation 2. Bits that always move together are solved together, which in a steady mode is nearly a whole frame. */
function solveBits(cells: readonly Cell[]): Cell[] | undefined {
  const all = cells.flatMap(({ equation }, n) => (equation ? residueOf(cells, n, equation) : []));
  if (all.some(({ terms, value }) => terms.length === 0 && value !== 0n)) return undefined;
  const residues = all.filter(({ terms }) => terms.length > 0);
  const cuts = cutsFor(residues);
  const system = new LinearSystem();
  for (const { terms, bits, value } of residues) {
    for (let i = 0; cuts[i] < bits; i++) {
      const unknowns: number[] = [];
      for (const { string, offset, length } of terms) {
        if (cuts[i] >= offset && cuts[i] < offset + length) unknowns.push(string * MAX_BITS + cuts[i] - offset);
      }
      const piece = BigInt.asUintN(cuts[i + 1] - cuts[i], value >> BigInt(bits - cuts[i + 1]));
      if (!system.add(unknowns, piece)) return undefined;
    }
  }
  const solved = system.solve();
  return cells.map((cell, o) => (isWhole(cell) ? cell : assemble(cell, realBits(o), cuts, solved)));
}

/** The unknown string of frame `o` itself, followed by zeros. */
function realBits(o: number): number {
  return 2 * o;
}

/** Where the length of frame `o` is unknown, the frame with its virtual fill is an unknown string of its own. */
function filledBits(o: number): number {
  return 2 * o + 1;
}

/** Gives nothing for an equation without parity bits. */
function residueOf(cells: readonly Cell[], n: number, equation: Equation): Residue[] {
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
  return [{ terms, bits, value: toBigInt(clearPadding(rest, bits)) >> BigInt(-bits & 7) }];
}

/** The bit positions at which all strings are cut, so that under every offset in use a piece meets whole pieces. */
function cutsFor(residues: readonly Residue[]): number[] {
  const cuts = new Set([0]);
  const offsets = new Set<number>();
  let end = 0;
  for (const { terms, bits } of residues) {
    cuts.add(bits);
    end = Math.max(end, bits);
    for (const { offset, length } of terms) {
      offsets.add(offset);
      cuts.add(length);
    }
  }
  // A set's iterator also visits what is added on the way.
  for (const cut of cuts) {
    for (const offset of offsets) {
      if (cut + offset <= end) cuts.add(cut + offset);
      if (cut <= end && cut >= offset) cuts.add(cut - offset);
    }
  }
  return [...cuts].filter((cut) => cut <= end).sort((a, b) => a - b);
}

/** Puts the solved pieces of a frame together with those that it already had. */
function assemble(cell: Cell, string: number, cuts: readonly number[], solved: ReadonlyMap<number, bigint>): Cell {
  const length = lengthOf(cell);
  if (length === undefined) return cell;
  const size = bytesFor(length);
  let data = cell.data ? toBigInt(cell.data) : 0n;
  let known = cell.known ? toBigInt(cell.known) : 0n;
  for (let i = 0; cuts[i] < length; i++) {
    const piece = solved.get(string * MAX_BITS + cuts[i]);
    if (piece === undefined) continue;
    const shift = BigInt(8 * size - cuts[i + 1]);
    data |= piece << shift;
    known |= BigInt.asUintN(cuts[i + 1] - cuts[i], -1n) << shift;
  }
  if (known === 0n) return cell;
  const found = { type: cell.type, data: toBytes(data, size) };
  return known >> BigInt(-length & 7) === BigInt.asUintN(length, -1n)
    ? found
    : { ...found, known: toBytes(known, size) };
}

function toBigInt(bytes: Uint8Array): bigint {
  let value = 0n;
  let at = 0;
  for (; at + 3 <= bytes.length; at += 3) {
    value = (value << 24n) | BigInt((bytes[at] << 16) | (bytes[at + 1] << 8) | bytes[at + 2]);
  }
  for (; at < bytes.length; at++) value = (value << 8n) | BigInt(bytes[at]);
  return value;
}

function toBytes(value: bigint, size: number): Bytes {
  return new Uint8Array(size).map((_, i) => Number(BigInt.asUintN(8, value >> BigInt(8 * (size - 1 - i)))));
}
