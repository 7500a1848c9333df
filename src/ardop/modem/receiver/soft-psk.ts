// Coherent detection of differentially encoded PSK and QAM. The Viterbi and Viterbi estimator gives a first phase, up
// to a step that the differences do not see; decisions made with it then take the data off, and the gain is smoothed.
import { NOISE_FLOOR, type Reading, type Soft } from '../../../dsp/demodulation/soft.js';
import { exponentiate, packSymbols, SoftSymbols } from '../../../dsp/demodulation/soft-symbols.js';
import { dot, meanOfNeighbours, measureDrift, removeDrift, trackGain } from '../../../dsp/demodulation/tracking.js';
import { type Modulation, SYMBOL_BITS } from '../../modes.js';
import { findDrift, raise } from './drift.js';

/**
 * From a steady channel to fast fading: the memory of the first phase, and how far off the outer ring of 16QAM is
 * sought. Only the first is tried on a carrier that decodes.
 */
const PACES = [
  { memory: 0.95, reach: Infinity },
  { memory: 0.85, reach: 20 },
  { memory: 0.6, reach: 8 },
  { memory: 0.25, reach: 4 },
];

/** The points of a modulation, I and Q in turn. Point p has the phase p modulo `phases`; from 8 up it is half size. */
interface Constellation {
  readonly bits: number;
  readonly phases: number;
  readonly points: Float64Array;
}

/** A carrier's samples with its gain at each, and the points nearest to them. */
interface Track {
  readonly samples: Float32Array;
  readonly gains: Float32Array;
  readonly decisions: Uint8Array;
  readonly noise: number;
}

/** The soft decisions for the filter outputs of each carrier of a frame. Each begins with its reference symbol. */
export function softPsk(carriers: readonly Float32Array[], modulation: Modulation): SoftPsk[] {
  const bits = SYMBOL_BITS[modulation];
  const phases = Math.min(8, 1 << bits);
  const points = new Float64Array(2 << bits).map(
    (_, i) => (i < 16 ? 1 : 0.5) * Math.cos((2 * Math.PI * (i >> 1)) / phases - (i & 1 ? Math.PI / 2 : 0)),
  );
  const drift = findDrift(carriers, phases);
  return carriers.map((samples) => new SoftPsk(removeDrift(samples, drift), { bits, phases, points }));
}

/** What was heard on one carrier. */
export class SoftPsk implements Soft {
  readonly isFeeble = false;
  private readonly samples: Float32Array;
  private readonly shape: Constellation;
  private readonly tracks: Track[] = [];
  private table: SoftSymbols | undefined;

  constructor(samples: Float32Array, shape: Constellation) {
    this.samples = samples;
    this.shape = shape;
  }

  get noise(): number {
    return this.best().noise;
  }

  get signal(): number {
    return Math.max(0, dot(this.samples, this.samples) / (this.samples.length / 2) - this.noise);
  }

  /** The samples over their gains. */
  constellation(): Float32Array {
    const { samples, gains } = this.best();
    return samples.map((_, i) => {
      const [re, im] = [gains[i & ~1], gains[i | 1]];
      return (samples[i] * re + (i & 1 ? -samples[i - 1] : samples[i + 1]) * im) / (re * re + im * im || 1);
    });
  }

  *readings(): Generator<Reading> {
    const { bits, phases } = this.shape;
    for (let pace = 0; pace < PACES.length; pace++) {
      const { decisions } = this.trackAt(pace);
      const values = decisions.subarray(1).map((point, i) => ((point - decisions[i]) & (phases - 1)) | (point & 8));
      yield { bytes: packSymbols(values, bits) };
    }
    yield this.bestReading();
  }

  bestReading(): Required<Reading> {
    return this.symbols().bestReading();
  }

  evidence(bytes: Uint8Array, from?: number): number {
    return this.symbols().evidence(bytes, from);
  }

  add(earlier: Soft): Soft | undefined {
    return this.symbols().add(earlier instanceof SoftPsk ? earlier.symbols() : (earlier as SoftSymbols));
  }

  private trackAt(pace: number): Track {
    this.tracks[pace] ??= track(this.samples, this.shape, PACES[pace]);
    return this.tracks[pace];
  }

  /** Of the tracks made so far, the one that leaves the least. */
  private best(): Track {
    return this.tracks.reduce((best, each) => (each.noise < best.noise ? each : best), this.trackAt(0));
  }

  private symbols(): SoftSymbols {
    this.table ??= new SoftSymbols(chancesOf(this.best(), this.shape), this.shape.bits, this.signal, this.noise);
    return this.table;
  }
}

