// Channel state information for each symbol. The noise that came with a symbol is measured where its signal cannot be,
// so a crash shows even behind an automatic gain control. The quiet symbols' noise gives the receiver's gain, which is
// taken out, and the others are weighted by the inverse of their noise, as in maximal-ratio combining.
import type { FilterBank, Timing } from '../demodulation/filter-bank.js';
import { fitLine, ripplesOf, timingOf } from '../demodulation/timing.js';
import { quantile } from '../statistics.js';
import type { Blanking } from './crashes.js';

/** The symbols of one carrier. */
export interface Weighed {
  /** As {@link FilterBank.outputs} gives them, but at an even gain, and each times its trust. */
  readonly outputs: Float32Array;
  /** For each symbol, 1 if nothing hit it, and down to 0 if it is unknown. */
  readonly trust: Float32Array;
}

/** The noise is measured on at least this many carriers' frequencies. */
const GUARDS = 11;
/** Another station hits only some of them, so the loudest third is left out. That leaves this share of white noise. */
const TRIMMED = { psk: 0.46, fsk: 0.66 };
/** Noise counts as at least this share of the signal. Below that it does no harm, and is mostly distortion. */
const HARMLESS = 0.01;
/** A symbol is hit if its noise is this many times the floor, and those that follow it while theirs is the second. */
const HIT = 4;
const TAIL = 2;
/** The same for the noise on one carrier alone, which is a much rougher measure. */
const CARRIER_HIT = 10;
/** The floor is looked for in this many symbols each way, and then averaged over this many. */
const REACH = 24;
const SMOOTHING = 6;
/** Where more than this share of the symbols was hit, the timing is found again without them. */
const RETIMED = 0.05;
/** A floor that keeps within this factor is steady. */
const STEADY = 3;

/** What the filters give at one timing, and the noise of each symbol: on each of `guards` carriers, and on all. */
interface Measures {
  readonly outputs: Float32Array[];
  readonly guards: number;
  readonly spare: Float64Array;
  readonly noises: Float64Array;
  /** The same without the share of the signal that counts as noise. */
  readonly bare: Float64Array;
  readonly passed: Float64Array;
  readonly hits: Uint8Array;
}

/** The outputs of a frame's filters for each carrier, lowest first. `blanking` is what `cleanAudio` gave. */
export function weighSymbols(bank: FilterBank, timing: Timing, carriers: number, blanking: Blanking): Weighed[] {
  let measures = measure(bank, timing, carriers, blanking);
  if (measures.hits.reduce((sum, hit) => sum + hit, 0) > RETIMED * bank.symbols) {
    const line = fitLine(ripplesOf(bank, timing.start, carriers, measures.hits), bank.length);
    measures = measure(bank, timingOf(bank, timing.start, line), carriers, blanking);
  }
  const { outputs, guards, spare, noises, passed, hits } = measures;
  const floors = floorsOf(measures);
  const width = 2 * bank.tones;
  return outputs.map((values, carrier) => {
    const guard = (guards >> 1) - (carriers >> 1) + carrier;
    const excess = floors.map((floor, i) => spare[guard * bank.symbols + i] / Math.max(floor, noises[i]));
    const usual = Math.max(1, excess.reduce((sum, ratio) => sum + Math.min(ratio, CARRIER_HIT / 2), 0) / excess.length);
    const trust = new Float32Array(bank.symbols);
    for (let i = 0; i < trust.length; i++) {
      trust[i] = hits[i] ? passed[i] * Math.min(1 / TAIL, floors[i] / noises[i]) : 1;
      if (excess[i] > CARRIER_HIT * usual) trust[i] *= usual / excess[i];
      const gain = trust[i] / Math.sqrt(floors[i]);
      for (let at = width * i; at < width * (i + 1); at++) values[at] *= gain;
    }
    return { outputs: values, trust };
  });
}

