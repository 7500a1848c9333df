// Decides whether the likeliest reading of a stretch of packets is proved, and with how many channels.
import { countOnes } from '../../core/bits.js';
import { MAX_CHANNELS } from '../frame-types.js';
import type { Clocks } from './cadence.js';
import { describeReading, matches, matchesLayout, optionFor, type Reading } from './reading.js';
import type { Segment, Stretch } from './survey.js';

/** A reading with its channels, and the evidence for it. */
export interface Choice {
  readonly reading: Reading;
  readonly segment: Segment;
  readonly clocks: Clocks;
}

/** What is known beside the packets. */
export interface Context {
  /** From the options. */
  readonly wanted: Partial<Reading>;
  /** From the capture's SDP. */
  readonly signalled?: Reading;
  /** Whether the packets look like another codec, or SDP names one. */
  readonly isDisputed: boolean;
}

/**
 * - `proved`: the payloads bear the reading out beyond chance, and a clock or SDP agrees.
 * - `short`: nothing speaks against it, but there are too few packets.
 * - `unconfirmed`: the payloads fit, but neither clock agrees, as with a codec whose fixed header happens to fit.
 * - `ambiguous`: `other` fits just as well.
 */
export interface Verdict extends Choice {
  readonly kind: 'proved' | 'short' | 'unconfirmed' | 'ambiguous';
  readonly other?: Reading;
}

/** Random payloads reach this in one reading once in 2²⁶ streams at most (Ville's inequality). */
const PROOF_BITS = 26;

/** Whether options name the layout, and do not merely narrow the search. */
export function namesLayout({ packing, format }: Partial<Reading>): boolean {
  return packing !== undefined || format === 'draft2000';
}

/** Gives nothing if the packets are not AMR. */
export function judge({ candidates, packets, bits }: Stretch, context: Context): Verdict | undefined {
  const choices = candidates[0].reading ? choicesIn(candidates, context.wanted) : [];
  if (choices.length === 0) return undefined;
  const { signalled, wanted, isDisputed } = context;
  const choice = choose(choices, signalled);
  const { reading, segment, clocks } = choice;
  const { fits, clean, sound, spare } = segment;
  if (fits < packets / 2 || segment.lengths === 0) return undefined;

  const isForced = namesLayout(wanted) && fits - spare >= Math.max(6, 0.6 * packets);
  const isAgreed = signalled !== undefined && matchesLayout(reading, signalled);
  const isStandard = reading.format === 'rfc4867' && !reading.framing && spare < fits / 2;
  const isClean = clean >= 0.9 * fits && sound >= fits / 2;
  if (!isClean && !isForced && !(isStandard && clocks.explained > 0 && !isDisputed)) return undefined;
  if (bits < PROOF_BITS && !isForced) {
    const isFlawless = Math.min(clean, sound, fits - spare) >= packets && !reading.framing && !isDisputed;
    return isFlawless ? { ...choice, kind: 'short' } : undefined;
  }
  const isTimed = clocks.explained > 0 || clocks.isPaced;
  // Against the look of another codec, a reading stands only if it is a usual one or both clocks agree.
  const isPlain = isStandard && reading.channels === 1;
  const stands = clocks.explained > 0 ? isStandard || clocks.isPaced : isPlain && clocks.isPaced;
  if (isDisputed && !stands) return undefined;
  // Lengths that follow the frame types are no coincidence of one header with one length.
  const isConfirmed = isTimed || isForced || isAgreed || clocks.onlyPauses || countOnes(segment.lengths) >= 3;
  if (!isConfirmed) return { ...choice, kind: 'unconfirmed' };
  const isOpen = clocks.isUnsure && !(signalled && matches(reading, signalled));
  const other =
    isOpen && choices.find((each) => each.reading.channels !== reading.channels && each.clocks.explained > 0);
  return other ? { ...choice, kind: 'ambiguous', other: other.reading } : { ...choice, kind: 'proved' };
}