function track(heard: Float32Array, shape: Constellation, pace: (typeof PACES)[number]): Track {
  const decisions = new Uint8Array(heard.length / 2);
  const bare = strip(heard, firstGains(heard, shape, pace), shape, decisions);
  const drift = measureDrift(bare, 6);
  const samples = removeDrift(heard, drift);
  const gains = trackGain(strip(samples, trackGain(removeDrift(bare, drift)), shape, decisions));
  strip(samples, gains, shape, decisions);
  let rest = 0;
  for (let k = 0; k < decisions.length; k++) rest += miss(samples, gains, 2 * k, shape.points, 2 * decisions[k]);
  const noise = Math.max(rest, NOISE_FLOOR * dot(samples, samples), Number.MIN_VALUE / NOISE_FLOOR) / decisions.length;
  return { samples, gains, decisions, noise };
}

/** The phase from the Mth power. In 16QAM the size is a little under the largest nearby, which is on the outer ring. */
function firstGains(samples: Float32Array, shape: Constellation, pace: (typeof PACES)[number]): Float32Array {
  const raised = raise(samples, shape.phases);
  const means = meanOfNeighbours(raised, pace.memory, 2);
  const own = (1 - pace.memory) / 2;
  const powers = new Float32Array(samples.length / 2).map((_, k) => samples[2 * k] ** 2 + samples[2 * k + 1] ** 2);
  const largest = (k: number): number => {
    let top = 0;
    for (let i = Math.max(0, k - pace.reach); i <= k + pace.reach && i < powers.length; i++)
      top = Math.max(top, powers[i]);
    return 0.87 * Math.sqrt(top);
  };
  const gains = new Float32Array(samples.length);
  for (let i = 0, angle = 0, size = largest(0); i < samples.length; i += 2) {
    const step = Math.atan2(means[i + 1] + own * raised[i + 1], means[i] + own * raised[i]) - angle;
    angle += step - 2 * Math.PI * Math.round(step / (2 * Math.PI));
    if (shape.bits === 4 && pace.reach < Infinity) size = largest(i / 2);
    gains[i] = size * Math.cos(angle / shape.phases);
    gains[i + 1] = size * Math.sin(angle / shape.phases);
  }
  return gains;
}

/** Decides each symbol, and gives the samples divided by those points: the gain, with noise. */
function strip(samples: Float32Array, gains: Float32Array, shape: Constellation, decisions: Uint8Array): Float32Array {
  const { bits, phases, points } = shape;
  const bare = new Float32Array(samples.length);
  for (let i = 0; i < samples.length; i += 2) {
    const re = samples[i] * gains[i] + samples[i + 1] * gains[i + 1];
    const im = samples[i + 1] * gains[i] - samples[i] * gains[i + 1];
    let nearest = 0;
    let along = re;
    for (let at = 2; at < 2 * phases; at += 2) {
      const next = re * points[at] + im * points[at + 1];
      if (next <= along) continue;
      along = next;
      nearest = at;
    }
    const isInner = bits === 4 && along < 0.75 * (gains[i] * gains[i] + gains[i + 1] * gains[i + 1]);
    const scale = isInner ? 2 : 1;
    decisions[i >> 1] = (nearest >> 1) + (isInner ? 8 : 0);
    bare[i] = scale * (samples[i] * points[nearest] + samples[i + 1] * points[nearest + 1]);
    bare[i + 1] = scale * (samples[i + 1] * points[nearest] - samples[i] * points[nearest + 1]);
  }
  return bare;
}

/** The squared distance of a sample from a point times its gain. */
function miss(samples: Float32Array, gains: Float32Array, i: number, points: Float64Array, at: number): number {
  const re = samples[i] - gains[i] * points[at] + gains[i + 1] * points[at + 1];
  const im = samples[i + 1] - gains[i] * points[at + 1] - gains[i + 1] * points[at];
  return re * re + im * im;
}

/** The chance of each value of each symbol: that of each point, summed over the phases of the symbol before. */
function chancesOf({ samples, gains, noise }: Track, { bits, phases, points }: Constellation): Float64Array {
  const size = 1 << bits;
  const chances = new Float64Array((samples.length / 2 - 1) * size);
  const here = new Float64Array(size);
  const before = new Float64Array(phases);
  for (let i = 0, row = -size; i < samples.length; i += 2, row += size) {
    for (let point = 0; point < size; point++) here[point] = -miss(samples, gains, i, points, 2 * point) / noise;
    exponentiate(here, 0, size);
    for (let phase = 0; phase < phases && row >= 0; phase++) {
      if (before[phase] < 1e-6) continue;
      for (let value = 0; value < size; value++) {
        chances[row + value] += before[phase] * here[((phase + value) & (phases - 1)) | (value & 8)];
      }
    }
    before.fill(0);
    for (let point = 0; point < size; point++) before[point & (phases - 1)] += here[point];
  }
  return chances;
}
