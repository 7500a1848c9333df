// The Viterbi decoder of ../viterbi.ts in AssemblyScript with 128-bit SIMD, for K = 5 and K = 7. It gives the same
// bits, ties included. All path scores stay in registers, as 16-bit lanes in the order of their states.
//
// It relies on both polynomials tapping the newest and the oldest bit. Then the four branches from states i and
// i + states/2 to states 2i and 2i + 1 have the scores +m, −m, −m and +m, where m = ±first ± second soft value.
// A decision is 1 where the branch from state i won or tied.

/** Memory starts with a table for each term of m: for each soft byte, a row of 64 bytes with a 16-bit lane for each i. */
const SECOND_TERMS = 256 * 64;
/** Scores spread by at most 6 × 512 and drift by at most 256 a step, so this many steps stay within 16 bits. */
const STEPS_PER_RESCALE = 32;
/** The start score of every state but 0: too low ever to win, and high enough never to wrap. */
const UNREACHABLE: i16 = -8192;

/** Fills both tables from the signs of their terms, which are laid out as two rows. */
export function tabulate(signs: usize): void {
  for (let row = 0; row < 512; row++) {
    for (let at = 0; at < 64; at += 16) {
      v128.store(64 * row + at, i16x8.mul(v128.load(signs + 64 * (row >> 8) + at), i16x8.splat(i8(row))));
    }
  }
}

function rowOf(soft: usize): usize {
  return usize(load<u8>(soft)) << 6;
}

/** m for i from 8 × group on, given the rows of the two soft values. */
function branchScores(group: usize, first: usize, second: usize): v128 {
  return i16x8.add(v128.load(first + 16 * group), v128.load(second + 16 * group, SECOND_TERMS));
}

function evenStates(low: v128, high: v128, m: v128): v128 {
  return i16x8.max_s(i16x8.add(low, m), i16x8.sub(high, m));
}

function oddStates(low: v128, high: v128, m: v128): v128 {
  return i16x8.max_s(i16x8.sub(low, m), i16x8.add(high, m));
}

function zipLow(even: v128, odd: v128): v128 {
  return i16x8.shuffle(even, odd, 0, 8, 1, 9, 2, 10, 3, 11);
}

function zipHigh(even: v128, odd: v128): v128 {
  return i16x8.shuffle(even, odd, 4, 12, 5, 13, 6, 14, 7, 15);
}

/** One bit for each lane of two comparisons. */
function toBits(low: v128, high: v128): i32 {
  return i8x16.bitmask(i8x16.narrow_i16x8_s(low, high));
}

/** The forward pass for 16 states. A step's decisions are 16 bits: the even states, and then the odd ones. */
export function forward5(soft: usize, steps: i32, decisions: usize, scores: usize): void {
  let s1 = i16x8.splat(UNREACHABLE);
  let s0 = i16x8.replace_lane(s1, 0, 0);
  for (let step = 0; step < steps; ) {
    for (const end = min(step + STEPS_PER_RESCALE, steps); step < end; step++) {
      const m = branchScores(0, rowOf(soft + 2 * step), rowOf(soft + 2 * step + 1));
      const even = evenStates(s0, s1, m);
      const odd = oddStates(s0, s1, m);
      store<u16>(decisions + 8 * step, toBits(i16x8.eq(even, i16x8.add(s0, m)), i16x8.eq(odd, i16x8.sub(s0, m))));
      s0 = zipLow(even, odd);
      s1 = zipHigh(even, odd);
    }
    const base = i16x8.splat(i16x8.extract_lane_s(s0, 0));
    s0 = i16x8.sub(s0, base);
    s1 = i16x8.sub(s1, base);
  }
  v128.store(scores, s0);
  v128.store(scores, s1, 16);
}

