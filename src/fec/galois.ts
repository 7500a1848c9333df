import { lazy } from '../core/lazy.js';

/** GF(2^m) as tables: the product of any two elements, zero included, is `exp[log[a] + log[b]]`. */
export interface Field {
  /** The number of non-zero elements, which is also the length of a whole Reed-Solomon word. */
  readonly order: number;
  /** α^i for i below 2 × order, and zero from there on. */
  readonly exp: Uint8Array;
  /** The logarithm to base α. That of zero is 2 × order, which sends any product into the zeros of `exp`. */
  readonly log: Uint16Array;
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
  return { order, exp, log };
}

/** GF(16), from x⁴ + x + 1. */
export const gf16: () => Field = /* @__PURE__ */ lazy(() => buildField(4, 0x13));

/** GF(256), from x⁸ + x⁴ + x³ + x² + 1. */
export const gf256: () => Field = /* @__PURE__ */ lazy(() => buildField(8, 0x11d));
