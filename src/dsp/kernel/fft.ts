// Cooley and Tukey's decimation in time, in rounds of radix 4 after a first of radix 4 or 2.
import { concat } from '../../core/bytes.js';
import { growTo, startKernel } from '../../core/wasm.js';
import { WASM } from './fft.generated.js';

/** A discrete Fourier transform in place. Swapping `re` and `im` gives the inverse, times the size. */
export type Fft = (re: Float64Array, im: Float64Array) => void;

/** The tables for one size. */
interface Plan {
  /** Each index with its bits reversed. */
  readonly reversed: Uint32Array;
  /** How many values the first round joins. */
  readonly radix: 2 | 4;
  /** The twiddle factors of each later round. */
  readonly rounds: readonly Float64Array[];
}

function planFor(size: number): Plan {
  const reversed = new Uint32Array(size);
  for (let i = 1; i < size; i++) reversed[i] = (reversed[i >> 1] >> 1) | (i & 1 ? size >> 1 : 0);
  const radix = Math.log2(size) % 2 === 1 ? 2 : 4;
  const rounds: Float64Array[] = [];
  for (let quarter: number = radix; quarter < size; quarter *= 4) rounds.push(twiddles(quarter));
  return { reversed, radix, rounds };
}

/** For each k below `quarter`, the cosine and sine of one, two and three times its angle. Two k lie side by side. */
function twiddles(quarter: number): Float64Array {
  return new Float64Array(6 * quarter).map((_, i) => {
    const k = 2 * Math.floor(i / 12) + (i % 2);
    const angle = (-Math.PI * k * (1 + ((i % 12) >> 2))) / (2 * quarter);
    return i & 2 ? Math.sin(angle) : Math.cos(angle);
  });
}

interface Exports {
  readonly memory: WebAssembly.Memory;
  transform(size: number, radix: number, stride: number, ...addresses: number[]): void;
}

/** Keeps arrays whose size is a power of two from falling on the same lines of the cache. */
const SPACING = 40;

/** The transform with SIMD, if it can run here. Each size has its own memory, with its tables, input and output. */
export function fftInSimd(size: number): Fft | false {
  const wasm = startKernel<Exports>(WASM);
  if (!wasm) return false;
  const { reversed, radix, rounds } = planFor(size);
  const stride = 8 * (size + SPACING);
  const buffer = growTo(wasm.memory, 7 * stride);
  const [inRe, inIm, outRe, outIm] = [0, 1, 2, 3].map((i) => new Float64Array(buffer, i * stride, size));
  new Uint32Array(buffer, 4 * stride).set(reversed);
  new Float64Array(buffer, 5 * stride).set(concat(Float64Array, rounds));
  return (re, im) => {
    inRe.set(re.length > size ? re.subarray(0, size) : re);
    inIm.set(im.length > size ? im.subarray(0, size) : im);
    wasm.transform(size, radix, stride, 0, 2 * stride, 4 * stride, 5 * stride);
    re.set(outRe);
    im.set(outIm);
  };
}

/** The twin of fft.as.ts, for where that cannot run. */
export function fftInScript(size: number): Fft {
  const { reversed, radix, rounds } = planFor(size);
  return (re, im) => {
    reorder(re, im, reversed);
    if (radix === 2) for (const values of [re, im]) combinePairs(values, size);
    else combineFirstFours(re, im, size);
    for (const turns of rounds) combineFours(re, im, size, turns);
  };
}

function reorder(re: Float64Array, im: Float64Array, reversed: Uint32Array): void {
  for (let i = 0; i < reversed.length; i++) {
    const j = reversed[i];
    if (j <= i) continue;
    const heldRe = re[i];
    const heldIm = im[i];
    re[i] = re[j];
    im[i] = im[j];
    re[j] = heldRe;
    im[j] = heldIm;
  }
}

function combinePairs(values: Float64Array, size: number): void {
  for (let i = 0; i < size; i += 2) {
    const odd = values[i + 1];
    values[i + 1] = values[i] - odd;
    values[i] += odd;
  }
}

/** The first round of radix 4 needs no multiplication. */
function combineFirstFours(re: Float64Array, im: Float64Array, size: number): void {
  for (let i = 0; i < size; i += 4) {
    const aRe = re[i] + re[i + 1];
    const aIm = im[i] + im[i + 1];
    const bRe = re[i] - re[i + 1];
    const bIm = im[i] - im[i + 1];
    const cRe = re[i + 2] + re[i + 3];
    const cIm = im[i + 2] + im[i + 3];
    const dRe = re[i + 2] - re[i + 3];
    const dIm = im[i + 2] - im[i + 3];
    re[i] = aRe + cRe;
    im[i] = aIm + cIm;
    re[i + 1] = bRe + dIm;
    im[i + 1] = bIm - dRe;
    re[i + 2] = aRe - cRe;
    im[i + 2] = aIm - cIm;
    re[i + 3] = bRe - dIm;
    im[i + 3] = bIm + dRe;
  }
}

/** Joins transforms in fours. In bit-reversed order, the second of each four is the one that turns twice. */
function combineFours(re: Float64Array, im: Float64Array, size: number, turns: Float64Array): void {
  const quarter = (turns.length / 6) | 0;
  for (let start = 0; start < size; start += 4 * quarter) {
    for (let a = start; a < start + quarter; a++) {
      const k = 6 * (a - start) - 5 * (a & 1);
      const b = a + quarter;
      const c = b + quarter;
      const d = c + quarter;
      let x = re[b];
      let y = im[b];
      let cos = turns[k + 4];
      let sin = turns[k + 6];
      const bRe = x * cos - y * sin;
      const bIm = x * sin + y * cos;
      x = re[c];
      y = im[c];
      cos = turns[k];
      sin = turns[k + 2];
      const cRe = x * cos - y * sin;
      const cIm = x * sin + y * cos;
      x = re[d];
      y = im[d];
      cos = turns[k + 8];
      sin = turns[k + 10];
      const dRe = x * cos - y * sin;
      const dIm = x * sin + y * cos;
      x = re[a];
      y = im[a];
      const sumRe = x + bRe;
      const sumIm = y + bIm;
      const restRe = x - bRe;
      const restIm = y - bIm;
      re[a] = sumRe + (cRe + dRe);
      im[a] = sumIm + (cIm + dIm);
      re[b] = restRe + (cIm - dIm);
      im[b] = restIm - (cRe - dRe);
      re[c] = sumRe - (cRe + dRe);
      im[c] = sumIm - (cIm + dIm);
      re[d] = restRe - (cIm - dIm);
      im[d] = restIm + (cRe - dRe);
    }
  }
}
