// The pragmatic trellis code of appendix B, as its encoder and its decoders all see it.
import type { Bytes } from '../core/arrays.js';
import { lazy } from '../core/lazy.js';
import { convolutional } from '../fec/convolutional.js';
import { buildTrellis } from '../fec/trellis.js';
import { BLOCK_LAYOUTS, type PskModulation } from './modes.js';

export const CONSTRAINT = 7;
export const POLYNOMIALS = [0x6d, 0x4f] as const;

/** The Voyager code. No tail fits in a frame, so it starts in state 0 and ends anywhere. */
export const voyager = /* @__PURE__ */ lazy(() =>
  convolutional({ constraint: CONSTRAINT, polynomials: POLYNOMIALS, terminated: false }),
);

/** For each content of the encoder's register, the phase steps that C0 and C1 choose by the Gray code: 0 to 3. */
export const codedSteps = /* @__PURE__ */ lazy(() =>
  buildTrellis(CONSTRAINT, POLYNOMIALS, false).outputs.map((pair) => pair ^ (pair >> 1)),
);

/** The number of phases: the code adds one bit to each symbol. */
export function phasesOf(modulation: PskModulation): number {
  return 2 << BLOCK_LAYOUTS[modulation].symbolBits;
}

/** The phase advance of each symbol, in steps. Its last bit goes through the code, and the others count 4 steps. */
export function stepsOfSymbols(symbols: Uint8Array): Bytes {
  const coded = codedSteps();
  const steps = new Uint8Array(symbols.length);
  for (let i = 0, register = 0; i < symbols.length; i++) {
    register = ((register << 1) | (symbols[i] & 1)) & (coded.length - 1);
    steps[i] = coded[register] + 4 * (symbols[i] >> 1);
  }
  return steps;
}

const phasors: Float64Array[] = [];

/** The cosine and sine, in turn, of each of `phases` steps. */
export function phasorsOf(phases: number): Float64Array {
  phasors[phases] ??= Float64Array.from({ length: 2 * phases }, (_, i) =>
    (i & 1 ? Math.sin : Math.cos)((2 * Math.PI * (i >> 1)) / phases),
  );
  return phasors[phases];
}
