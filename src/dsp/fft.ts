import { checkInteger, refuse } from '../core/check.js';

/** A discrete Fourier transform in place. Swapping `re` and `im` gives the inverse, times the size. */
export type Fft = (re: Float64Array, im: Float64Array) => void;

const transforms = /* @__PURE__ */ new Map<number, Fft>();

/** The transform for a size that is a power of two, from 4 to 2²⁴. */
export function fftOfSize(size: number): Fft {
  const fft = transforms.get(size) ?? buildFft(size);
  transforms.set(size, fft);
  return fft;
}

/** Cooley and Tukey's decimation in time, in rounds of radix 4 after a first of radix 4 or 2. */
function buildFft(size: number): Fft {
  if (checkInteger('size', size, 4, 2 ** 24) & (size - 1)) refuse('size', 'a power of two', size);
  const reversed = new Uint32Array(size);
  for (let i = 1; i < size; i++) reversed[i] = (reversed[i >> 1] >> 1) | (i & 1 ? size >> 1 : 0);
  const odd = Math.log2(size) % 2 === 1;
  const rounds: Float64Array[] = [];
  for (let quarter = odd ? 2 : 1; quarter < size; quarter *= 4) rounds.push(twiddles(quarter));
  return (re, im) => {
    if (!(re?.length >= size && im?.length >= size))
      refuse('the length of re and im', `${size}`, Math.min(re?.length, im?.length));
    reorder(re, im, reversed);
    if (odd) for (const values of [re, im]) combinePairs(values, size);
    for (const turns of rounds) combineFours(re, im, size, turns);
  };
}

/** For each k below `quarter`, the cosine and sine of one, two and three times its angle. */
function twiddles(quarter: number): Float64Array {
  return new Float64Array(6 * quarter).map((_, i) => {
    const angle = (-Math.PI * Math.floor(i / 6) * (1 + ((i % 6) >> 1))) / (2 * quarter);
    return i % 2 ? Math.sin(angle) : Math.cos(angle);
  });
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

/** Joins transforms in fours. In bit-reversed order, the second of each four is the one that turns twice. */
function combineFours(re: Float64Array, im: Float64Array, size: number, turns: Float64Array): void {
  const quarter = (turns.length / 6) | 0;
  for (let start = 0; start < size; start += 4 * quarter) {
    for (let a = start, k = 0; k < turns.length; a++, k += 6) {
      const b = a + quarter;
      const c = b + quarter;
      const d = c + quarter;
      const bRe = re[b] * turns[k + 2] - im[b] * turns[k + 3];
      const bIm = re[b] * turns[k + 3] + im[b] * turns[k + 2];
      const cRe = re[c] * turns[k] - im[c] * turns[k + 1];
      const cIm = re[c] * turns[k + 1] + im[c] * turns[k];
      const dRe = re[d] * turns[k + 4] - im[d] * turns[k + 5];
      const dIm = re[d] * turns[k + 5] + im[d] * turns[k + 4];
      const sumRe = re[a] + bRe;
      const sumIm = im[a] + bIm;
      const restRe = re[a] - bRe;
      const restIm = im[a] - bIm;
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
