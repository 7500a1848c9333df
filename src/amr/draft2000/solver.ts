// Section 4.3.4: solves equations 1 and 2 for the frames that are missing from a row of consecutive frames.
import type { Bytes } from '../../core/arrays.js';
import { bytesFor, NARROWBAND } from '../frame-types.js';
import { Budget } from './budget.js';
import { LinearSystem } from './linear-system.js';
import { type Cell, differenced, isWhole, lengthOf, MAX_BITS, type Residue, realBits, residueOf } from './residue.js';

/** The steps of work to set up a frame, and to add it to an equation. */
const FRAME_STEPS = 40;

/**
 * Gives the cells with all that the equations determine, or `undefined` if they contradict one another. Types come
 * first, because the virtual fill makes the equations for the bits depend on them.
 */
export function solveCells(cells: readonly Cell[], budget = new Budget(Infinity)): Cell[] | undefined {
  budget.spend(FRAME_STEPS * cells.length);
  const typed = solveTypes(cells, budget);
  return typed && solveBits(typed, budget);
}

/** Equation 1. */
function solveTypes(cells: readonly Cell[], budget: Budget): Cell[] | undefined {
  const system = new LinearSystem(budget);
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
function solveBits(cells: readonly Cell[], budget: Budget): Cell[] | undefined {
  for (const { equation } of cells) if (equation) budget.spend(FRAME_STEPS * (4 + equation.depth));
  const all = cells
    .flatMap(({ equation }, n) => (equation ? residueOf(cells, n, equation) : []))
    .map((residue, i, each) => differenced(residue, each[i + 1]));
  if (all.some(({ terms, value }) => terms.length === 0 && value.some(Boolean))) return undefined;
  const residues = all.filter(({ terms }) => terms.length > 0);
  const cuts = cutsFor(residues);
  budget.spend(cuts.length * (FRAME_STEPS + cells.length));
  const system = new LinearSystem(budget);
  for (const residue of residues) {
    budget.spend(cuts.length * (1 + residue.terms.length));
    if (!addPieces(system, residue, cuts)) return undefined;
  }
  const solved = system.solve();
  return cells.map((cell, o) => (isWhole(cell) ? cell : assemble(cell, realBits(o), cuts, solved)));
}

/** Adds one equation for each piece of a residue. Gives false if that contradicts the others. */
function addPieces(system: LinearSystem, { terms, bits, value }: Residue, cuts: readonly number[]): boolean {
  for (let i = 0; cuts[i] < bits; i++) {
    const at = cuts[i];
    const unknowns: number[] = [];
    for (const { string, offset, length } of terms) {
      if (at >= offset && at < offset + length) unknowns.push(string * MAX_BITS + at - offset);
    }
    const piece = pieceOf(value, at, cuts[i + 1]);
    if (unknowns.length === 0 ? piece !== 0n : !system.add(unknowns, piece)) return false;
  }
  return true;
}

/** The bits from `start` up to `end`. Where modes change, most pieces are single bits. */
function pieceOf(bytes: Uint8Array, start: number, end: number): bigint {
  if (end === start + 1) return bytes[start >> 3] & (0x80 >> (start & 7)) ? 1n : 0n;
  return BigInt.asUintN(end - start, toBigInt(bytes.subarray(start >> 3, bytesFor(end))) >> BigInt(-end & 7));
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
