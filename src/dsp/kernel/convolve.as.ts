// The loop of ./convolve.ts in AssemblyScript with 128-bit SIMD. It adds in the same order, and so gives the same bits.

/** The sum of `width` products, a multiple of 8. Two vectors of sums keep the processor from waiting on one. */
function dot(taps: usize, values: usize, width: i32): f32 {
  let low = f32x4.splat(0);
  let high = f32x4.splat(0);
  for (const end = taps + 4 * width; taps < end; taps += 32, values += 32) {
    low = f32x4.add(low, f32x4.mul(v128.load(taps), v128.load(values)));
    high = f32x4.add(high, f32x4.mul(v128.load(taps, 16), v128.load(values, 16)));
  }
  return total(low, high);
}

/** Stores the same for two rows of taps, and reads the values only once. */
function dotTwice(taps: usize, values: usize, width: i32, output: usize): void {
  let low = f32x4.splat(0);
  let high = f32x4.splat(0);
  let nextLow = f32x4.splat(0);
  let nextHigh = f32x4.splat(0);
  const end = taps + 4 * width;
  for (let next = end; taps < end; taps += 32, next += 32, values += 32) {
    const first = v128.load(values);
    const second = v128.load(values, 16);
    low = f32x4.add(low, f32x4.mul(v128.load(taps), first));
    high = f32x4.add(high, f32x4.mul(v128.load(taps, 16), second));
    nextLow = f32x4.add(nextLow, f32x4.mul(v128.load(next), first));
    nextHigh = f32x4.add(nextHigh, f32x4.mul(v128.load(next, 16), second));
  }
  store<f32>(output, total(low, high));
  store<f32>(output, total(nextLow, nextHigh), 4);
}

function total(low: v128, high: v128): f32 {
  const four = f32x4.add(low, high);
  const two = f32x4.add(four, f32x4.shuffle(four, four, 2, 3, 0, 1));
  return f32x4.extract_lane(two, 0) + f32x4.extract_lane(two, 1);
}

/** `taps`, `input` and `output` are addresses. The other arguments are the fields of `Taps` and `Span`. */
export function convolve(
  taps: usize,
  width: i32,
  phases: f64,
  inputs: i32,
  outputs: i32,
  input: usize,
  output: usize,
  first: f64,
  count: i32,
  from: f64,
  to: f64,
): void {
  const origin = Math.floor((first * from) / to);
  for (let i = 0; i < count; i++, output += 4 * outputs) {
    const time = ((first + f64(i)) * from) / to;
    const whole = Math.floor(time);
    const row = taps + 4 * width * outputs * i32((time - whole) * phases + 0.5);
    const values = input + 4 * inputs * i32(whole - origin);
    if (outputs === 2) dotTwice(row, values, width, output);
    else store<f32>(output, dot(row, values, width));
  }
}
