// Fits a leader and a header to the tones heard, by a generalized likelihood ratio test: the gain, tuning, timing,
// leader length and header that explain the most energy, against noise of unknown power.
import { NOISE_FLOOR } from '../../../dsp/demodulation/soft.js';
import { vertex } from '../../../dsp/demodulation/two-tone.js';
import { HEADER_SYMBOLS, LEADER_SYMBOLS } from '../../modes.js';
import { headerDibits } from '../waveform.js';
import { bestHeader } from './header-code.js';
import { leaderGain, powerOf, ROW, totalPower, turnTones } from './tones.js';

/** The leader symbols that are fitted. More would gain little, and would need a steadier channel. */
export const LEADER = LEADER_SYMBOLS.usual;
const END = LEADER + HEADER_SYMBOLS;

/** How well the tones of {@link LEADER} symbols and a header fit. */
export interface Fit {
  /** The energy explained. Of two fits that overlap, the one with more is the frame. */
  readonly energy: number;
  /** The log-likelihood ratio against noise. */
  readonly score: number;
  /** Whether leader and header are each what they should be, which other signals that score well are not. */
  readonly isTypical: boolean;
  /** What is left of the errors of tuning and timing; see `turnTones`. */
  readonly spin: number;
  readonly tilt: number;
  /** With those errors taken off. */
  readonly tones: Float64Array;
  /** For each header symbol, the log-likelihoods of its four tones. */
  readonly logs: Float64Array;
  /** The energy of a header symbol, and the density of the noise and distortion. */
  readonly signal: number;
  readonly noise: number;
  /** The density of the noise beside the leader's two tones, which no filter or echo adds to. */
  readonly quietNoise: number;
}

/** The length of leader that explains the most energy, and that energy. */
function fitLeader(tones: Float64Array): { length: number; energy: number } {
  let best = { length: LEADER_SYMBOLS.least as number, energy: 0 };
  let re = -leaderGain(tones, LEADER - 1, 0);
  let im = -leaderGain(tones, LEADER - 1, 1);
  for (let length = 2; length <= LEADER; length++) {
    re += leaderGain(tones, LEADER - length, 0);
    im += leaderGain(tones, LEADER - length, 1);
    const energy = (re * re + im * im) / (2 * length);
    if (length >= LEADER_SYMBOLS.least && energy > best.energy) best = { length, energy };
  }
  return best;
}

function headerPowers(tones: Float64Array): Float64Array {
  const powers = new Float64Array(4 * HEADER_SYMBOLS);
  for (let i = 0; i < powers.length; i++) powers[i] = powerOf(tones, LEADER + (i >> 2), i & 3);
  return powers;
}

/** A quick, non-coherent measure of the energy that a fit would explain. It is 0 where no sync symbol shows. */
export function roughEnergy(tones: Float64Array): number {
  const { length, energy } = fitLeader(tones);
  let unbroken = 0;
  for (let part = 0; part < 2; part++) {
    let sum = 0;
    for (let symbol = LEADER - length; symbol < LEADER + 2; symbol++) sum += leaderGain(tones, symbol, part);
    unbroken += (sum * sum) / (2 * (length + 2));
  }
  return unbroken > 1.15 * energy ? 0 : energy + bestHeader(headerPowers(tones)).sum;
}

/** The search for the tuning and the timing: up to 3 Hz and an eighth of a symbol each way. */
const SPIN_STEP = 0.075;
const SPINS = 5;
const TILT_STEP = 0.2;
const TILTS = 4;

