// The inner loop of every FIR filter: a polyphase filter bank, which also resamples and, with complex taps, mixes.
import type { Samples } from '../../core/arrays.js';
import { lazy } from '../../core/lazy.js';
import { growTo, startKernel } from '../../core/wasm.js';
import { WASM } from './convolve.generated.js';

/** The length of a row of taps is a multiple of this. */
export const LANES = 8;

/** A filter bank. It must not change once it has been used. */
export interface Taps {
  /** For each of `phases + 1` times from one input sample to the next, a row of `width` for each part of the output. */
  readonly values: Float32Array;
  readonly width: number;
  readonly phases: number;
  /** The values in one sample of the input and of the output: 1, or 2 for I and Q. */
  readonly inputs: number;
  readonly outputs: number;
}

/** `count` outputs from number `first` on. Output n lies at the time `n × from / to`, in samples of the input. */
export interface Span {
  readonly first: number;
  readonly count: number;
  readonly from: number;
  readonly to: number;
}

/** Multiplies the rows for each output's time with the input there. `input` starts with the first output's values. */
export type Convolve = (taps: Taps, input: Float32Array, span: Span) => Samples;

/** The twin of convolve.as.ts, for where that cannot run. */
export const convolveInScript: Convolve = ({ values, width, phases, inputs, outputs }, input, span) => {
  const { first, count, from, to } = span;
  const { fround } = Math;
  const output = new Float32Array(count * outputs);
  const sums = new Float32Array(LANES);
  const origin = Math.floor((first * from) / to);
  for (let i = 0; i < count; i++) {
    const time = ((first + i) * from) / to;
    const whole = Math.floor(time);
    const row = Math.floor((time - whole) * phases + 0.5) * outputs;
    const at = (inputs * (whole - origin)) | 0;
    for (let part = 0; part < outputs; part++) {
      const tap = (width * (row + part)) | 0;
      for (let lane = 0; lane < LANES; lane++) {
        let sum = 0;
        for (let k = lane; k < width; k += LANES) sum = fround(sum + fround(values[tap + k] * input[at + k]));
        sums[lane] = sum;
      }
      for (let half = LANES / 2; half > 0; half >>= 1) for (let k = 0; k < half; k++) sums[k] += sums[k + half];
      output[i * outputs + part] = sums[0];
    }
  }
  return output;
};

interface Exports {
  readonly memory: WebAssembly.Memory;
  convolve(...addressesAndFields: number[]): void;
}

/** The SIMD loop, if it can run here. Its memory holds the taps, the input and the output, in that order. */
export const convolveInSimd = /* @__PURE__ */ lazy((): Convolve | false => {
  const wasm = startKernel<Exports>(WASM);
  if (!wasm) return false;
  let memory = new Float32Array(wasm.memory.buffer);
  let loaded: Float32Array | undefined;
  return ({ values, width, phases, inputs, outputs }, input, { first, count, from, to }) => {
    const output = values.length + input.length;
    const end = output + count * outputs;
    if (end > memory.length) memory = new Float32Array(growTo(wasm.memory, 4 * end));
    if (loaded !== values) memory.set(values);
    loaded = values;
    memory.set(input, values.length);
    wasm.convolve(0, width, phases, inputs, outputs, 4 * values.length, 4 * output, first, count, from, to);
    return memory.slice(output, end);
  };
});

export const convolve: Convolve = (taps, input, span) => (convolveInSimd() || convolveInScript)(taps, input, span);
