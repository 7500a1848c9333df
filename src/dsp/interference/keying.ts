// When a tone is keyed: a threshold on its smoothed envelope finds the edges, and least squares places and shapes them.
// Times are samples of the envelope, which has about 1000 a second.
import { quantile } from '../statistics.js';

/** The envelope is smoothed over this many samples each way: less than a dot at 40 words a minute. */
const REACH = 12;
/** The key is down for more of the time than this leaves. */
const MOST = 0.9;
/** The times that a transmitter may take to rise. */
const RISES = [2, 3.5, 5, 7, 10];
/** An edge is placed to this fraction of a sample. */
const FINE = 0.25;

/** Where the key goes down (`sign` 1) or up (−1). */
interface Edge {
  readonly time: number;
  readonly sign: number;
}

/** For each sample, 1 where the tone has more than half of its full amplitude, and 0 elsewhere. */
export function roughKey(envelope: Float32Array): Float32Array {
  const count = envelope.length / 2;
  const powers = new Float32Array(count);
  for (let i = -REACH, re = 0, im = 0, taken = 0; i < count; i++) {
    if (i + REACH < count) {
      re += envelope[2 * (i + REACH)];
      im += envelope[2 * (i + REACH) + 1];
      taken++;
    }
    if (i > REACH) {
      re -= envelope[2 * (i - REACH - 1)];
      im -= envelope[2 * (i - REACH - 1) + 1];
      taken--;
    }
    if (i >= 0) powers[i] = (re * re + im * im) / (taken * taken);
  }
  const some = new Float32Array(Math.floor(count / REACH)).map((_, i) => powers[i * REACH]);
  // A tone that is seldom on does not reach the quantile.
  const threshold = Math.max(quantile(some, MOST), quantile(some, 1) / 3) / 4;
  const key = new Float32Array(count);
  // What lasts less than the smoothing is the wanted signal's doing.
  for (let i = 0, state = Number(powers[0] > threshold), changed = 0; i < count; i++) {
    changed = Number(powers[i] > threshold) === state ? 0 : changed + 1;
    if (changed > REACH) {
      state = 1 - state;
      key.fill(state, i - REACH, i);
      changed = 0;
    }
    key[i] = state;
  }
  return key;
}

/** The key from 0 to 1, with raised-cosine edges. `tone` is the envelope that the tone has while the key is down. */
export function fineKey(envelope: Float32Array, tone: Float32Array, rough: Float32Array): Float32Array {
  const heard = new Float32Array(rough.length);
  const edges: Edge[] = [];
  for (let i = 0; i < rough.length; i++) {
    const power = tone[2 * i] ** 2 + tone[2 * i + 1] ** 2;
    heard[i] = (envelope[2 * i] * tone[2 * i] + envelope[2 * i + 1] * tone[2 * i + 1]) / power || 0;
    if (i > 0 && rough[i] !== rough[i - 1]) edges.push({ time: i - 0.5, sign: rough[i] - rough[i - 1] });
  }
  const near = edges.map((edge) => place(heard, edge, 5, REACH, 1).edge);
  const fits = RISES.map((rise) => {
    const placed = near.map((edge) => place(heard, edge, rise, 1, FINE));
    return { rise, placed, error: placed.reduce((sum, { error }) => sum + error, 0) };
  });
  const { rise, placed } = fits.reduce((best, fit) => (fit.error < best.error ? fit : best));
  const key = rough.slice();
  placed.forEach(({ edge: { time, sign } }, index) => {
    const was = edges[index].time;
    const end = Math.min(key.length, Math.max(was, time) + rise);
    for (let i = Math.max(0, Math.ceil(Math.min(was, time) - rise)); i < end; i++) {
      key[i] += sign * (ramp((i - time) / rise) - Number(i > was));
    }
  });
  return key;
}

/** The best time for an edge, within `range` of where it is. */
function place(
  heard: Float32Array,
  { time, sign }: Edge,
  rise: number,
  range: number,
  step: number,
): { edge: Edge; error: number } {
  const first = Math.max(0, Math.ceil(time - range - 5));
  const end = Math.min(heard.length, time + range + 5);
  let best = time;
  let least = Infinity;
  for (let at = time - range; at <= time + range; at += step) {
    let error = 0;
    for (let i = first; i < end; i++) error += (heard[i] - ramp((sign * (i - at)) / rise)) ** 2;
    if (error < least) [best, least] = [at, error];
  }
  return { edge: { time: best, sign }, error: least };
}

/** Rises from 0 at −½ to 1 at ½. */
function ramp(position: number): number {
  return position <= -0.5 ? 0 : position >= 0.5 ? 1 : 0.5 + 0.5 * Math.sin(Math.PI * position);
}