/** For each tone, the sum of its outputs times the amplitudes that were sent, turned back by `spin` a symbol. */
function toneSums(tones: Float64Array, length: number, dibits: readonly number[], spin: number): Float64Array {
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
function joined(sums: Float64Array, cos: number, sin: number): [re: number, im: number] {
  let re = sums[6];
  let im = sums[7];
  for (let i = 4; i >= 0; i -= 2) {
    const next = re * cos + im * sin + sums[i];
    im = im * cos - re * sin + sums[i + 1];
    re = next;
  }
  return [re, im];
}

const squared = (value: readonly number[]): number => value[0] * value[0] + value[1] * value[1];

/** Leader and header are let differ in phase, against the waveform, only if that explains this much more. */
const APART = 1.08;

/** The errors of tuning and timing with which the symbols add up best. */
function align(tones: Float64Array, length: number, dibits: readonly number[]): [spin: number, tilt: number] {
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

/** What choosing the phase of each header symbol freely explains by chance, in units of the noise. */
const FREE_PHASES = 2 * HEADER_SYMBOLS;

/** Decides the header without its phase, and then twice over aligns the symbols and decides again. */
export function fitHeader(heard: Float64Array): Fit {
  let tones = heard;
  let logs = headerPowers(heard);
  let [spin, tilt, noise, chosen] = [0, 0, 0, 0];
  let { length } = fitLeader(heard);
  let dibits: number[] = [];
  for (let round = 0, before = -1; round < 2; round++) {
    const { type, mixed } = bestHeader(logs);
    if (256 * type + mixed === before) break;
    before = 256 * type + mixed;
    dibits = headerDibits(type, mixed);
    [spin, tilt] = align(heard, length, dibits);
    tones = turnTones(heard, spin, tilt);
    const leader = fitLeader(tones);
    length = leader.length;
    chosen = dibits.reduce((sum, dibit, i) => sum + powerOf(tones, LEADER + i, dibit), 0);
    const total = totalPower(tones, LEADER - length, END);
    const rest = (total - leader.energy - chosen) / (4 * length + 3 * HEADER_SYMBOLS);
    noise = Math.max(rest, NOISE_FLOOR * total, Number.MIN_VALUE / NOISE_FLOOR);
    logs = logsOf(tones, length, dibits, noise);
  }

  const leader = fitLeader(tones).energy;
  const coherent = squared(joined(toneSums(tones, 0, dibits, 0), 1, 0)) / HEADER_SYMBOLS;
  const header = Math.max(coherent, chosen - FREE_PHASES * noise);
  const inLeader = totalPower(tones, LEADER - length, LEADER);
  const inHeader = totalPower(tones, LEADER, END);
  const energy = leader + header;
  const score = -4 * (length + HEADER_SYMBOLS) * Math.log(Math.max(NOISE_FLOOR, 1 - energy / (inLeader + inHeader)));

  const pair = toneSums(tones, length, [], 0);
  const weaker = (4 * Math.min(squared([pair[2], pair[3]]), squared([pair[4], pair[5]]))) / length;
  const [leaderRest, headerRest] = [(inLeader - leader) / (4 * length), (inHeader - chosen) / (3 * HEADER_SYMBOLS)];
  const [leaderSignal, signal] = [(2 * leader) / length, header / HEADER_SYMBOLS];
  const isTypical =
    weaker > Math.max(4 * leaderRest, leader / 8) &&
    leaderRest < 2.2 * headerRest + 0.02 * leaderSignal &&
    headerRest < 2.2 * leaderRest + 0.04 * signal &&
    Math.max(signal / leaderSignal, leaderSignal / signal) < 10;

  let beside = 0;
  for (let i = LEADER - length + 1; i < LEADER - 2; i++) beside += powerOf(tones, i, 0) + powerOf(tones, i, 3);
  const quietNoise = Math.max(beside / (2 * (length - 3)), NOISE_FLOOR * signal);
  return { energy, score, isTypical, spin, tilt, tones, logs, signal, noise, quietNoise };
}

/**
 * The log-likelihoods in a Rician channel: each tone has the common gain, give or take what the chosen ones show. So
 * they are coherent where the phase holds, and non-coherent where it does not.
 */
function logsOf(tones: Float64Array, length: number, dibits: readonly number[], noise: number): Float64Array {
  const [re, im] = joined(toneSums(tones, length, dibits, 0), 1, 0).map((sum) => sum / (length / 2 + HEADER_SYMBOLS));
  const miss = (i: number): number =>
    (tones[ROW * LEADER + 2 * i] - re) ** 2 + (tones[ROW * LEADER + 2 * i + 1] - im) ** 2;
  const scatter = dibits.reduce((sum, dibit, i) => sum + miss(4 * i + dibit), 0) / HEADER_SYMBOLS;
  const spread = Math.max(scatter, noise + 0.03 * (re * re + im * im));
  return headerPowers(tones).map((power, i) => power / noise - miss(i) / spread);
}

/**
 * Whether the header fits clearly better as a mirror image, which the wrong sideband makes. The mirror image of a header
 * is always one symbol away from a valid one, and would otherwise be taken for that.
 */
export function isMirrored({ tones, energy, noise }: Fit): boolean {
  const mirror = fitHeader(tones.map((_, i) => tones[i ^ 6] * (i & 1 ? -1 : 1)));
  return mirror.isTypical && mirror.energy > energy + 8 * Math.min(noise, mirror.noise);
}
