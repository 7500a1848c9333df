// Finds the pilots in a stream of audio: a sliding periodogram suggests leaders, and a likelihood ratio test judges each.
// Where a tone stands out, the search is made again after each step of successive interference cancellation.
import { createLeaderSearch } from '../../../dsp/demodulation/two-tone.js';
import { History } from '../../../dsp/history.js';
import { evenOut, limitCrashes } from '../../../dsp/interference/crashes.js';
import { cancelStrongestTone } from '../../../dsp/interference/tones.js';
import { PILOT_SAMPLES, PSK_SYMBOL } from '../../modes.js';
import { BAND_RATE, BAND_SYMBOL, createPilotBand, DECIMATION } from './pilot-band.js';
import { createPilotTest, NOT_NOISE, type Pilot, TIME_STEP } from './pilot-test.js';

/** The detector looks at the audio after every so many samples. */
export const DETECTOR_STEP = 2 * PSK_SYMBOL;
/** Hypotheses this close in time are of the same pilot: the true one may come this long after a partial match. */
export const SAME_PILOT = 10 * PSK_SYMBOL;

/** Section 5 allows each of two radios 100 Hz. Clock error and drift come on top. */
const MAX_OFFSET_HZ = 220;
/** The energy in a leader that is worth a closer look: noise often has the first, and a frame's data the second. */
const LEADER = 6;
const LEADER_IN_FRAME = 80;
/** A hypothesis with this share of the best one's score is kept as an alternative. */
const ALTERNATIVE_SHARE = 0.5;
const MAX_ALTERNATIVES = 4;
/** No tone spoils a pilot that scores this much, but a crash on its sync symbol lets one that is a symbol early do so. */
const SURE = 500;

/** Lengths in the band. Each look tries the pilots that start in its first three symbols. */
const STEP = DETECTOR_STEP / DECIMATION;
const TRIES = 3;
const LOOK = 2 * TIME_STEP + TRIES * BAND_SYMBOL + PILOT_SAMPLES / DECIMATION;
const WINDOW = 16 * BAND_SYMBOL;
/** Tones are modelled on this much of the band, once for so many looks. */
const CONTEXT = 1536;
const BATCH = 4;
const MAX_TONES = 3;

/** Looks for the pilots of some frame types. */
export class Detector {
  private readonly search = createLeaderSearch({
    sampleRate: BAND_RATE,
    symbolLength: BAND_SYMBOL,
    windowLength: WINDOW,
    maxOffsetHz: MAX_OFFSET_HZ,
  });
  private readonly test: ReturnType<typeof createPilotTest>;
  private readonly downconverter = createPilotBand();
  private readonly band = new History(2 * CONTEXT);
  private readonly look = new Float32Array(2 * LOOK);
  private readonly context = new Float32Array(2 * CONTEXT);
  private steps = 0;
  private hasLeader = false;
  /** Whether the last batch had a tone, so that the looks since then have yet to be made without it. */
  private hasTone = false;
  /** The hypotheses about the latest pilot, best first, while a better one may yet come. */
  private hypotheses: Pilot[] = [];

  constructor(types: readonly number[]) {
    this.test = createPilotTest(types);
  }

  /**
   * Takes in the next {@link DETECTOR_STEP} samples. Gives nothing, or the best hypothesis about a pilot and then its
   * alternatives. Up to the sample `busyUntil` a frame is known to be on the air, and only a strong leader is looked for.
   */
  step(audio: Float32Array, busyUntil: number): Pilot[] {
    const { band, context } = this;
    band.append(this.downconverter.push(audio), band.end - context.length);
    const end = band.end / 2;
    const isBusy = originOf(end) < busyUntil;
    const settled = this.settle(this.hasTone ? end - STEP * (this.steps % BATCH) : end);
    const isBatch = ++this.steps % BATCH === 0;
    // A strong leader shows for more than a batch of looks before its pilot is whole.
    if (!this.isSureOf(originOf(end) - 2 * DETECTOR_STEP) && (!isBusy || isBatch || this.hasLeader)) {
      this.hasLeader = this.examine(band.view(band.end - 2 * LOOK, band.end), end, isBusy ? LEADER_IN_FRAME : LEADER);
    }
    if (!isBatch) return settled;

    this.hasTone = false;
    if (isBusy || this.isSureOf(Infinity)) return settled;
    context.set(band.view(band.end - context.length, band.end));
    for (let tones = 0; tones < MAX_TONES && cancelStrongestTone(context); tones++) {
      this.hasTone = true;
      for (let back = (BATCH - 1) * STEP; back >= 0; back -= STEP) {
        this.examine(context.subarray(2 * (CONTEXT - back - LOOK), 2 * (CONTEXT - back)), end - back, LEADER);
      }
    }
    return settled;
  }

  /** Tests the leaders in one look, which ends at the sample `end` of the band. Tells whether it has any. */
  private examine(samples: Float32Array, end: number, threshold: number): boolean {
    const band = this.look;
    band.set(samples);
    limitCrashes(band, BAND_SYMBOL);
    const look = { band, origin: originOf(end), isAltered: evenOut(band, 2 * BAND_SYMBOL) || this.hasTone };
    const from = TIME_STEP + 2 * BAND_SYMBOL;
    const leaders = this.search(band.subarray(2 * from, 2 * (from + WINDOW)), threshold);
    for (const { boundary, offsetHz } of leaders) {
      for (let symbol = 0; symbol < TRIES; symbol++) {
        for (const pilot of this.test(look, TIME_STEP + boundary + symbol * BAND_SYMBOL, offsetHz)) this.keep(pilot);
      }
    }
    return leaders.length > 0;
  }

  /** Whether a pilot that starts before some sample is so strong that the search can rest. */
  private isSureOf(before: number): boolean {
    const [best] = this.hypotheses;
    return best?.certainty === 'clear' && best.score > SURE && best.start < before;
  }

  private keep(pilot: Pilot): void {
    const isSame = (other: Pilot): boolean =>
      other.type === pilot.type &&
      other.isMirrored === pilot.isMirrored &&
      Math.abs(other.start - pilot.start) < PSK_SYMBOL / 2 &&
      Math.abs(other.offsetHz - pilot.offsetHz) < 2;
    if (this.hypotheses.some((other) => isSame(other) && other.score >= pilot.score)) return;
    this.hypotheses = [...this.hypotheses.filter((other) => !isSame(other)), pilot]
      .sort((a, b) => b.score - a.score)
      .slice(0, 1 + MAX_ALTERNATIVES);
  }

  /** Gives up the hypotheses if the looks that end at `end` or later cannot better them. */
  private settle(end: number): Pilot[] {
    const [best] = this.hypotheses;
    if (!best || originOf(end) <= best.start + SAME_PILOT) return [];
    const least = best.score > NOT_NOISE ? ALTERNATIVE_SHARE * best.score : best.score;
    return this.hypotheses.splice(0).filter(({ score }) => score >= least);
  }
}

/** A sample of the band lies in the middle of the audio that it stands for. */
function originOf(end: number): number {
  return (end - LOOK) * DECIMATION - (DECIMATION - 1) / 2;
}
