// The transmitter after the shaping filter: section II.1 of the draft, and section 1.2 of version 2.
import type { Samples } from '../../core/arrays.js';
import { chain } from '../../core/chain.js';
import { checkNumber, checkObject } from '../../core/check.js';
import type { Stage } from '../../core/stage.js';
import { createFmModulator } from '../../dsp/fm.js';
import { modulatorAt, UNIT_LEVEL } from './modulator.js';

/** Where M17 is in a span of IQ samples. */
export interface IqOptions {
  /** Pairs of I and Q a second, from 24,000 to 10,000,000. */
  readonly sampleRate: number;
  /** The signal's distance from the middle of the span, in hertz. Its 9 kHz must lie within the span. */
  readonly offsetHz?: number;
}

export const MIN_IQ_RATE = 24_000;
export const MAX_IQ_RATE = 10_000_000;
/** The deviation of a baseband value of 1, since a symbol of +1 moves the carrier by 800 Hz. */
export const DEVIATION_HZ = 800 / UNIT_LEVEL;
const BANDWIDTH_HZ = 9000;
/** Leaves room for the overshoot of a filter, and for noise. */
const AMPLITUDE = 0.7;

export function checkIqOptions(options: IqOptions): IqOptions {
  const { sampleRate, offsetHz } = checkObject('options', options);
  const farthest = (checkNumber('sampleRate', sampleRate, MIN_IQ_RATE, MAX_IQ_RATE) - BANDWIDTH_HZ) / 2;
  if (offsetHz !== undefined) checkNumber('offsetHz', offsetHz, -farthest, farthest);
  return { sampleRate, offsetHz };
}

/** Turns bytes or symbols into the signal on the air, as I and Q by turns, with an amplitude of 0.7. */
export function createIqModulator(options: IqOptions): Stage<Uint8Array | Float32Array, Samples> {
  const { sampleRate, offsetHz } = checkIqOptions(options);
  const carrier = createFmModulator({ sampleRate, offsetHz, deviationHz: DEVIATION_HZ });
  const { push, flush } = chain(modulatorAt(sampleRate), carrier);
  return { push: (input) => attenuate(push(input)), flush: () => attenuate(flush()) };
}

function attenuate(iq: Samples): Samples {
  for (let i = 0; i < iq.length; i++) iq[i] *= AMPLITUDE;
  return iq;
}