/** Why the number of channels is only assumed, unless both clocks show it or one channel is all that could be. */
export function doubtOnChannels({ reading, segment: { cadence }, clocks }: Choice): string | undefined {
  const { channels, format } = reading;
  const unshown = `which ${clocks.explained ? "the capture's clock does" : 'its timestamps do'} not confirm; --channels sets the number`;
  if (channels > 1) return clocks.isPaced && clocks.explained ? undefined : unshown;
  if (clocks.isPaced || format !== 'rfc4867' || !cadence) return undefined;
  const possible = [2, 3, 4, 5, 6].filter((each) => cadence.allows(each));
  const paced = possible.find((each) => cadence.clocksFor(each).isPaced || Math.abs(clocks.speed / each - 1) < 0.2);
  if (paced)
    return `but the capture's clock suits ${paced} with timestamps that run too fast; --channels ${paced} reads it so`;
  return possible.length > 0 && !clocks.explained ? unshown : undefined;
}

/** Why a verdict gives no file. */
export function refusalOf({ kind, reading, other = reading }: Verdict, isWholeStream: boolean): string {
  const name = describeReading(reading);
  if (kind === 'ambiguous') {
    const choice = `${optionFor(reading, other)} or ${optionFor(other, reading)}`;
    return `it reads both as ${name} and as ${describeReading(other)}; choose with ${choice}`;
  }
  if (kind === 'short') {
    if (!isWholeStream) return `a part of it fits ${name}, but has too few packets to prove that`;
    return `it fits ${name}, but has too few packets to prove that; --ssrc takes it on trust`;
  }
  const option = reading.packing ? `--packing ${reading.packing}` : '--format draft2000';
  return `it fits ${name}, but neither its timestamps nor the capture's clock agree; ${option} takes it on trust`;
}

/**
 * The payloads alone settle the layout, but for the draft's parity, which may look like a second frame. That and the
 * channels are for the clocks to settle.
 */
function choicesIn(candidates: readonly Segment[], wanted: Partial<Reading>): Choice[] {
  const isDraft = ({ reading }: Segment): boolean => reading?.format === 'draft2000';
  const segments = isDraft(candidates[0]) ? candidates.filter(isDraft) : [candidates[0]];
  return segments
    .toSorted((a, b) => Number(a.reading?.redundancy) - Number(b.reading?.redundancy))
    .flatMap((segment) => {
      const { reading, cadence } = segment;
      if (!reading || !cadence) return [];
      return Array.from({ length: isDraft(segment) ? 1 : MAX_CHANNELS }, (_, i) => i + 1)
        .filter((channels) => channels === (wanted.channels ?? channels) && cadence.allows(channels))
        .map((channels) => ({
          reading: { ...reading, channels },
          segment,
          clocks: cadence.clocksFor(channels),
        }));
    });
}

/** `choices` has the plainest first. */
function choose(choices: readonly Choice[], signalled: Reading | undefined): Choice {
  const [plainest] = choices;
  const timed = choices.filter(({ clocks }) => clocks.explained > 0);
  const [best] = timed.toSorted((a, b) => b.clocks.explained - a.clocks.explained);
  const agreed = choices.find(
    ({ reading }) => reading.format === 'rfc4867' && reading.channels === signalled?.channels,
  );
  // Only timestamps that suit other channels, and a clock that does not side with SDP, overrule it.
  const isOverruled = best && (best.clocks.isPaced || (best === plainest && !agreed?.clocks.isPaced));
  if (agreed && (timed.includes(agreed) || !isOverruled)) return agreed;
  if (plainest.clocks.isUnsure) return plainest;
  // Timestamps at half the rate make two frames look like two channels, but then the capture's clock runs twice as fast.
  if (best && (best.clocks.isPaced || !plainest.clocks.isPaced || timed.includes(plainest))) return best;
  return choices.find(({ clocks }) => clocks.isPaced) ?? plainest;
}
