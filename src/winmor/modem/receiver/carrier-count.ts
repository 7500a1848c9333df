// How many carriers a data frame has. Its type does not say, so a monitor tests each ring of carriers for
// cyclostationarity: a ripple in power at the symbol rate.
import type { FilterBank, Timing } from '../../../dsp/demodulation/filter-bank.js';
import { fitLine, type Presence, project, ripplesOf, timingOf } from '../../../dsp/demodulation/timing.js';
import type { Carriers } from '../../modes.js';

/** What the body of a frame tells of itself. */
export interface Alignment extends Timing {
  readonly carriers: Carriers;
  /** By how many deviations the signs of a signal in it are above chance. */
  readonly significance: number;
  /** The strength of each carrier, on no particular scale. */
  readonly strengths: readonly number[];
}

/** The deviations above chance that show a signal. */
const SIGNIFICANT = 3.7;
/** The least share of the strongest carriers' ripple that counts. Selective fading may leave very little. */
const RIPPLE_SHARE = 0.03;
/** Any steady tone has contrast, so that counts only if most of a ring's carriers have this share of the middle one's. */
const CONTRAST_SHARE = 0.25;

/** Aligns the filters with a body that should begin at `start`, and has one of some numbers of carriers. */
export function align(bank: FilterBank, start: number, choices: readonly Carriers[]): Alignment {
  const ripples = ripplesOf(bank, start, choices[choices.length - 1]);
  const lines = choices.map((count) => fitLine(middle(ripples, count), bank.length));
  const likeliest = lines.reduce((best, line) => (line.significance > best.significance ? line : best));
  const projections = ripples.map((ripple) => project(ripple, likeliest));
  const contrasts = ripples.map(({ contrast }) => contrast);
  const carriers = countCarriers(projections, contrasts, choices);
  const line = lines[choices.indexOf(carriers)];
  return {
    ...timingOf(bank, start, line),
    carriers,
    significance: Math.max(line.significance, significanceOf(middle(contrasts, carriers))),
    strengths: middle(bank.tones > 1 ? contrasts : projections, carriers).map(({ amount, power }) => amount * power),
  };
}

/** The items of the `count` carriers around the pilot. */
export function middle<T>(items: readonly T[], count: number): T[] {
  return items.slice((items.length - count) / 2, (items.length + count) / 2);
}

/** The deviations by which some carriers together are above chance. */
function significanceOf(carriers: readonly Presence[]): number {
  const amount = carriers.reduce((sum, carrier) => sum + carrier.amount, 0);
  return amount / Math.sqrt(carriers.reduce((sum, carrier) => sum + carrier.scatter, 0));
}

/** The widest choice whose ring, the carriers that it adds to the one before, holds a signal. */
function countCarriers(
  ripples: readonly Presence[],
  contrasts: readonly Presence[],
  choices: readonly Carriers[],
): Carriers {
  const ringOf = (all: readonly Presence[], i: number): Presence[] =>
    middle(all, choices[i]).filter((carrier) => i === 0 || !middle(all, choices[i - 1]).includes(carrier));
  const strongest = Math.max(...choices.map((_, i) => strengthOf(ringOf(ripples, i))));
  const leastContrast = CONTRAST_SHARE * strengthOf(middle(contrasts, 1));
  const isOccupied = (i: number): boolean => {
    const ring = ringOf(ripples, i);
    if (significanceOf(ring) > SIGNIFICANT && strengthOf(ring) > RIPPLE_SHARE * strongest) return true;
    const toned = ringOf(contrasts, i).filter(
      (one) => significanceOf([one]) > SIGNIFICANT && strengthOf([one]) > leastContrast,
    );
    return toned.length > ring.length / 2;
  };
  return choices.findLast((_, i) => isOccupied(i)) ?? choices[0];
}

function strengthOf(carriers: readonly Presence[]): number {
  return carriers.reduce((sum, { amount, power }) => sum + amount * power, 0) / carriers.length;
}
