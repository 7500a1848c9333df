/** A discrete Fourier transform in place. Swapping `re` and `im` gives the inverse, times the size. */
export type Fft = (re: Float64Array, im: Float64Array) => void;

const transforms = /* @__PURE__ */ new Map<number, Fft>();

/** The transform for a size that is a power of two, from 4 up. */
export function fftOfSize(size: number): Fft {
  const fft = transforms.get(size) ?? buildFft(size);
  transforms.set(size, fft);
  return fft;
}

function buildFft(size: number): Fft {
  const cos = Float64Array.from({ length: size / 2 }, (_, i) => Math.cos((2 * Math.PI * i) / size));
  const sin = Float64Array.from({ length: size / 2 }, (_, i) => -Math.sin((2 * Math.PI * i) / size));
  const reversed = new Uint32Array(size);
  for (let i = 1; i < size; i++) reversed[i] = (reversed[i >> 1] >> 1) | (i & 1 ? size >> 1 : 0);
  return (re, im) => {
    reorder(re, im, reversed);
    combineFours(re, im, size);
    for (let half = 4; half < size; half *= 2) combine(re, im, half, cos, sin);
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

/** The first two rounds at once, since they need no multiplication. */
function combineFours(re: Float64Array, im: Float64Array, size: number): void {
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

/** Joins transforms of `half` points in pairs. */
function combine(re: Float64Array, im: Float64Array, half: number, cos: Float64Array, sin: Float64Array): void {
  const size = 2 * cos.length;
  const stride = size / (2 * half);
  for (let k = 0; k < half; k++) {
    const turnRe = cos[k * stride];
    const turnIm = sin[k * stride];
    for (let i = k, j = k + half; i < size; i += 2 * half, j += 2 * half) {
      const oddRe = re[j] * turnRe - im[j] * turnIm;
      const oddIm = re[j] * turnIm + im[j] * turnRe;
      re[j] = re[i] - oddRe;
      im[j] = im[i] - oddIm;
      re[i] += oddRe;
      im[i] += oddIm;
    }
  }
}
