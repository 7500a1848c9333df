// Ordered-statistics decoding of a block. A static crash leaves a few unknown bits in each of many bytes, which is more
// than the parity can erase as bytes. But CRC and parity are both linear, so the bits can be solved for.
import { createErrorSolver, type ErrorSolver } from '../../../dsp/demodulation/ordered-statistics.js';
import type { Soft } from '../../../dsp/demodulation/soft.js';
import { type BlockOptions, encodeBlock } from '../../block.js';
import { BLOCK_LAYOUTS } from '../../modes.js';

/** The bits of CRC and parity that are left to expose a wrong word. */
const SPARE_BITS = 24;
const CRC_BITS = 16;

const solvers = /* @__PURE__ */ new Map<string, ErrorSolver>();

/** The best reading of a block, with the likeliest errors that make its CRC and parity right taken out. */
export function solveBlock(soft: Soft, options: BlockOptions): Uint8Array | undefined {
  const { bytes } = soft.bestReading();
  const most = 8 * BLOCK_LAYOUTS[options.modulation].weakParity + CRC_BITS - SPARE_BITS;
  const errors = solverOf(options)(xor(bytes, emptyBlock(options)), soft.errorPatterns?.() ?? [], most);
  return errors && xor(bytes, errors);
}

/** The code is spanned by what each bit of PSN, byte count and data changes in a block. */
function solverOf(options: BlockOptions): ErrorSolver {
  const key = `${options.modulation} ${options.parity}`;
  const known = solvers.get(key);
  if (known) return known;
  const size = BLOCK_LAYOUTS[options.modulation].data;
  const wire = (psn: number, data: Uint8Array): Uint8Array => encodeBlock({ psn, data }, options);
  const [empty, full] = [emptyBlock(options), wire(0, new Uint8Array(size))];
  const generators: Uint8Array[] = [];
  for (let bit = 1; bit < 256; bit *= 2) {
    generators.push(xor(wire(bit, new Uint8Array()), empty));
    if (bit <= size) generators.push(xor(wire(0, new Uint8Array(bit)), empty));
    for (let i = 0; i < size; i++) generators.push(xor(wire(0, new Uint8Array(size).fill(bit, i, i + 1)), full));
  }
  const solver = createErrorSolver(generators);
  solvers.set(key, solver);
  return solver;
}

function emptyBlock(options: BlockOptions): Uint8Array {
  return encodeBlock({ psn: 0, data: new Uint8Array() }, options);
}

function xor(a: Uint8Array, b: Uint8Array): Uint8Array {
  return a.map((byte, i) => byte ^ b[i]);
}
