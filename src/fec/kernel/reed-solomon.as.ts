// ../reed-solomon-divider.ts and ../reed-solomon-corrector.ts in AssemblyScript with 128-bit SIMD. It gives the same
// results, failures included. The corrector is made of one operation, adding a multiple of one row of symbols to
// another, and a product is two look-ups by nibble (Plank, Greenan and Miller, "Screaming fast Galois field arithmetic").

/** A row has room for a whole word, and for the 16 bytes by which a loop may overrun it. */
const ROW = 288;

/** Memory starts with the rows that the caller fills, and goes on with those for the work. */
export const WORD: usize = 16;
export const ERASURES: usize = WORD + ROW;
const REMAINDER: usize = ERASURES + ROW;
/** The locator Λ, and after it Λ × S: the discrepancy of every step, and in the end the evaluator Ω. */
const LOCATOR: usize = REMAINDER + ROW;
const PRODUCT: usize = LOCATOR + ROW;
/** Two more such pairs: the one before the degree last grew, and the next to be that. */
const PREVIOUS: usize = PRODUCT + ROW;
const SAVED: usize = PREVIOUS + 2 * ROW;
/** For each place in the word, the values there of Λ's even terms, of its odd terms, and of xΩ. */
const EVEN: usize = SAVED + 2 * ROW;
const ODD: usize = EVEN + ROW;
const NUMERATOR: usize = ODD + ROW;
export const FREE: usize = NUMERATOR + ROW;

/** A field's tables: `exp` and `log` of ../galois.ts, the products by nibble, and row k of the powers α^(k × i). */
export const LOG: usize = 1024;
const PRODUCTS: usize = LOG + 512;
const POWERS: usize = PRODUCTS + 256 * 32;
export const FIELD_BYTES: usize = POWERS + 256 * ROW;

function exp(field: usize, power: i32): i32 {
  return load<u8>(field + power);
}

function log(field: usize, symbol: i32): i32 {
  return load<u16>(field + 2 * symbol, LOG);
}

/** Completes the tables of a field whose `exp` and `log` are in place. */
export function tabulate(field: usize, order: i32): void {
  for (let c = 0; c <= order; c++) {
    for (let i = 0; i < 32; i++) {
      const nibble = (i < 16 ? i : (i - 16) << 4) & order;
      store<u8>(field + 32 * c + i, exp(field, log(field, c) + log(field, nibble)), PRODUCTS);
    }
    for (let i = 0; i < order; i++) store<u8>(field + ROW * c + i, exp(field, (c * i) % order), POWERS);
  }
}

/** Adds `c` times the first `count` symbols of `from` to `to`, and up to 15 more. */
function addMultiple(field: usize, to: usize, from: usize, c: i32, count: i32): void {
  const low = v128.load(field + 32 * c, PRODUCTS);
  const high = v128.load(field + 32 * c, PRODUCTS + 16);
  for (let i = 0; i < count; i += 16) {
    const symbols = v128.load(from + i);
    const byLow = i8x16.swizzle(low, v128.and(symbols, i8x16.splat(15)));
    const byHigh = i8x16.swizzle(high, i8x16.shr_u(symbols, 4));
    v128.store(to + i, v128.xor(v128.load(to + i), v128.xor(byLow, byHigh)));
  }
}

function clear(row: usize, count: i32): void {
  for (let i = 0; i < count; i += 16) v128.store(row + i, i8x16.splat(0));
}

function copyPair(to: usize, from: usize, count: i32): void {
  for (let i = 0; i < count; i += 16) {
    v128.store(to + i, v128.load(from + i));
    v128.store(to + i, v128.load(from + i, ROW), ROW);
  }
}

/** Divides the first `length` symbols of the word, eight at a time. Each of `rows` is padded to a multiple of 16. */
function divide(rows: usize, parity: i32, length: i32): void {
  const width = (parity + 15) & ~15;
  clear(REMAINDER, width + 16);
  // The bytes before the word are zeros, which change nothing.
  for (let at = WORD - (-length & 7); at < WORD + length; at += 8) {
    const top = load<u64>(REMAINDER) ^ load<u64>(at);
    const a = rowOf(rows, width, top, 0);
    const b = rowOf(rows, width, top, 1);
    const c = rowOf(rows, width, top, 2);
    const d = rowOf(rows, width, top, 3);
    const e = rowOf(rows, width, top, 4);
    const f = rowOf(rows, width, top, 5);
    const g = rowOf(rows, width, top, 6);
    const h = rowOf(rows, width, top, 7);
    for (let i = 0; i < width; i += 16) {
      const moved = i64x2.shuffle(v128.load(i, REMAINDER), v128.load(i, REMAINDER + 16), 1, 2);
      const first = v128.xor(
        v128.xor(v128.load(a + i), v128.load(b + i)),
        v128.xor(v128.load(c + i), v128.load(d + i)),
      );
      const second = v128.xor(
        v128.xor(v128.load(e + i), v128.load(f + i)),
        v128.xor(v128.load(g + i), v128.load(h + i)),
      );
      v128.store(i, v128.xor(v128.xor(moved, first), second), REMAINDER);
    }
  }
}

