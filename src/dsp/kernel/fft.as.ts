// The rounds of ./fft.ts in AssemblyScript with 128-bit SIMD. It adds in the same order, and so gives the same bits.
// Arguments of the type `usize` are addresses, and each imaginary part lies `stride` bytes after its real part.

/** Takes the input in bit-reversed order, and joins its values in pairs. */
function combinePairs(size: i32, input: usize, output: usize, reversed: usize): void {
  for (let i = 0; i < size; i += 2, output += 16) {
    const at = input + 8 * load<u32>(reversed + 4 * i);
    const even = load<f64>(at);
    const odd = load<f64>(at + 4 * size);
    store<f64>(output, even + odd);
    store<f64>(output, even - odd, 8);
  }
}

/** The same in fours, which needs no multiplication. */
function combineFirstFours(size: i32, stride: i32, input: usize, output: usize, reversed: usize): void {
  for (let i = 0; i < size; i += 4, output += 32) {
    const re = input + 8 * load<u32>(reversed + 4 * i);
    const im = re + stride;
    const aRe = load<f64>(re) + load<f64>(re + 4 * size);
    const aIm = load<f64>(im) + load<f64>(im + 4 * size);
    const bRe = load<f64>(re) - load<f64>(re + 4 * size);
    const bIm = load<f64>(im) - load<f64>(im + 4 * size);
    const cRe = load<f64>(re + 2 * size) + load<f64>(re + 6 * size);
    const cIm = load<f64>(im + 2 * size) + load<f64>(im + 6 * size);
    const dRe = load<f64>(re + 2 * size) - load<f64>(re + 6 * size);
    const dIm = load<f64>(im + 2 * size) - load<f64>(im + 6 * size);
    store<f64>(output, aRe + cRe);
    store<f64>(output, bRe + dIm, 8);
    store<f64>(output, aRe - cRe, 16);
    store<f64>(output, bRe - dIm, 24);
    store<f64>(output + stride, aIm + cIm);
    store<f64>(output + stride, bIm - dRe, 8);
    store<f64>(output + stride, aIm - cIm, 16);
    store<f64>(output + stride, bIm + dRe, 24);
  }
}

/** The real part of two values, each times its twiddle factor. */
function turnedRe(at: usize, stride: i32, turn: usize): v128 {
  return f64x2.sub(f64x2.mul(v128.load(at), v128.load(turn)), f64x2.mul(v128.load(at + stride), v128.load(turn, 16)));
}

function turnedIm(at: usize, stride: i32, turn: usize): v128 {
  return f64x2.add(f64x2.mul(v128.load(at), v128.load(turn, 16)), f64x2.mul(v128.load(at + stride), v128.load(turn)));
}

/** Joins transforms of `quarter` values in fours, two values at a time. */
function combineFours(size: i32, stride: i32, quarter: i32, values: usize, turns: usize): void {
  const step = 8 * quarter;
  for (let start = values; start < values + 8 * size; start += 4 * step) {
    for (let a = start, turn = turns; a < start + step; a += 16, turn += 96) {
      const b = a + step;
      const c = b + step;
      const d = c + step;
      const bRe = turnedRe(b, stride, turn + 32);
      const bIm = turnedIm(b, stride, turn + 32);
      const cRe = turnedRe(c, stride, turn);
      const cIm = turnedIm(c, stride, turn);
      const dRe = turnedRe(d, stride, turn + 64);
      const dIm = turnedIm(d, stride, turn + 64);
      const sumRe = f64x2.add(v128.load(a), bRe);
      const sumIm = f64x2.add(v128.load(a + stride), bIm);
      const restRe = f64x2.sub(v128.load(a), bRe);
      const restIm = f64x2.sub(v128.load(a + stride), bIm);
      v128.store(a, f64x2.add(sumRe, f64x2.add(cRe, dRe)));
      v128.store(a + stride, f64x2.add(sumIm, f64x2.add(cIm, dIm)));
      v128.store(b, f64x2.add(restRe, f64x2.sub(cIm, dIm)));
      v128.store(b + stride, f64x2.sub(restIm, f64x2.sub(cRe, dRe)));
      v128.store(c, f64x2.sub(sumRe, f64x2.add(cRe, dRe)));
      v128.store(c + stride, f64x2.sub(sumIm, f64x2.add(cIm, dIm)));
      v128.store(d, f64x2.sub(restRe, f64x2.sub(cIm, dIm)));
      v128.store(d + stride, f64x2.add(restIm, f64x2.sub(cRe, dRe)));
    }
  }
}

/** `turns` has the twiddle factors of one round after another. */
export function transform(
  size: i32,
  radix: i32,
  stride: i32,
  input: usize,
  output: usize,
  reversed: usize,
  turns: usize,
): void {
  if (radix === 4) combineFirstFours(size, stride, input, output, reversed);
  else for (let part = 0; part <= stride; part += stride) combinePairs(size, input + part, output + part, reversed);
  for (let quarter = radix; quarter < size; turns += 48 * quarter, quarter *= 4) {
    combineFours(size, stride, quarter, output, turns);
  }
}