function measure(bank: FilterBank, timing: Timing, carriers: number, blanking: Blanking): Measures {
  const outputs = bank.outputs(timing, carriers);
  const guards = Math.max(carriers, GUARDS);
  const spare = bank.noises(timing, guards);
  const width = 2 * bank.tones;
  const noises = new Float64Array(bank.symbols);
  const bare = new Float64Array(bank.symbols);
  const snrs = new Float64Array(bank.symbols);
  const kept = Math.round((2 * guards) / 3);
  const row = new Float64Array(guards);
  for (let symbol = 0; symbol < bank.symbols; symbol++) {
    let power = 0;
    for (const values of outputs)
      for (let at = width * symbol; at < width * (symbol + 1); at++) power += values[at] ** 2;
    power /= carriers * bank.tones;
    for (let guard = 0; guard < guards; guard++) row[guard] = spare[guard * bank.symbols + symbol];
    row.sort();
    let noise = 0;
    for (let i = 0; i < kept; i++) noise += row[i];
    bare[symbol] = noise / kept / (bank.tones > 1 ? TRIMMED.fsk : TRIMMED.psk);
    noises[symbol] = bare[symbol] + HARMLESS * power;
    snrs[symbol] = power / noises[symbol] || 0;
  }
  const passed = passedBy(blanking, timing, bank);
  const hits = findHits(noises, snrs, passed, carriers * bank.tones);
  return { outputs, guards, spare, noises, bare, passed, hits };
}

/** The share of each symbol's amplitude that the blanker let through. */
function passedBy({ stretch, gains }: Blanking, { start, period }: Timing, bank: FilterBank): Float64Array {
  if (gains.length === 0) return new Float64Array(bank.symbols).fill(1);
  const parts = 8;
  const shape = Array.from({ length: parts }, (_, i) =>
    bank.tones > 1 ? 1 : 1 - Math.cos((2 * Math.PI * (i + 0.5)) / parts),
  );
  return new Float64Array(bank.symbols).map((_, symbol) => {
    let sum = 0;
    for (let i = 0; i < parts; i++)
      sum += shape[i] * (gains[Math.floor((start + (symbol + (i + 0.5) / parts) * period) / stretch)] ?? 1);
    return sum / parts;
  });
}

/**
 * A crash is louder than the noise after it, with or without a gain control. But so are the symbols before a fall in
 * gain, and what tells them from a crash is that their signal stands out as far as ever.
 */
function findHits(noises: Float64Array, snrs: Float64Array, passed: Float64Array, filters: number): Uint8Array {
  const hits = Uint8Array.from(noises, (noise, i) => Number(passed[i] < 0.8 || noise === 0));
  const sound = Math.max(quantile(snrs, 0.6) / HIT, 1 + 6 / Math.sqrt(filters));
  const quiet = noises.map((noise, i) => (hits[i] ? Infinity : noise));
  for (let i = 0; i < hits.length; i++) {
    if (hits[i] || snrs[i] > sound) continue;
    const limit = noises[i] / (hits[i - 1] ? TAIL : HIT);
    let below = 0;
    for (let at = Math.max(0, i - REACH); at < Math.min(i + REACH, hits.length); at++)
      below += Number(quiet[at] < limit);
    hits[i] = Number(below > REACH / 3);
  }
  return hits;
}

/** The noise of the quiet symbols. A strong signal that fades moves `noises` as a gain control would, but not `bare`. */
function floorsOf({ noises, bare, hits }: Measures): Float64Array {
  const floors = smoothed(noises, hits);
  const known = floors.filter((floor) => floor > 0);
  if (known.length === 0) return floors.fill(1);
  if (isSteady(known) || isSteady(smoothed(bare, hits).filter((_, i) => !hits[i])))
    return floors.fill(quantile(known, 0.5));
  for (let i = floors.length - 1, next = known[known.length - 1]; i >= 0; i--) next = floors[i] ||= next;
  return floors;
}

/** A running mean, with 0 for the symbols that were hit. A gain control falls at a crash, so no mean reaches across one. */
function smoothed(noises: Float64Array, hits: Uint8Array): Float64Array {
  const means = new Float64Array(noises.length);
  for (let i = 0; i < means.length; i++) {
    if (hits[i]) continue;
    let [first, last] = [i, i];
    while (first > i - SMOOTHING && hits[first - 1] === 0) first--;
    while (last < i + SMOOTHING && hits[last + 1] === 0) last++;
    for (let at = first; at <= last; at++) means[i] += noises[at] / (last - first + 1);
  }
  return means;
}

function isSteady(floors: Float64Array): boolean {
  return quantile(floors, 0.95) < STEADY * quantile(floors, 0.05);
}
