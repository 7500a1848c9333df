// An FM receiver for one channel of a span: a downconverter, a channel filter and a discriminator.
import type { Samples } from '../../../core/arrays.js';
import { concat } from '../../../core/bytes.js';
import { createRandom } from '../../../core/random.js';
import type { Stage } from '../../../core/stage.js';
import { lowPass } from '../../../dsp/filter.js';
import { Downconverter } from '../../../dsp/fir.js';
import { createFmDiscriminator } from '../../../dsp/fm.js';
import { DEVIATION_HZ, MIN_IQ_RATE } from '../../modem/iq-modulator.js';
import { cancelCarrier } from './carrier.js';
import { DYNAMIC_RANGE } from './spectrum.js';

/** The channel filter is 6 dB down here, and passes nothing from half its transition beyond. */
const CUTOFF_HZ = 4000;
const TRANSITION_HZ = 2400;
export const STOP_HZ = CUTOFF_HZ + TRANSITION_HZ / 2;

/** Kaiser's formulas for a stopband 90 dB down. */
function taps(sampleRate: number, cutoffHz: number, transitionHz: number): Float64Array {
  return lowPass(2 * Math.ceil((2.86 * sampleRate) / transitionHz) + 1, cutoffHz / sampleRate, 9);
}

export class Tuner {
  /** The rate of the baseband, from 24 to 48 kHz. */
  readonly sampleRate: number;
  private readonly spanRate: number;
  private readonly coarse: Downconverter;
  private readonly fine: Downconverter;
  private readonly discriminator: Stage<Float32Array, Samples>;
  private readonly factor: number;
  private readonly random = createRandom(1);
  private firstHz?: number;
  /** What is added to the baseband for the tuning, and how many of its samples the channel filter still holds. */
  private shift = 0;
  private held = 0;

  constructor(spanRate: number) {
    const first = Math.max(1, Math.floor(spanRate / (2 * MIN_IQ_RATE)));
    const between = spanRate / first;
    this.factor = Math.floor(between / MIN_IQ_RATE);
    this.spanRate = spanRate;
    this.sampleRate = between / this.factor;
    // The first filter has only to keep out what would fold into the channel.
    this.coarse = new Downconverter({
      taps: taps(spanRate, between / 2, between - 2 * STOP_HZ),
      factor: first,
      iq: true,
    });
    this.fine = new Downconverter({ taps: taps(between, CUTOFF_HZ, TRANSITION_HZ), factor: this.factor, iq: true });
    this.discriminator = createFmDiscriminator({ sampleRate: this.sampleRate, deviationHz: DEVIATION_HZ });
  }

  /** The baseband of the signal at `hz`. `power` is that of the whole span, and `carriers` has their frequencies. */
  push(iq: Float32Array, hz: number, power: number, carriers: readonly number[]): Samples {
    this.coarse.tune(hz / this.spanRate);
    const between = this.coarse.push(iq);
    for (const carrier of carriers) {
      if (Math.abs(carrier - hz) < STOP_HZ) cancelCarrier(between, (carrier - hz) / (this.factor * this.sampleRate));
    }
    const channel = this.fine.push(between);
    // A discriminator knows no levels. With no noise at all, it would bring out what the filters have put down.
    const floor = Math.sqrt(DYNAMIC_RANGE * power);
    for (let i = 0; i < channel.length; i++) channel[i] += floor * (this.random.float() - 0.5);
    const baseband = this.discriminator.push(channel);
    // A step in tuning is added back to the baseband, from where it comes out of the filter, so that levels hold still.
    this.firstHz ??= hz;
    const shift = (hz - this.firstHz) / DEVIATION_HZ;
    for (let i = 0; i < baseband.length; i++) baseband[i] += i <= this.held ? this.shift : shift;
    this.shift = shift;
    this.held += between.length / 2 / this.factor - baseband.length;
    return baseband;
  }

  /** Gives the rest. The tuner cannot be used after that. */
  finish(): Samples {
    const channel = concat(Float32Array, [this.fine.push(this.coarse.finish()), this.fine.finish()]);
    return this.discriminator.push(channel).map((value) => value + this.shift);
  }
}
