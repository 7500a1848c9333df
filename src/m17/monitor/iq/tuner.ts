// An FM receiver for one channel of a span: a downconverter, a channel filter, a squelch and a discriminator.
import type { Samples } from '../../../core/arrays.js';
import { concat } from '../../../core/bytes.js';
import type { Stage } from '../../../core/stage.js';
import { lowPass } from '../../../dsp/filter.js';
import { Downconverter } from '../../../dsp/fir.js';
import { createFmDiscriminator } from '../../../dsp/fm.js';
import { meanPower } from '../../../dsp/samples.js';
import { DEVIATION_HZ, MIN_IQ_RATE } from '../../modem/iq-modulator.js';
import { DYNAMIC_RANGE } from './spectrum.js';

/** The channel filter is 6 dB down here, and passes nothing from half its transition beyond. */
const CUTOFF_HZ = 4300;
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

  constructor(spanRate: number) {
    const first = Math.max(1, Math.floor(spanRate / (2 * MIN_IQ_RATE)));
    const between = spanRate / first;
    const second = Math.floor(between / MIN_IQ_RATE);
    this.spanRate = spanRate;
    this.sampleRate = between / second;
    // The first filter has only to keep out what would fold into the channel.
    this.coarse = new Downconverter({
      taps: taps(spanRate, between / 2, between - 2 * STOP_HZ),
      factor: first,
      iq: true,
    });
    this.fine = new Downconverter({ taps: taps(between, CUTOFF_HZ, TRANSITION_HZ), factor: second, iq: true });
    this.discriminator = createFmDiscriminator({ sampleRate: this.sampleRate, deviationHz: DEVIATION_HZ });
  }

  /** The baseband of the signal at `hz`. `power` is that of the whole span. */
  push(iq: Float32Array, hz: number, power: number): Samples {
    this.coarse.tune(hz / this.spanRate);
    const channel = this.fine.push(this.coarse.push(iq));
    // A discriminator knows no levels. Where there is no noise, it would bring out what the filters have put down.
    if (2 * meanPower(channel) < (DYNAMIC_RANGE / 10) * power) channel.fill(0);
    return this.discriminator.push(channel);
  }

  /** Gives the rest. The tuner cannot be used after that. */
  finish(): Samples {
    return this.discriminator.push(concat(Float32Array, [this.fine.push(this.coarse.finish()), this.fine.finish()]));
  }
}
