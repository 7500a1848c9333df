// Ordered-statistics decoding of any code that is linear over the bits, as Reed-Solomon codes and CRCs are. Gaussian
// elimination finds the sum of the likeliest error patterns that makes a word of the code. Each pattern costs one bit of
// parity, where an erased byte costs eight.

/** The errors that make a word one of the code. */
export interface Solution {
  readonly patterns: readonly Uint8Array[];
  /**
   * The length of a prefix code that names them. At most 2ⁿ solutions take n bits or fewer, so where the code has n + s
   * check bits, a wrong word gets such a solution once in 2ˢ.
   */
  readonly bits: number;
}

/** Solves a word by as few of the first patterns as will do. */
export type ErrorSolver = (word: Uint8Array, patterns: Iterable<Uint8Array>) => Solution | undefined;

/** The share of each pattern's use, or lack of it, in the chance that the prefix code gives the next. */
const ADAPTATION = 1 / 12;

/** A vector whose `mask` in `values[index]` is the only one of its basis to have that bit, or the first to. */
interface Row {
  readonly values: Int32Array;
  readonly index: number;
  readonly mask: number;
}

/** Makes the solver for the code that some words span. */
export function createErrorSolver(generators: readonly Uint8Array[]): ErrorSolver {
  const { length } = generators[0];
  const width = Math.ceil(length / 4);
  const code: Row[] = [];
  for (const generator of generators) {
    const row = rowOf(reduce(vectorOf(generator, width), code), width);
    if (!row) continue;
    const only = [row];
    for (const { values } of code) reduce(values, only);
    code.push(row);
  }

  // A vector is a syndrome, and then a bit for each pattern that has gone into it.
  const rank = 8 * length - code.length;
  const size = width + Math.ceil(rank / 32);
  // With each pivot in one row alone, a syndrome takes a step only for each bit that is set.
  const byPivot = new Map(code.map(({ values, index, mask }) => [32 * index + Math.clz32(mask), values]));
  const syndromeOf = (bytes: Uint8Array): Int32Array => {
    const vector = vectorOf(bytes, size);
    vector.slice(0, width).forEach((value, index) => {
      for (let bits = value; bits !== 0; bits &= bits - 1) {
        const row = byPivot.get(32 * index + Math.clz32(bits & -bits));
        if (row) add(vector, row);
      }
    });
    return vector;
  };

  return (word, patterns) => {
    const rest = syndromeOf(word);
    const basis: Row[] = [];
    const tried: Uint8Array[] = [];
    for (const pattern of patterns) {
      if (!rowOf(rest, width)) break;
      const vector = syndromeOf(pattern);
      vector[width + (tried.length >> 5)] = 1 << tried.length;
      const row = rowOf(reduce(vector, basis), width);
      if (!row) continue;
      basis.push(row);
      tried.push(pattern);
      reduce(rest, [row]);
    }
    if (rowOf(rest, width)) return undefined;
    const uses = Array.from({ length: rank }, (_, i) => (rest[width + (i >> 5)] >> i) & 1);
    return { patterns: tried.filter((_, i) => uses[i]), bits: lengthOf(uses) };
  };
}

/** By an adaptive arithmetic code. Real errors use the later patterns ever more seldom, and chance uses half of them. */
function lengthOf(uses: readonly number[]): number {
  let bits = 0;
  let chance = 0.5;
  for (const use of uses) {
    bits -= Math.log2(use ? chance : 1 - chance);
    chance = Math.min(0.5, Math.max(0.02, chance + ADAPTATION * (use - chance)));
  }
  return bits;
}

function vectorOf(bytes: Uint8Array, width: number): Int32Array {
  const vector = new Int32Array(width);
  new Uint8Array(vector.buffer).set(bytes);
  return vector;
}

/** Clears the pivots of some rows from a vector, in place. */
function reduce(vector: Int32Array, rows: readonly Row[]): Int32Array {
  for (let i = 0; i < rows.length; i++) if (vector[rows[i].index] & rows[i].mask) add(vector, rows[i].values);
  return vector;
}

function add(vector: Int32Array, row: Int32Array): void {
  for (let i = 0; i < row.length; i++) vector[i] ^= row[i];
}

/** Nothing if the first `width` values are zero. */
function rowOf(values: Int32Array, width: number): Row | undefined {
  for (let index = 0; index < width; index++) {
    if (values[index] !== 0) return { values, index, mask: values[index] & -values[index] };
  }
  return undefined;
}
