import { checkInteger, refuse } from '../core/check.js';
import { type Fft, fftInScript, fftInSimd } from './kernel/fft.js';

export type { Fft };

/** The kernel keeps 56 bytes for each value, so larger sizes are left to its twin. */
const LARGEST_IN_SIMD = 2 ** 16;

const transforms = /* @__PURE__ */ new Map<number, Fft>();

/** The transform for a size that is a power of two, from 4 to 2²⁴. */
export function fftOfSize(size: number): Fft {
  const fft = transforms.get(size) ?? buildFft(size);
  transforms.set(size, fft);
  return fft;
}

function buildFft(size: number): Fft {
  if (checkInteger('size', size, 4, 2 ** 24) & (size - 1)) refuse('size', 'a power of two', size);
  const transform = (size <= LARGEST_IN_SIMD && fftInSimd(size)) || fftInScript(size);
  return (re, im) => {
    if (!(re?.length >= size && im?.length >= size))
      refuse('the length of re and im', `${size}`, Math.min(re?.length, im?.length));
    transform(re, im);
  };
}
