// Maximum-likelihood tuning and timing for a leader and a header whose symbols are known, by a grid search.
import { vertex } from '../../../dsp/demodulation/two-tone.js';
import { LEADER, ROW } from './tones.js';

/** The search for the tuning and the timing: up to 3 Hz and an eighth of a symbol each way. */
const SPIN_STEP = 0.075;
const SPINS = 5;
const TILT_STEP = 0.2;
const TILTS = 4;

/** For each tone, the sum of its outputs times the amplitudes that were sent, turned back by `spin` a symbol. */
export function toneSums(tones: Float64Array, length: number, dibits: readonly number[], spin: number): Float64Array {
  const sums = new Float64Array(ROW);
  const [stepRe, stepIm] = [Math.cos(spin), -Math.sin(spin)];
  let cos = Math.cos(spin * (LEADER - length));
  let sin = -Math.sin(spin * (LEADER - length));
  for (let symbol = LEADER - length; symbol < LEADER + dibits.length; symbol++) {
    const inHeader = symbol >= LEADER;
    let weight = inHeader ? 1 : symbol === LEADER - 1 ? -0.5 : 0.5;
    for (let i = inHeader ? 2 * dibits[symbol - LEADER] : 2, last = inHeader ? i : 4; i <= last; i += 2) {
      const at = ROW * symbol + i;
      sums[i] += weight * (tones[at] * cos - tones[at + 1] * sin);
      sums[i + 1] += weight * (tones[at] * sin + tones[at + 1] * cos);
      weight = -weight;
    }
    const next = cos * stepRe - sin * stepIm;
    sin = cos * stepIm + sin * stepRe;
    cos = next;
  }
  return sums;
}

/** The sum of the four, turned back by `tilt` a tone. */
export function joined(sums: Float64Array, cos = 1, sin = 0): [re: number, im: number] {
  let re = sums[6];
  let im = sums[7];
  for (let i = 4; i >= 0; i -= 2) {
    const next = re * cos + im * sin + sums[i];
    im = im * cos - re * sin + sums[i + 1];
    re = next;
  }
  return [re, im];
}

export const squared = (value: readonly number[]): number => value[0] * value[0] + value[1] * value[1];

/** Leader and header are let differ in phase, against the waveform, only if that explains this much more. */
const APART = 1.08;

/** The errors of tuning and timing with which the symbols add up best. */
export function align(tones: Float64Array, length: number, dibits: readonly number[]): [spin: number, tilt: number] {
  const width = 2 * TILTS + 1;
  const powers = new Float64Array((2 * SPINS + 1) * width);
  const turns = Array.from({ length: width }, (_, i) => (i - TILTS) * TILT_STEP).map((a) => [Math.cos(a), Math.sin(a)]);
  let top = 0;
  for (let row = -SPINS, at = 0; row <= SPINS; row++) {
    const inLeader = toneSums(tones, length, [], row * SPIN_STEP);
    const inHeader = toneSums(tones, 0, dibits, row * SPIN_STEP);
    for (let column = 0; column < width; column++, at++) {
      const leader = joined(inLeader, turns[column][0], turns[column][1]);
      const header = joined(inHeader, turns[column][0], turns[column][1]);
      const [a, b] = [squared(leader), squared(header)];
      const together = a + b + 2 * (leader[0] * header[0] + leader[1] * header[1]);
      powers[at] = Math.max(together, (a + b + 2 * Math.sqrt(a * b)) / APART);
      if (powers[at] > powers[top]) top = at;
    }
  }
  const refine = (step: number, reach: number, stride: number): number =>
    step + (Math.abs(step) < reach ? vertex(powers[top - stride], powers[top], powers[top + stride]) : 0);
  return [
    SPIN_STEP * refine(Math.floor(top / width) - SPINS, SPINS, width),
    TILT_STEP * refine((top % width) - TILTS, TILTS, 1),
  ];
}
