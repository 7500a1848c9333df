// Ordered-statistics decoding of any code that is linear over the bits, as Reed-Solomon codes and CRCs are. Gaussian
// elimination finds the sum of the likeliest error patterns that makes a word of the code. Each pattern costs one bit of
// parity, where an erased byte costs eight.

/** The places of the bits that one error changes, counted from the most significant of a word. */
export type Pattern = readonly number[];

/** The errors that make a word one of the code. */
export interface Solution {
  /** The word without them. */
  readonly word: Uint8Array;
  /**
   * The length of a prefix code that names them. At most 2ⁿ solutions take n bits or fewer, so where the code has n + s
   * check bits, a wrong word gets such a solution once in 2ˢ.
   */
  readonly bits: number;
}

/** Solves a word by as few of the first patterns as will do. */
export type ErrorSolver = (word: Uint8Array, patterns: Iterable<Pattern>) => Solution | undefined;

/** The share of each pattern's use, or lack of it, in the chance that the prefix code gives the next. */
const ADAPTATION = 1 / 12;

/** Makes the solver for the code of the words that differ from `origin` by a sum of `generators`. */
export function createErrorSolver(origin: Uint8Array, generators: readonly Uint8Array[]): ErrorSolver {
  const { columns, rank } = parityChecksOf(generators);
  const width = Math.ceil(rank / 32);
  const addSyndrome = (vector: Int32Array, places: Pattern): Int32Array => {
    for (const place of places) for (let i = 0; i < width; i++) vector[i] ^= columns[place * width + i];
    return vector;
  };
  // A vector is a syndrome, and then a bit for each pattern that has gone into it.
  const vector = new Int32Array(2 * width);
  const target = addSyndrome(vector.slice(), placesOf(origin));

  return (heard, patterns) => {
    const rest = addSyndrome(target.slice(), placesOf(heard));
    const basis = new Basis(width, vector.length);
    const tried: Pattern[] = [];
    for (const pattern of patterns) {
      if (basis.reduce(rest) < 0) break;
      addSyndrome(vector.fill(0), pattern)[width + (tried.length >> 5)] = 1 << tried.length;
      if (basis.extend(vector)) tried.push(pattern);
    }
    if (basis.reduce(rest) >= 0) return undefined;
    const uses = Array.from({ length: rank }, (_, i) => bitOf(rest, 32 * width + i));
    const word = heard.slice();
    for (const pattern of tried.filter((_, i) => uses[i]))
      for (const place of pattern) word[place >> 3] ^= 0x80 >> (place & 7);
    return { word, bits: lengthOf(uses) };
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

/** The number of parity checks, and for each bit of a word the syndrome that it has alone, in values of 32 bits. */
function parityChecksOf(generators: readonly Uint8Array[]): { columns: Int32Array; rank: number } {
  const length = 8 * generators[0].length;
  const size = Math.ceil(length / 32);
  const code = new Basis(size, size);
  for (const generator of generators) {
    const vector = new Int32Array(size);
    for (const place of placesOf(generator)) vector[place >> 5] |= 1 << place;
    code.extend(vector);
  }
  const rank = Array.from({ length }, (_, place) => code.hasPivot(place)).filter((has) => !has).length;
  const width = Math.ceil(rank / 32);
  const columns = new Int32Array(length * width);
  // A bit that is no pivot is a check. A pivot has the syndrome of the rest of its row, since the whole row has none.
  for (let place = length - 1, check = 0; place >= 0; place--) {
    if (!code.hasPivot(place)) columns[place * width + (check >> 5)] = 1 << check++;
    for (let other = place + 1; other < length; other++) {
      if (!bitOf(code.rows, 32 * size * place + other)) continue;
      for (let i = 0; i < width; i++) columns[place * width + i] ^= columns[other * width + i];
    }
  }
  return { columns, rank };
}

/** Vectors of `size` values in echelon form: the lowest bit of row n is bit n, its pivot, within `width` values. */
class Basis {
  readonly rows: Int32Array;
  private readonly width: number;
  private readonly size: number;

  constructor(width: number, size: number) {
    this.rows = new Int32Array(32 * width * size);
    this.width = width;
    this.size = size;
  }

  hasPivot(bit: number): boolean {
    return this.rows[bit * this.size + (bit >> 5)] !== 0;
  }

  /** Clears a vector's bits in place, lowest first. Gives the first that is no row's pivot, or −1. */
  reduce(vector: Int32Array): number {
    const { rows, width, size } = this;
    for (let index = 0; index < width; index++) {
      while (vector[index] !== 0) {
        const bit = 32 * index + 31 - Math.clz32(vector[index] & -vector[index]);
        if (!this.hasPivot(bit)) return bit;
        for (let i = index, at = bit * size + index; i < size; i++, at++) vector[i] ^= rows[at];
      }
    }
    return -1;
  }

  /** Adds a vector unless the rows span it, and tells whether it did. */
  extend(vector: Int32Array): boolean {
    const pivot = this.reduce(vector);
    if (pivot >= 0) this.rows.set(vector, pivot * this.size);
    return pivot >= 0;
  }
}

function bitOf(values: Int32Array, index: number): number {
  return (values[index >> 5] >> index) & 1;
}

/** The bits that are set in some symbols, of which the first has the number `first`. */
export function placesOf(symbols: ArrayLike<number>, symbolBits = 8, first = 0): Pattern {
  const places: number[] = [];
  for (let i = 0; i < symbols.length; i++) {
    for (let bits = symbols[i]; bits !== 0; bits &= bits - 1) {
      places.push((first + i + 1) * symbolBits - 32 + Math.clz32(bits & -bits));
    }
  }
  return places;
}
