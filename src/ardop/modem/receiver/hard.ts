// Hard decisions, which are all that a clean signal needs: the strongest tone, or differential detection.

import { joinSymbols } from '../../../core/symbols.js';
import { NOISE_FLOOR, type Soft } from '../../../dsp/demodulation/soft.js';
import { dot } from '../../../dsp/demodulation/tracking.js';
import { type Modulation, phasesOf, SYMBOL_BITS } from '../../modes.js';

/** The energy of a symbol and the density of the noise. */
export type Levels = Pick<Soft, 'signal' | 'noise'>;

/** The bytes in the filter outputs of one carrier. */
export function decideHard(outputs: Float32Array, modulation: Modulation): Levels & { bytes: Uint8Array } {
  const isFsk = modulation === '4FSK';
  const values = new Uint8Array(isFsk ? outputs.length / 8 : outputs.length / 2 - 1);
  const noise = isFsk ? strongestTones(outputs, values) : differences(outputs, values, modulation);
  const signal = dot(outputs, outputs) / values.length - (isFsk ? 4 : 1) * noise;
  return { bytes: joinSymbols(values, SYMBOL_BITS[modulation]), signal, noise: Math.max(noise, NOISE_FLOOR * signal) };
}

const powerAt = (outputs: Float32Array, at: number): number => outputs[at] ** 2 + outputs[at + 1] ** 2;

/** Fills `values`, and gives the mean power of the other tones. */
function strongestTones(outputs: Float32Array, values: Uint8Array): number {
  let rest = 0;
  for (let k = 0; k < values.length; k++) {
    let top = 0;
    for (let tone = 0; tone < 4; tone++) {
      const power = powerAt(outputs, 8 * k + 2 * tone);
      rest += Math.min(power, top);
      if (power <= top) continue;
      top = power;
      values[k] = tone;
    }
  }
  return rest / (3 * values.length);
}

/** Fills `values`, and gives the noise that would explain the errors in phase. */
function differences(outputs: Float32Array, values: Uint8Array, modulation: Modulation): number {
  const phases = phasesOf(modulation);
  const step = (2 * Math.PI) / phases;
  // The reference symbol is on the outer ring.
  const inner = modulation === '16QAM' ? 0.75 ** 2 * powerAt(outputs, 0) : 0;
  let rest = 0;
  for (let k = 0, i = 2; k < values.length; k++, i += 2) {
    const re = outputs[i] * outputs[i - 2] + outputs[i + 1] * outputs[i - 1];
    const im = outputs[i + 1] * outputs[i - 2] - outputs[i] * outputs[i - 1];
    const angle = Math.atan2(im, re);
    const steps = Math.floor(angle / step + 0.5);
    const power = powerAt(outputs, i);
    values[k] = (steps & (phases - 1)) + (power < inner ? 8 : 0);
    rest += (2 * (angle - steps * step) ** 2) / (1 / power + 1 / powerAt(outputs, i - 2));
  }
  return rest / values.length;
}
