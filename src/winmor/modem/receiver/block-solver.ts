// Ordered-statistics decoding of a block. A static crash leaves a few unknown bits in each of many bytes, which is more
// than the parity can erase as bytes. But CRC and parity are both linear, so the bits can be solved for.
import { createErrorSolver, type ErrorSolver } from '../../../dsp/demodulation/ordered-statistics.js';
import type { Soft } from '../../../dsp/demodulation/soft.js';
import { type BlockOptions, encodeBlock, type Parity } from '../../block.js';
import { BLOCK_LAYOUTS, type Modulation } from '../../modes.js';

/** The bits of CRC and parity that are left to expose a wrong word. */
const SPARE_BITS = 24;
const CRC_BITS = 16;
/** Below this, the symbols that nothing hit are too much in doubt themselves. */
const LEAST_SNR = 2;

const solvers = /* @__PURE__ */ new Map<string, ErrorSolver>();
const solved = /* @__PURE__ */ new WeakMap<Soft, { parity?: Parity; word?: Uint8Array }>();

/** The modulation and the form of a block. */
type Form = Omit<BlockOptions, 'sessionId'>;

/** A reading of a block that interference hit, without the likeliest errors that explain its CRC and parity. */
export function solveBlock(soft: Soft, form: Form): Uint8Array | undefined {
  if (!soft.isHit || !soft.doubts || soft.isFeeble || soft.signal < LEAST_SNR * soft.noise) return undefined;
  const earlier = solved.get(soft);
  // Only the first form that is asked for is tried, which bounds the time that a frame can take.
  if (earlier) return earlier.parity === form.parity ? earlier.word : undefined;
  const { bytes, patterns } = soft.doubts();
  const checkBits = 8 * BLOCK_LAYOUTS[form.modulation].weakParity + CRC_BITS;
  const solution = solverOf(form)(bytes, patterns);
  const word = solution && solution.bits <= checkBits - SPARE_BITS ? solution.word : undefined;
  solved.set(soft, { parity: form.parity, word });
  return word;
}

/** Builds a modulation's tables ahead of need. */
export function prepareSolvers(modulation: Modulation): void {
  for (const parity of ['weak', 'strong'] as const) solverOf({ modulation, parity });
}

/** The code is spanned by what each bit of session ID, PSN, byte count and data changes in a block. */
function solverOf(form: Form): ErrorSolver {
  const key = `${form.modulation} ${form.parity}`;
  const known = solvers.get(key);
  if (known) return known;
  const size = BLOCK_LAYOUTS[form.modulation].data;
  const [empty, full] = [0, size].map((count) => wireOf(form, 0, 0, new Uint8Array(count)));
  const generators: Uint8Array[] = [];
  for (let bit = 1; bit < 256; bit *= 2) {
    const headers = [wireOf(form, bit << 8, 0), wireOf(form, bit, 0), wireOf(form, 0, bit)];
    if (bit <= size) headers.push(wireOf(form, 0, 0, new Uint8Array(bit)));
    generators.push(...headers.map((wire) => xor(wire, empty)));
    for (let i = 0; i < size; i++)
      generators.push(xor(wireOf(form, 0, 0, new Uint8Array(size).fill(bit, i, i + 1)), full));
  }
  const solver = createErrorSolver(empty, generators);
  solvers.set(key, solver);
  return solver;
}

function wireOf(form: Form, sessionId: number, psn: number, data = new Uint8Array()): Uint8Array {
  return encodeBlock({ psn, data }, { ...form, sessionId });
}

function xor(a: Uint8Array, b: Uint8Array): Uint8Array {
  return a.map((byte, i) => byte ^ b[i]);
}
