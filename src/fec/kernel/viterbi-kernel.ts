import type { Bytes } from '../../core/arrays.js';
import { copyBytes } from '../../core/bytes.js';
import { lazy } from '../../core/lazy.js';
import { ok, type Success } from '../../core/result.js';
import { growTo, startKernel } from '../../core/wasm.js';
import type { Trellis } from '../trellis.js';
import { WASM } from './viterbi.generated.js';

/** The exports of viterbi.as.ts. Arrays are given by their addresses in `memory`. */
interface Exports {
  readonly memory: WebAssembly.Memory;
  tabulate(signs: number): void;
  forward5(soft: number, steps: number, decisions: number, scores: number): void;
  forward7(soft: number, steps: number, decisions: number, scores: number): void;
  bestState(scores: number, states: number): number;
  traceBack(decisions: number, steps: number, constraint: number, state: number, bits: number): void;
  pack(bits: number, count: number): void;
  countDisagreements(soft: number, steps: number, bits: number, first: number, second: number): number;
}

/** Gives the data bits one in each byte or, if `packed`, eight. */
type Decoder = (soft: Int8Array, packed?: boolean) => Success<Bytes>;

/** The kernel's memory: its tables, signs, final scores, 16 zeros, and then the block's bits, soft values and decisions. */
const SIGNS = 32768;
const SCORES = SIGNS + 128;
const BITS = SCORES + 128 + 16;

class Kernel {
  private readonly wasm: Exports;
  private bytes: Uint8Array;
  private tablesFor?: Trellis;

  constructor(wasm: Exports) {
    this.wasm = wasm;
    this.bytes = new Uint8Array(this.wasm.memory.buffer);
  }

  decode(trellis: Trellis, values: Int8Array, packed: boolean): Success<Bytes> {
    const { wasm } = this;
    const { constraint, polynomials, states, tail } = trellis;
    const steps = values.length >> 1;
    const padded = (steps + 15) & ~15;
    const soft = BITS + padded;
    const decisions = soft + 2 * padded;
    const bytes = this.reserve(decisions + 8 * steps);
    if (this.tablesFor !== trellis) this.buildTables(trellis);
    bytes.set(values, soft);
    for (let at = soft + values.length; at < decisions; at++) bytes[at] = 0;

    if (constraint === 5) wasm.forward5(soft, steps, decisions, SCORES);
    else wasm.forward7(soft, steps, decisions, SCORES);
    wasm.traceBack(decisions, steps, constraint, tail > 0 ? 0 : wasm.bestState(SCORES, states), BITS);
    const corrected = wasm.countDisagreements(soft, steps, BITS, polynomials[0], polynomials[1]);
    const count = steps - tail;
    if (!packed) return ok(copyBytes(bytes, BITS, BITS + count), corrected);
    for (let at = BITS + count; at < soft; at++) bytes[at] = 0;
    wasm.pack(BITS, count);
    return ok(copyBytes(bytes, BITS, BITS + ((count + 7) >> 3)), corrected);
  }

  private reserve(size: number): Uint8Array {
    if (size > this.bytes.length) this.bytes = new Uint8Array(growTo(this.wasm.memory, size));
    return this.bytes;
  }

  /** The signs are the coded bits of the branch from state i to state 2i, as ±1. */
  private buildTables(trellis: Trellis): void {
    const view = new DataView(this.bytes.buffer);
    for (let i = 0; i < trellis.states / 2; i++) {
      view.setInt16(SIGNS + 2 * i, trellis.outputs[2 * i] & 0b10 ? 1 : -1, true);
      view.setInt16(SIGNS + 64 + 2 * i, trellis.outputs[2 * i] & 0b01 ? 1 : -1, true);
    }
    this.wasm.tabulate(SIGNS);
    this.tablesFor = trellis;
  }
}

const kernel = /* @__PURE__ */ lazy((): Kernel | false => {
  const wasm = startKernel<Exports>(WASM);
  return wasm && new Kernel(wasm);
});

/** The SIMD decoder for a code, if it serves that code and can run here. It starts on the first call. */
export function kernelFor(trellis: Trellis): Decoder | undefined {
  const { constraint, polynomials, states } = trellis;
  const bothEnds = states | 1;
  if ((constraint !== 5 && constraint !== 7) || (polynomials[0] & polynomials[1] & bothEnds) !== bothEnds)
    return undefined;
  const running = kernel();
  return running ? (soft, packed = false) => running.decode(trellis, soft, packed) : undefined;
}
