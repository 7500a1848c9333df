// Ordered-statistics decoding of any code that is linear over the bits, as Reed-Solomon codes and CRCs are. Gaussian
// elimination finds the sum of the likeliest error patterns that makes a word of the code. Each pattern costs one bit of
// parity, where an erased byte costs eight.

/** Gives the sum of patterns that makes `word` one of the code, from the first `most` that are independent. */
export type ErrorSolver = (word: Uint8Array, patterns: Iterable<Uint8Array>, most: number) => Uint8Array | undefined;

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
    // With each pivot in one row alone, a pattern of few bits takes few steps.
    const only = [row];
    for (const { values } of code) reduce(values, only);
    code.push(row);
  }

  // The first half of a vector is its syndrome, and the second the sum of the patterns that have gone into it.
  return (word, patterns, most) => {
    const rest = reduce(vectorOf(word, 2 * width), code);
    const basis: Row[] = [];
    for (const pattern of patterns) {
      if (basis.length === most || !rowOf(rest, width)) break;
      const vector = vectorOf(pattern, 2 * width).copyWithin(width, 0);
      const row = rowOf(reduce(reduce(vector, code), basis), width);
      if (!row) continue;
      basis.push(row);
      reduce(rest, [row]);
    }
    return rowOf(rest, width) ? undefined : new Uint8Array(rest.buffer, 4 * width, length);
  };
}

function vectorOf(bytes: Uint8Array, width: number): Int32Array {
  const vector = new Int32Array(width);
  new Uint8Array(vector.buffer).set(bytes);
  return vector;
}

/** Clears the pivots of some rows from a vector, in place. */
function reduce(vector: Int32Array, rows: readonly Row[]): Int32Array {
  for (const { values, index, mask } of rows) {
    if (vector[index] & mask) for (let i = 0; i < values.length; i++) vector[i] ^= values[i];
  }
  return vector;
}

/** Nothing if the first `width` values are zero. */
function rowOf(values: Int32Array, width: number): Row | undefined {
  for (let index = 0; index < width; index++) {
    if (values[index] !== 0) return { values, index, mask: values[index] & -values[index] };
  }
  return undefined;
}