/** The forward pass for 64 states. A step's decisions are 64 bits: the even states, and then the odd ones. */
export function forward7(soft: usize, steps: i32, decisions: usize, scores: usize): void {
  let s7 = i16x8.splat(UNREACHABLE);
  let s6 = s7;
  let s5 = s7;
  let s4 = s7;
  let s3 = s7;
  let s2 = s7;
  let s1 = s7;
  let s0 = i16x8.replace_lane(s7, 0, 0);
  for (let step = 0; step < steps; ) {
    for (const end = min(step + STEPS_PER_RESCALE, steps); step < end; step++) {
      const first = rowOf(soft + 2 * step);
      const second = rowOf(soft + 2 * step + 1);
      const at = decisions + 8 * step;

      const m0 = branchScores(0, first, second);
      const m1 = branchScores(1, first, second);
      const even0 = evenStates(s0, s4, m0);
      const even1 = evenStates(s1, s5, m1);
      store<u16>(at, toBits(i16x8.eq(even0, i16x8.add(s0, m0)), i16x8.eq(even1, i16x8.add(s1, m1))), 0);
      const odd0 = oddStates(s0, s4, m0);
      const odd1 = oddStates(s1, s5, m1);
      store<u16>(at, toBits(i16x8.eq(odd0, i16x8.sub(s0, m0)), i16x8.eq(odd1, i16x8.sub(s1, m1))), 4);

      const m2 = branchScores(2, first, second);
      const m3 = branchScores(3, first, second);
      const even2 = evenStates(s2, s6, m2);
      const even3 = evenStates(s3, s7, m3);
      store<u16>(at, toBits(i16x8.eq(even2, i16x8.add(s2, m2)), i16x8.eq(even3, i16x8.add(s3, m3))), 2);
      const odd2 = oddStates(s2, s6, m2);
      const odd3 = oddStates(s3, s7, m3);
      store<u16>(at, toBits(i16x8.eq(odd2, i16x8.sub(s2, m2)), i16x8.eq(odd3, i16x8.sub(s3, m3))), 6);

      s0 = zipLow(even0, odd0);
      s1 = zipHigh(even0, odd0);
      s2 = zipLow(even1, odd1);
      s3 = zipHigh(even1, odd1);
      s4 = zipLow(even2, odd2);
      s5 = zipHigh(even2, odd2);
      s6 = zipLow(even3, odd3);
      s7 = zipHigh(even3, odd3);
    }
    const base = i16x8.splat(i16x8.extract_lane_s(s0, 0));
    s0 = i16x8.sub(s0, base);
    s1 = i16x8.sub(s1, base);
    s2 = i16x8.sub(s2, base);
    s3 = i16x8.sub(s3, base);
    s4 = i16x8.sub(s4, base);
    s5 = i16x8.sub(s5, base);
    s6 = i16x8.sub(s6, base);
    s7 = i16x8.sub(s7, base);
  }
  v128.store(scores, s0);
  v128.store(scores, s1, 16);
  v128.store(scores, s2, 32);
  v128.store(scores, s3, 48);
  v128.store(scores, s4, 64);
  v128.store(scores, s5, 80);
  v128.store(scores, s6, 96);
  v128.store(scores, s7, 112);
}

/** The state with the highest score, the lowest if several tie. */
export function bestState(scores: usize, states: i32): i32 {
  let best = 0;
  for (let state = 1; state < states; state++) {
    if (load<i16>(scores + 2 * state) > load<i16>(scores + 2 * best)) best = state;
  }
  return best;
}

/** Follows the decisions back from a state, and writes one data bit a byte. */
export function traceBack(decisions: usize, steps: i32, constraint: i32, state: i32, bits: usize): void {
  // A state's place among the decisions is its number with bit 0, the data bit, moved to the top.
  const top = constraint - 2;
  const rest = (1 << top) - 1;
  let place = ((state & 1) << top) | (state >> 1);
  for (let step = steps - 1; step >= 0; step--) {
    store<u8>(bits + step, place >> top);
    const oldest = i32(~load<u64>(decisions + 8 * step) >> u64(place)) & 1;
    place = ((place & 1) << top) | ((place & rest) >> 1) | (oldest << (top - 1));
  }
}

/** Sixteen outputs of one polynomial, as −1 for a one. */
function encode(bits: usize, polynomial: i32): v128 {
  let sum = i8x16.splat(0);
  for (let taps = polynomial; taps !== 0; taps &= taps - 1) sum = v128.xor(sum, v128.load(bits - ctz(taps)));
  return i8x16.neg(sum);
}

function disagreements(coded: v128, soft: v128): i32 {
  const zero = i8x16.splat(0);
  return popcnt(i8x16.bitmask(v128.bitselect(soft, i8x16.gt_s(soft, zero), coded)));
}

/** Counts the soft values whose sign was overruled. Zeros must precede the bits, and follow the soft values. */
export function countDisagreements(soft: usize, steps: i32, bits: usize, first: i32, second: i32): i32 {
  let count = 0;
  for (let step = 0; step < steps; step += 16) {
    const a = encode(bits + step, first);
    const b = encode(bits + step, second);
    const low = i8x16.shuffle(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
    const high = i8x16.shuffle(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
    count += disagreements(low, v128.load(soft + 2 * step)) + disagreements(high, v128.load(soft + 2 * step, 16));
  }
  return count;
}

/** Packs bits in place, eight to a byte and most significant first. Zeros must follow the last one. */
export function pack(bits: usize, count: i32): void {
  for (let at = 0; at < count; at += 16) {
    const signs = i8x16.neg(v128.load(bits + at));
    const reversed = i8x16.shuffle(signs, signs, 7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8);
    store<u16>(bits + (at >> 3), i8x16.bitmask(reversed));
  }
}
