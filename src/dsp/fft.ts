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
  for (let quarter = odd ? 2 : 4; quarter < size; quarter *= 4) rounds.push(twiddles(quarter));
  return (re, im) => {
    if (!(re?.length >= size && im?.length >= size))
      refuse('the length of re and im', `${size}`, Math.min(re?.length, im?.length));
    reorder(re, im, reversed);
    if (odd) for (const values of [re, im]) combinePairs(values, size);
    else combineFirstFours(re, im, size);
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
    for (let a = start, k = 0; k < turns.length; a++, k += 6) {
      const b = a + quarter;
      const c = b + quarter;
      const d = c + quarter;
      let x = re[b];
      let y = im[b];
      let cos = turns[k + 2];
      let sin = turns[k + 3];
      const bRe = x * cos - y * sin;
      const bIm = x * sin + y * cos;
      x = re[c];
      y = im[c];
      cos = turns[k];
      sin = turns[k + 1];
      const cRe = x * cos - y * sin;
      const cIm = x * sin + y * cos;
      x = re[d];
      y = im[d];
      cos = turns[k + 4];
      sin = turns[k + 5];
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
