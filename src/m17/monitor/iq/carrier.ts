// Takes a steady carrier out of a channel before the discriminator, which would lock to it. The periodogram gives its
// frequency, and its amplitude is fitted by least squares as a parabola in time, which takes up drift. That costs the
// signal under it about 40 Hz of its spectrum.
import { fftOfSize } from '../../../dsp/fft.js';

/** The block is summed in this many cells, whose padded transform has bins of 1.6 Hz, and spans ±400 Hz. */
const CELLS = 64;
const BINS = 512;
/** Legendre's polynomials, for times from −1 to 1. They are orthogonal, so each is fitted by itself. */
const SHAPES = [() => 1, (t: number) => t, (t: number) => 3 * t * t - 1];
/** The most that a carrier may vary, as a share of its energy. A preamble fills half a block at most, and gives 0.7. */
const UNSTEADY = 0.3;

/** Subtracts the carrier near `frequency`, in cycles a sample, from a block of I and Q in place, if it is steady. */
export function cancelCarrier(iq: Float32Array, frequency: number): void {
  const length = iq.length / 2;
  if (length < CELLS) return;
  const turns = oscillator(refined(iq, frequency), length);
  const fits = SHAPES.map((shape) =>
    fit(
      iq,
      turns.map((value, at) => value * shape(((at | 1) - length) / length)),
    ),
  );
  const [level, slope, bend] = fits.map(({ energy }) => energy);
  if (!(slope + bend < UNSTEADY * level)) return;
  for (const { model, re, im } of fits) {
    for (let at = 0; at < iq.length; at += 2) {
      iq[at] -= re * model[at] - im * model[at + 1];
      iq[at + 1] -= re * model[at + 1] + im * model[at];
    }
  }
}

/** The complex gain with which a model best matches a block, and the energy that it then accounts for. */
function fit(iq: Float32Array, model: Float64Array): { model: Float64Array; re: number; im: number; energy: number } {
  let [re, im, power] = [0, 0, 0];
  for (let at = 0; at < iq.length; at += 2) {
    re += iq[at] * model[at] + iq[at + 1] * model[at + 1];
    im += iq[at + 1] * model[at] - iq[at] * model[at + 1];
    power += model[at] ** 2 + model[at + 1] ** 2;
  }
  return { model, re: re / power, im: im / power, energy: (re * re + im * im) / power };
}

function refined(iq: Float32Array, frequency: number): number {
  const length = iq.length / 2;
  const turns = oscillator(frequency, length);
  const [re, im] = [new Float64Array(BINS), new Float64Array(BINS)];
  for (let at = 0; at < iq.length; at += 2) {
    const cell = Math.floor((CELLS * at) / iq.length);
    re[cell] += iq[at] * turns[at] + iq[at + 1] * turns[at + 1];
    im[cell] += iq[at + 1] * turns[at] - iq[at] * turns[at + 1];
  }
  fftOfSize(BINS)(re, im);
  const powers = re.map((each, bin) => each ** 2 + im[bin] ** 2);
  const peak = powers.indexOf(Math.max(...powers)) / BINS;
  return frequency + ((peak - Math.round(peak)) * CELLS) / length;
}

/** Cosine and sine by turns. */
function oscillator(frequency: number, length: number): Float64Array {
  const [cos, sin] = [Math.cos(2 * Math.PI * frequency), Math.sin(2 * Math.PI * frequency)];
  const turns = new Float64Array(2 * length);
  turns[0] = 1;
  for (let at = 2; at < turns.length; at += 2) {
    turns[at] = turns[at - 2] * cos - turns[at - 1] * sin;
    turns[at + 1] = turns[at - 2] * sin + turns[at - 1] * cos;
  }
  return turns;
}
