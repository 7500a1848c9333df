// The frames that may be on the air, by multiple-hypothesis tracking. A false pilot must not hide a true one, so several
// are awaited at once, and those that a likelier one explains are pruned.
import { PILOT_SAMPLES, PSK_SYMBOL } from '../../modes.js';
import { latestEnd, type Shape } from './body.js';
import type { DataFrameEvent, FrameErrorEvent } from './events.js';
import type { Confidence } from './frame-reader.js';
import { FIRM, NOT_NOISE, type Pilot } from './pilot-test.js';

/** A pilot whose frame has not been reported yet. */
export interface Candidate {
  readonly pilot: Pilot;
  readonly shape: Shape;
  readonly confidence: Confidence;
  /** The sample at which to decode it. */
  readonly due: number;
  /** Its event, if it has failed, while another reading of its pilot may yet succeed. */
  readonly failure?: DataFrameEvent | FrameErrorEvent;
}

/** Frames that seem to overlap by no more than this follow one another: a leader may be 3 symbols short of ours. */
export const OVERLAP = 8 * PSK_SYMBOL;
/** A frame's data can mimic a pilot, but not one with this many times the energy of its own. */
const STRONGER = 2;
/** A faint frame with this share of a later pilot's score may well be what that pilot was made of. */
const CREDIBLE = 0.7;

/**
 * How far to believe the best hypothesis about a pilot, if at all. The data of a frame now and then looks like a pilot,
 * so one inside another frame counts for less.
 */
export function confidenceOf(
  pilot: Pilot,
  candidates: readonly Candidate[],
  heardUntil: number,
): Confidence | undefined {
  const sure = pilot.isMirrored ? 'faint' : 'announced';
  if (pilot.certainty === 'clear') return sure;
  if (pilot.start < heardUntil - OVERLAP) return undefined;
  const around = candidates.filter(
    ({ confidence, due }) => confidence !== 'alternative' && pilot.start < due - OVERLAP,
  );
  const likelier = around.filter((other) => other.pilot.score > Math.max(pilot.score, NOT_NOISE));
  // Morse makes faint pilots of high scores, which must not hide a true one.
  if (likelier.some((other) => other.pilot.certainty !== 'faint' || pilot.score < FIRM)) return undefined;
  const sources = around.filter((other) => pilot.energy < STRONGER * other.pilot.energy);
  if (sources.some((other) => other.confidence === 'announced')) return 'alternative';
  const isDisputed = sources.some((other) => other.pilot.score > CREDIBLE * pilot.score);
  return pilot.certainty === 'firm' && !isDisputed ? sure : 'faint';
}

/**
 * An alternative that ends just before a likelier frame waits for it, and then as a rule need not be decoded at all. A
 * mirrored one that ends just after it is cut short, so that the likelier one's failure can be reported in time.
 */
export function dueOf(pilot: Pilot, shape: Shape, confidence: Confidence, candidates: readonly Candidate[]): number {
  const end = latestEnd(pilot, shape);
  if (confidence !== 'alternative') return end;
  const earliest = pilot.isMirrored ? end - PILOT_SAMPLES : end;
  return candidates.findLast(({ due }) => due > earliest && due < end + PILOT_SAMPLES)?.due ?? end;
}

/** Whether a much stronger pilot comes in the first half of an awaited frame. */
export function isOutdone({ pilot, due }: Candidate, stronger: Pilot): boolean {
  return stronger.start < (pilot.start + due) / 2 && stronger.energy > STRONGER * pilot.energy;
}
