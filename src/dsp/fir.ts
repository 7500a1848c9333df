// FIR filters with memory, on the SIMD kernel. They have no delay, and take only finite values.
import type { Samples } from '../core/arrays.js';
import { History } from './history.js';
import { convolve, LANES, type Taps } from './kernel/convolve.js';
import { inPieces } from './samples.js';

/** Taps that reach this many input samples each way. */
export interface Response extends Taps {
  readonly reach: number;
}

/**
 * Tables an impulse response, whose `time` is how many samples an input lies after the output. `phases` is the number
 * of steps from one input sample to the next: 0 will do where every output falls on an input.
 */
export function tabulate(response: (time: number) => number, reach: number, phases: number): Response {
  const width = LANES * Math.ceil((2 * reach) / LANES);
  const values = new Float32Array((phases + 1) * width);
  for (let row = 0; row <= phases; row++) {
    const last = (row + 1) * width - 1;
    for (let i = 0; i < 2 * reach; i++) values[last - i] = response(reach - i - (row && row / phases));
  }
  return { values, width, phases, inputs: 1, outputs: 1, reach };
}

/** Filters samples that come at the rate `from`, and gives the result at the rate `to`. */
export class FirFilter {
  /** It may be exchanged for one of the same size. */
  response: Response;
  private readonly from: number;
  private readonly to: number;
  private readonly level: boolean;
  /** How many values a row takes in before the sample at or before its output. */
  private readonly lead: number;
  private readonly input: History;
  private given = 0;

  /** Beyond its ends the input counts as silence or, with `level`, as steady, so that a DC offset makes no step. */
  constructor(response: Response, from = 1, to = 1, level = false) {
    this.response = response;
    this.from = from;
    this.to = to;
    this.level = level;
    this.lead = response.width - response.inputs * (response.reach + 1);
    this.input = new History(this.lead);
  }

  push(samples: Float32Array): Samples {
    if (this.level && this.input.end === 0 && samples.length > 0) this.input.view(-this.lead, 0).fill(samples[0]);
    return inPieces(samples, (piece) => this.filter(piece));
  }

  /** Gives the rest. The filter cannot be used after that. */
  finish(): Samples {
    const { end } = this.input;
    const tail = new Float32Array(this.response.reach * this.response.inputs);
    return this.filter(this.level && end > 0 ? tail.fill(this.input.view(end - 1, end)[0]) : tail);
  }

  private filter(samples: Float32Array): Samples {
    const { input, response, from, to, given: first } = this;
    const start = response.inputs * Math.floor((first * from) / to) - this.lead;
    input.append(samples, start);
    const limit = Math.floor(input.end / response.inputs) - response.reach;
    let end = Math.ceil((limit * to) / from);
    // Rounding can put the last output on the limit itself.
    if (((end - 1) * from) / to >= limit) end--;
    if (end <= first) return new Float32Array();
    this.given = end;
    return convolve(response, input.view(start, input.end), { first, count: end - first, from, to });
  }
}

/** Options of a {@link Downconverter}. */
export interface DownconverterOptions {
  /** An odd number of taps of a low-pass filter, at the input's rate. */
  readonly taps: Float64Array;
  /** One sample in this many is kept. */
  readonly factor: number;
  /** The frequency that is moved to 0, in cycles a sample of the input. Default 0. */
  readonly frequency?: number;
  /** Whether the input is I and Q by turns, as the output is. Default: it is real. */
  readonly iq?: boolean;
}

/**
 * Mixes, filters and decimates, as a frequency-translating FIR filter: the taps are moved up to the signal, so that
 * only the samples that are kept have to be turned.
 */
export class Downconverter {
  private readonly options: DownconverterOptions;
  private readonly filter: FirFilter;
  private frequency: number;
  /** The oscillator, as a complex number. */
  private cos = 1;
  private sin = 0;

  constructor(options: DownconverterOptions) {
    this.options = options;
    this.frequency = options.frequency ?? 0;
    this.filter = new FirFilter(this.translated(), options.factor);
  }

  /** Moves to another frequency, with no step in phase. */
  tune(frequency: number): void {
    if (frequency === this.frequency) return;
    this.frequency = frequency;
    this.filter.response = this.translated();
  }

  push(samples: Float32Array): Samples {
    return this.turn(this.filter.push(samples));
  }

  /** Gives the rest. The downconverter cannot be used after that. */
  finish(): Samples {
    return this.turn(this.filter.finish());
  }

  private translated(): Response {
    const { taps, iq } = this.options;
    const inputs = iq ? 2 : 1;
    const reach = taps.length >> 1;
    const width = LANES * Math.ceil((inputs * taps.length) / LANES);
    const values = new Float32Array(2 * width);
    for (let i = 0, at = width - inputs * taps.length; i < taps.length; i++, at += inputs) {
      const angle = 2 * Math.PI * this.frequency * (reach - i);
      const tap = taps[taps.length - 1 - i];
      values[at] = tap * Math.cos(angle);
      values[width + at] = tap * Math.sin(angle);
      if (iq) [values[at + 1], values[width + at + 1]] = [-values[width + at], values[at]];
    }
    return { values, width, phases: 0, inputs, outputs: 2, reach };
  }

  private turn(iq: Samples): Samples {
    const angle = -2 * Math.PI * this.frequency * this.options.factor;
    const stepCos = Math.cos(angle);
    const stepSin = Math.sin(angle);
    let { cos, sin } = this;
    for (let i = 0; i < iq.length; i += 2) {
      const re = iq[i];
      iq[i] = re * cos - iq[i + 1] * sin;
      iq[i + 1] = re * sin + iq[i + 1] * cos;
      const next = cos * stepCos - sin * stepSin;
      sin = cos * stepSin + sin * stepCos;
      cos = next;
    }
    this.cos = cos;
    this.sin = sin;
    return iq;
  }
}
