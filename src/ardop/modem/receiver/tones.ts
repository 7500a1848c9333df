// The four matched filters of the leader and the header, on a narrow complex baseband.
import { lazy } from '../../../core/lazy.js';
import { LEADER_SYMBOLS } from '../../modes.js';

/** The rate of the baseband, in complex samples a second, and the samples in a 50-baud symbol. */
export const BAND_RATE = 800;
export const BAND_SYMBOL = 16;
/** The values that a symbol has in a list of tones: I and Q of each of the four. */
export const ROW = 8;
/** The leader symbols that are fitted. More would gain little, and would need a steadier channel. */
export const LEADER = LEADER_SYMBOLS.usual;

const filters = /* @__PURE__ */ lazy(() =>
  new Float64Array(ROW * BAND_SYMBOL).map((_, i) => {
    const angle = (-2 * Math.PI * (((i % ROW) >> 1) - 1.5) * (Math.floor(i / ROW) + 0.5)) / BAND_SYMBOL;
    return i % 2 ? Math.sin(angle) : Math.cos(angle);
  }),
);

/**
 * The tones of each symbol of a stretch of baseband, with every second symbol negated. So negated, a header's tones all
 * have one gain g, the leader has g/2 in tone 1 and −g/2 in tone 2, and the sync symbol has the opposite.
 */
export function tonesOf(band: Float32Array, offsetHz: number): Float64Array {
  const taps = filters();
  const tones = new Float64Array(ROW * Math.floor(band.length / (2 * BAND_SYMBOL)));
  const stepRe = Math.cos((2 * Math.PI * offsetHz) / BAND_RATE);
  const stepIm = -Math.sin((2 * Math.PI * offsetHz) / BAND_RATE);
  for (let row = 0, at = 0, cos = 1, sin = 0; row < tones.length; row += ROW, cos = -cos, sin = -sin) {
    for (let tap = 0; tap < taps.length; tap += ROW, at += 2) {
      const re = band[at] * cos - band[at + 1] * sin;
      const im = band[at] * sin + band[at + 1] * cos;
      for (let i = 0; i < ROW; i += 2) {
        tones[row + i] += re * taps[tap + i] - im * taps[tap + i + 1];
        tones[row + i + 1] += re * taps[tap + i + 1] + im * taps[tap + i];
      }
      const turned = cos * stepRe - sin * stepIm;
      sin = cos * stepIm + sin * stepRe;
      cos = turned;
    }
  }
  return tones;
}

/** The power of one tone of one symbol. */
export function powerOf(tones: Float64Array, symbol: number, tone: number): number {
  const at = ROW * symbol + 2 * tone;
  return tones[at] * tones[at] + tones[at + 1] * tones[at + 1];
}

/** The power of all tones of the symbols `from` up to `to`. */
export function totalPower(tones: Float64Array, from: number, to: number): number {
  let sum = 0;
  for (let at = ROW * from; at < ROW * to; at++) sum += tones[at] * tones[at];
  return sum;
}

/** The real or imaginary `part` of a leader symbol's gain. */
export function leaderGain(tones: Float64Array, symbol: number, part: number): number {
  return tones[ROW * symbol + 2 + part] - tones[ROW * symbol + 4 + part];
}

/** Takes off an error of tuning, `spin` radians a symbol, and one of timing, `tilt` radians from tone to tone. */
export function turnTones(tones: Float64Array, spin: number, tilt: number): Float64Array {
  const turned = new Float64Array(tones.length);
  const [stepRe, stepIm] = [Math.cos(spin), -Math.sin(spin)];
  for (let tone = 0; tone < 4; tone++) {
    let cos = Math.cos(tilt * (tone - 1.5));
    let sin = -Math.sin(tilt * (tone - 1.5));
    for (let at = 2 * tone; at < tones.length; at += ROW) {
      turned[at] = tones[at] * cos - tones[at + 1] * sin;
      turned[at + 1] = tones[at] * sin + tones[at + 1] * cos;
      const next = cos * stepRe - sin * stepIm;
      sin = cos * stepIm + sin * stepRe;
      cos = next;
    }
  }
  return turned;
}
