import { lazy } from '../core/lazy.js';

/** GF(2^m) as tables: the product of any two elements, zero included, is `exp[log[a] + log[b]]`. */
export interface Field {
  /** The number of non-zero elements, which is also the length of a whole Reed-Solomon word. */
  readonly order: number;
  /** α^i for i below 2 × order, and zero from there on. */
  readonly exp: Uint8Array;
  /** The logarithm to base α. That of zero is 2 × order, which sends any product into the zeros of `exp`. */
  readonly log: Uint16Array;
  /**
   * Adds the series c, c × α^stride, c × α^(2 × stride) and so on to the first `count` bytes of `sums`, and maybe up to
   * three more. One call adds one term of a polynomial at many successive points, four at a time.
   */
  addSeries(sums: Int32Array, c: number, stride: number, count: number): void;
}

/** A Reed-Solomon code over a field: its generator has the roots α^firstRoot to α^(firstRoot + parity − 1). */
export interface Code {
  readonly field: Field;
  readonly parity: number;
  readonly firstRoot: number;
}

function buildField(bits: number, polynomial: number): Field {
  const order = (1 << bits) - 1;
  const exp = new Uint8Array(4 * order + 1);
  const log = new Uint16Array(order + 1);
  log[0] = 2 * order;
  for (let power = 0, element = 1; power < order; power++) {
    exp[power] = element;
    exp[power + order] = element;
    log[element] = power;
    element = (element << 1) ^ (element >> (bits - 1) ? polynomial : 0);
  }

  // c is the sum of its two nibbles, so 32 rows for each stride hold every series.
  const words = (order + 1) / 4;
  const tables: Int32Array[] = new Array(order);
  function buildTable(stride: number): Int32Array {
    const rows = new Uint8Array(32 * 4 * words);
    for (let row = 0; row < 4 * bits; row++) {
      const logarithm = log[row < 16 ? row : (row - 16) << 4];
      for (let i = 0; i < order; i++) rows[4 * words * row + i] = exp[logarithm + ((i * stride) % order)];
    }
    return new Int32Array(rows.buffer);
  }

  function addSeries(sums: Int32Array, c: number, stride: number, count: number): void {
    tables[stride] ??= buildTable(stride);
    const table = tables[stride];
    const low = (c & 15) * words;
    const high = (16 + (c >> 4)) * words;
    for (let i = 0, end = (count + 3) >> 2; i < end; i++) sums[i] ^= table[low + i] ^ table[high + i];
  }

  return { order, exp, log, addSeries };
}

/** GF(16), from x⁴ + x + 1. */
export const gf16: () => Field = /* @__PURE__ */ lazy(() => buildField(4, 0x13));

/** GF(256), from x⁸ + x⁴ + x³ + x² + 1. */
export const gf256: () => Field = /* @__PURE__ */ lazy(() => buildField(8, 0x11d));
