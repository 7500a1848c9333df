// Soft decisions for differentially encoded PSK and QAM, by coherent detection and then differential decoding.
import type { Samples } from '../../../core/arrays.js';
import { joinSymbols } from '../../../core/symbols.js';
import type { Reading, Soft } from '../../../dsp/demodulation/soft.js';
import { exponentiate, SoftSymbols } from '../../../dsp/demodulation/soft-symbols.js';
import { removeDrift } from '../../../dsp/demodulation/tracking.js';
import { type Modulation, phasesOf, SYMBOL_BITS } from '../../modes.js';
import { findDrift } from './drift.js';
import { type Constellation, miss, PACES, type Symbols, type Track, track } from './psk-track.js';

/** The soft decisions for the filter outputs of each carrier of a frame. Each begins with its reference symbol. */
export function softPsk(carriers: readonly Symbols[], modulation: Modulation): SoftPsk[] {
  const bits = SYMBOL_BITS[modulation];
  const phases = phasesOf(modulation);
  const points = new Float64Array(2 << bits).map(
    (_, i) => (i < 16 ? 1 : 0.5) * Math.cos((2 * Math.PI * (i >> 1)) / phases - (i & 1 ? Math.PI / 2 : 0)),
  );
  const drift = findDrift(
    carriers.map(({ outputs }) => outputs),
    phases,
  );
  return carriers.map(
    ({ outputs, trust }) => new SoftPsk({ outputs: removeDrift(outputs, drift), trust }, { bits, phases, points }),
  );
}

/** What was heard on one carrier. */
export class SoftPsk implements Soft {
  readonly isFeeble = false;
  private readonly heard: Symbols;
  private readonly shape: Constellation;
  private readonly tracks: Track[] = [];
  private table: SoftSymbols | undefined;

  constructor(heard: Symbols, shape: Constellation) {
    this.heard = heard;
    this.shape = shape;
  }

  get noise(): number {
    return this.best().noise;
  }

  get signal(): number {
    return this.best().signal;
  }

  /** The samples over their gains. */
  plot(): Samples {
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
      yield { bytes: joinSymbols(values, bits) };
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
    this.tracks[pace] ??= track(this.heard, this.shape, PACES[pace]);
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

/** The chance of each value of each symbol: that of each point, summed over the phases of the symbol before. */
function chancesOf({ samples, gains, trust, noise }: Track, { bits, phases, points }: Constellation): Float64Array {
  const size = 1 << bits;
  const chances = new Float64Array((samples.length / 2 - 1) * size);
  const here = new Float64Array(size);
  const before = new Float64Array(phases);
  for (let k = 0, row = -size; row < chances.length; k++, row += size) {
    for (let point = 0; point < size; point++) here[point] = -miss(samples, gains, k, points, point, trust) / noise;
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
