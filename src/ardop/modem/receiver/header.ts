// Fits a leader and a header to the tones heard, by a generalized likelihood ratio test: the gain, tuning, timing,
// leader length and header that explain the most energy, against noise of unknown power.
import { NOISE_FLOOR } from '../../../dsp/demodulation/soft.js';
import { HEADER_SYMBOLS, LEADER_SYMBOLS } from '../../modes.js';
import { headerDibits } from '../waveform.js';
import { align, joined, squared, toneSums } from './align.js';
import { bestHeader } from './header-code.js';
import { LEADER, leaderGain, powerOf, ROW, totalPower, turnTones } from './tones.js';

const END = LEADER + HEADER_SYMBOLS;

/** How well the tones of {@link LEADER} symbols and a header fit. */
export interface Fit {
  /** The energy explained. Of two fits that overlap, the one with more is the frame. */
  readonly energy: number;
  /** The log-likelihood ratio against noise. */
  readonly score: number;
  /** Whether leader and header are each what they should be, which other signals that score well are not. */
  readonly isTypical: boolean;
  /** Whether one gain and phase serve for both. */
  readonly isSteady: boolean;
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

/** What choosing the phase of each header symbol freely explains by chance, in units of the noise. */
const FREE_PHASES = 2 * HEADER_SYMBOLS;

/** No other signal that was tried reached this score. */
const STRONG = 100;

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
  const coherent = squared(joined(toneSums(tones, 0, dibits, 0))) / HEADER_SYMBOLS;
  const header = Math.max(coherent, chosen - FREE_PHASES * noise);
  const inLeader = totalPower(tones, LEADER - length, LEADER);
  const inHeader = totalPower(tones, LEADER, END);
  const energy = leader + header;
  const score = -4 * (length + HEADER_SYMBOLS) * Math.log(Math.max(NOISE_FLOOR, 1 - energy / (inLeader + inHeader)));

  const pair = toneSums(tones, length, [], 0);
  const weakerTone = (4 * Math.min(squared([pair[2], pair[3]]), squared([pair[4], pair[5]]))) / length;
  const [leaderRest, headerRest] = [(inLeader - leader) / (4 * length), (inHeader - chosen) / (3 * HEADER_SYMBOLS)];
  const [leaderSignal, signal] = [(2 * leader) / length, header / HEADER_SYMBOLS];
  const unevenness = Math.max(signal / leaderSignal, leaderSignal / signal);
  const together = squared(joined(toneSums(tones, length, dibits, 0))) / (length / 2 + HEADER_SYMBOLS);
  let moreLeader = 0;
  for (let i = LEADER; i < END; i++) moreLeader += (leaderGain(tones, i, 0) ** 2 + leaderGain(tones, i, 1) ** 2) / 2;
  // The leader has both its tones and does not go on, and neither part leaves much more than the other.
  const isAlike =
    moreLeader < 0.8 * chosen &&
    weakerTone > Math.max(4 * leaderRest, leader / 8) &&
    leaderRest < 2.2 * headerRest + 0.02 * leaderSignal &&
    headerRest < 2.2 * leaderRest + 0.04 * signal &&
    unevenness < 10;
  // Other signals pass that by chance, but only with a low score. So a weak fit must hold its gain and phase as well.
  const isSteady = unevenness < 2.5 && together > 0.75 * (leader + chosen) && together > 0.94 * energy;
  const isTypical = isAlike && (score > STRONG || (isSteady && leader / inLeader > (0.6 * chosen) / inHeader));

  let beside = 0;
  for (let i = LEADER - length + 1; i < LEADER - 2; i++) beside += powerOf(tones, i, 0) + powerOf(tones, i, 3);
  const quietNoise = Math.max(beside / (2 * (length - 3)), NOISE_FLOOR * signal);
  return { energy, score, isTypical, isSteady, spin, tilt, tones, logs, signal, noise, quietNoise };
}

/**
 * The log-likelihoods in a Rician channel: each tone has the common gain, give or take what the chosen ones show. So
 * they are coherent where the phase holds, and non-coherent where it does not.
 */
function logsOf(tones: Float64Array, length: number, dibits: readonly number[], noise: number): Float64Array {
  const [re, im] = joined(toneSums(tones, length, dibits, 0)).map((sum) => sum / (length / 2 + HEADER_SYMBOLS));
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
export function isMirrored({ tones, energy, noise, isSteady }: Fit): boolean {
  if (isSteady) return false;
  const mirror = fitHeader(tones.map((_, i) => tones[i ^ 6] * (i & 1 ? -1 : 1)));
  return mirror.isTypical && mirror.isSteady && mirror.energy > energy + 8 * Math.min(noise, mirror.noise);
}
