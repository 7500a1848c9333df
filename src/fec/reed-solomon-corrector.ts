import type { Code, Field } from './galois.js';

/**
 * Finds and repairs the damage in a Reed-Solomon word. Polynomials here are lowest degree first, and the symbol at
 * index i of a word of n symbols has the locator α^(n − 1 − i).
 */
export class Corrector {
  private readonly field: Field;
  private readonly parity: number;
  private readonly firstRoot: number;
  /** The logarithms of the syndromes, one for each root. */
  private readonly syndromes: Uint16Array;
  private readonly locator: Uint8Array;
  private readonly previous: Uint8Array;
  private readonly saved: Uint8Array;
  private readonly evaluator: Uint8Array;
  /** The degrees in the word at which the locator polynomial has roots. */
  private readonly places: Uint8Array;
  /** The values of a polynomial at successive points, as bytes and as the words that hold them. */
  private readonly sums = new Uint8Array(256);
  private readonly sumWords = new Int32Array(this.sums.buffer);

  constructor({ field, parity, firstRoot }: Code) {
    this.field = field;
    this.parity = parity;
    this.firstRoot = firstRoot;
    this.syndromes = new Uint16Array(parity);
    this.locator = new Uint8Array(parity + 1);
    this.previous = new Uint8Array(parity + 1);
    this.saved = new Uint8Array(parity + 1);
    this.evaluator = new Uint8Array(parity);
    this.places = new Uint8Array(parity);
  }

  /**
   * Repairs `data`, the start of a word of `length` symbols that leaves `remainder` (highest degree first) when divided
   * by the generator. Gives the number of wrong symbols in the whole word, or −1 if there are too many.
   */
  correct(data: Uint8Array, length: number, remainder: Uint8Array, erasures: readonly number[]): number {
    this.findSyndromes(remainder);
    const degree = this.findLocator(length, erasures);
    if (2 * degree - erasures.length > this.parity || this.findPlaces(length, degree) !== degree) return -1;
    return this.repair(data, length, degree);
  }

  /** The word and its remainder agree at the generator's roots, and the remainder is much shorter. */
  private findSyndromes(remainder: Uint8Array): void {
    const { parity, sums, syndromes } = this;
    const { exp, log, order, addSeries } = this.field;
    sums.fill(0, 0, parity);
    for (let degree = 0; degree < parity; degree++) {
      const atFirstRoot = exp[log[remainder[parity - 1 - degree]] + ((this.firstRoot * degree) % order)];
      addSeries(this.sumWords, atFirstRoot, degree, parity);
    }
    for (let i = 0; i < parity; i++) syndromes[i] = log[sums[i]];
  }

  /** Berlekamp-Massey, started from the erasures. Gives the number of errors and erasures together. */
  private findLocator(length: number, erasures: readonly number[]): number {
    const { parity, syndromes, locator, previous, saved } = this;
    const { exp, log, order } = this.field;
    locator.fill(0);
    locator[0] = 1;
    let degree = 0;
    for (const index of erasures) {
      for (let i = ++degree; i > 0; i--) locator[i] ^= exp[log[locator[i - 1]] + length - 1 - index];
    }
    previous.set(locator);
    let previousDegree = degree;
    let previousDiscrepancy = 1;
    for (let step = erasures.length, shift = 1; step < parity; step++, shift++) {
      let discrepancy = 0;
      for (let i = 0; i <= degree; i++) discrepancy ^= exp[log[locator[i]] + syndromes[step - i]];
      if (discrepancy === 0) continue;
      const grows = 2 * degree <= step + erasures.length;
      if (grows) for (let i = 0; i <= degree; i++) saved[i] = locator[i];
      const scale = (log[discrepancy] + order - log[previousDiscrepancy]) % order;
      for (let i = 0; i <= previousDegree; i++) locator[i + shift] ^= exp[log[previous[i]] + scale];
      if (!grows) continue;
      for (let i = 0; i <= degree; i++) previous[i] = saved[i];
      previousDegree = degree;
      previousDiscrepancy = discrepancy;
      degree = step + 1 + erasures.length - degree;
      shift = 0;
    }
    return degree;
  }

  /** Chien search. A root in the zeros that shortening left out is not counted, so such a word fails. */
  private findPlaces(length: number, degree: number): number {
    const { locator, sums, places } = this;
    const { order, addSeries } = this.field;
    sums.fill(1, 0, length);
    for (let i = 1; i <= degree; i++) addSeries(this.sumWords, locator[i], order - i, length);
    let found = 0;
    for (let place = 0; place < length; place++) if (sums[place] === 0) places[found++] = place;
    return found;
  }

  /** Forney's formula: the error at locator X is X^(1 − firstRoot) × Ω(1/X) / Λ′(1/X). */
  private repair(data: Uint8Array, length: number, degree: number): number {
    const { locator, evaluator, syndromes, places } = this;
    const { exp, log, order } = this.field;
    for (let i = 0; i < degree; i++) {
      let term = 0;
      for (let j = 0; j <= i; j++) term ^= exp[log[locator[j]] + syndromes[i - j]];
      evaluator[i] = term;
    }
    let wrong = 0;
    for (let k = 0; k < degree; k++) {
      let numerator = 0;
      let denominator = 0;
      for (let i = 0, power = 0; i < degree; i++) {
        numerator ^= exp[log[evaluator[i]] + power];
        if ((i & 1) === 0) denominator ^= exp[log[locator[i + 1]] + power];
        power -= places[k];
        power += (power >> 31) & order;
      }
      // An erased symbol may have been right.
      if (numerator === 0) continue;
      wrong++;
      const index = length - 1 - places[k];
      const power = log[numerator] + order - log[denominator] + (order + 1 - this.firstRoot) * places[k];
      if (index < data.length) data[index] ^= exp[power % order];
    }
    return wrong;
  }
}