/** The row for symbol `k` of eight. */
function rowOf(rows: usize, width: i32, symbols: u64, k: i32): usize {
  return rows + (256 * (7 - k) + (i32(symbols >> (8 * k)) & 0xff)) * width;
}

/** Puts the parity after the `length` symbols of the word. */
export function encode(rows: usize, parity: i32, length: i32): void {
  divide(rows, parity, length);
  for (let i = 0; i < parity; i += 16) v128.store(length + i, v128.load(i, REMAINDER), WORD);
}

/** Repairs a word of `length` symbols. Gives the number that were wrong, or −1 if there are too many. */
export function correct(
  field: usize,
  order: i32,
  rows: usize,
  parity: i32,
  firstRoot: i32,
  length: i32,
  erased: i32,
): i32 {
  divide(rows, parity, length - parity);
  v128.store(length, i8x16.splat(0), WORD);
  let damage = i8x16.splat(0);
  for (let i = 0; i < parity; i += 16) {
    const remainder = v128.xor(v128.load(i, REMAINDER), v128.load(length - parity + i, WORD));
    v128.store(i, remainder, REMAINDER);
    damage = v128.or(damage, remainder);
  }
  if (!v128.any_true(damage)) return 0;
  findSyndromes(field, order, parity, firstRoot);
  const degree = findLocator(field, order, parity, length, erased);
  return 2 * degree - erased > parity ? -1 : repair(field, order, firstRoot, length, degree);
}

/** The word and its remainder agree at the generator's roots. The locator starts as 1, so S is its first product. */
function findSyndromes(field: usize, order: i32, parity: i32, firstRoot: i32): void {
  clear(PRODUCT, parity + 1);
  for (let power = 0; power < parity; power++) {
    const term = log(field, load<u8>(REMAINDER + parity - 1 - power));
    addMultiple(field, PRODUCT, field + POWERS + ROW * power, exp(field, term + ((firstRoot * power) % order)), parity);
  }
}

/** Berlekamp-Massey, started from the erasures. Gives the number of errors and erasures together. */
function findLocator(field: usize, order: i32, parity: i32, length: i32, erased: i32): i32 {
  const terms = parity + 1;
  clear(LOCATOR, terms);
  store<u8>(LOCATOR, 1);
  let previous = PREVIOUS;
  let saved = SAVED;
  for (let i = 0; i < erased; i++) {
    copyPair(previous, LOCATOR, terms);
    addShifted(field, previous, exp(field, length - 1 - i32(load<u8>(ERASURES + i))), 1, terms);
  }
  copyPair(previous, LOCATOR, terms);
  let degree = erased;
  let previousDiscrepancy = 1;
  for (let step = erased, shift = 1; step < parity; step++, shift++) {
    const discrepancy: i32 = load<u8>(PRODUCT + step);
    if (discrepancy === 0) continue;
    const grows = 2 * degree <= step + erased;
    if (grows) copyPair(saved, LOCATOR, terms);
    const scale = exp(field, log(field, discrepancy) + order - log(field, previousDiscrepancy));
    addShifted(field, previous, scale, shift, terms);
    if (!grows) continue;
    const spare = previous;
    previous = saved;
    saved = spare;
    previousDiscrepancy = discrepancy;
    degree = step + 1 + erased - degree;
    shift = 0;
  }
  return degree;
}

/** Adds c × x^shift times a pair to the locator and its product. */
function addShifted(field: usize, pair: usize, c: i32, shift: i32, terms: i32): void {
  addMultiple(field, LOCATOR + shift, pair, c, terms - shift);
  addMultiple(field, PRODUCT + shift, pair + ROW, c, terms - shift);
}

/** Chien search and Forney's formula, at every place at once. xΛ′ is the same as Λ's odd terms. */
function repair(field: usize, order: i32, firstRoot: i32, length: i32, degree: i32): i32 {
  clear(EVEN, 3 * ROW);
  for (let i = 0; i <= degree; i++) {
    const powers = field + POWERS + ROW * (order - i);
    addMultiple(field, i & 1 ? ODD : EVEN, powers, load<u8>(LOCATOR + i), length);
    if (i > 0) addMultiple(field, NUMERATOR, powers, load<u8>(PRODUCT + i - 1), length);
  }
  let roots = 0;
  let wrong = 0;
  for (let first = 0; first < length; first += 16) {
    for (let bits = i8x16.bitmask(i8x16.eq(v128.load(first, EVEN), v128.load(first, ODD))); bits; bits &= bits - 1) {
      const place = first + ctz(bits);
      const numerator: i32 = load<u8>(NUMERATOR + place);
      const denominator: i32 = load<u8>(ODD + place);
      if (place >= length || denominator === 0) break;
      roots++;
      // An erased symbol may have been right.
      if (numerator === 0) continue;
      wrong++;
      const at = WORD + length - 1 - place;
      const power = log(field, numerator) + order - log(field, denominator) + (order + 1 - firstRoot) * place;
      store<u8>(at, load<u8>(at) ^ exp(field, power % order));
    }
  }
  return roots === degree ? wrong : -1;
}
