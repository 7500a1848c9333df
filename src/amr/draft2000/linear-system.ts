import type { Budget } from './budget.js';

/** The steps of work that a row costs beyond its unknowns. */
const ROW_STEPS = 16;

/** An equation over GF(2): the XOR of some unknowns, in rising order, has a value. The values are strings of bits. */
interface Row {
  readonly unknowns: readonly number[];
  readonly value: bigint;
}

/** Gaussian elimination for sparse equations. */
export class LinearSystem {
  /** Each row, by its lowest unknown. */
  private readonly rows = new Map<number, Row>();
  private readonly budget: Budget;

  constructor(budget: Budget) {
    this.budget = budget;
  }

  /** Adds an equation with its unknowns in rising order, where pairs cancel. Gives false if it contradicts the others. */
  add(unknowns: readonly number[], value: bigint): boolean {
    this.budget.spend(2 * ROW_STEPS + unknowns.length);
    let row: Row = { unknowns: cancelPairs(unknowns), value };
    while (row.unknowns.length > 0) {
      const pivot = this.rows.get(row.unknowns[0]);
      if (!pivot) {
        this.rows.set(row.unknowns[0], row);
        return true;
      }
      row = this.xor(row, pivot);
    }
    return row.value === 0n;
  }

  /** The value of every unknown that the equations leave no choice for. */
  solve(): Map<number, bigint> {
    const solved = new Map<number, bigint>();
    for (const lowest of Int32Array.from(this.rows.keys()).sort().reverse()) {
      const original = this.rows.get(lowest) as Row;
      let row = original;
      for (let i = 1; i < original.unknowns.length; i++) {
        const later = this.rows.get(original.unknowns[i]);
        if (later) row = this.xor(row, later);
      }
      this.rows.set(lowest, row);
      if (row.unknowns.length === 1) solved.set(lowest, row.value);
    }
    return solved;
  }

  private xor(a: Row, b: Row): Row {
    this.budget.spend(ROW_STEPS + a.unknowns.length + b.unknowns.length);
    return xorRows(a, b);
  }
}

function cancelPairs(unknowns: readonly number[]): readonly number[] {
  if (unknowns.length < 2) return unknowns;
  const left: number[] = [];
  for (const unknown of unknowns) {
    if (left.at(-1) === unknown) left.pop();
    else left.push(unknown);
  }
  return left;
}

function xorRows({ unknowns: a, value }: Row, { unknowns: b, value: other }: Row): Row {
  const unknowns: number[] = [];
  for (let i = 0, j = 0; i < a.length || j < b.length; ) {
    if (j === b.length || (i < a.length && a[i] < b[j])) unknowns.push(a[i++]);
    else if (i === a.length || b[j] < a[i]) unknowns.push(b[j++]);
    else {
      i++;
      j++;
    }
  }
  return { unknowns, value: value ^ other };
}
