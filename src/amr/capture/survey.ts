// Works out from all the packets of one payload type whether it is AMR, and how it is packed.
import { MAX_CHANNELS } from '../frame-types.js';
import type { RtpPacket } from '../rtp.js';
import { allReadings, matches, type Reading } from './reading.js';
import { Trial } from './trial.js';

/** A reading that the packets bear out. */
export interface Candidate {
  readonly reading: Reading;
  readonly score: number;
  readonly trial: Trial;
}

/** The share of packets that must decode. */
const LEAST_FIT = 0.6;
/** Fewer packets than this could decode by chance, so they must be clean as well. */
const FEW_PACKETS = 10;
/** A reading that scores this share of the best fits just as well. */
const AS_GOOD = 0.99;

/** The trials of all readings on one payload type of one stream. */
export class Survey {
  packets = 0;
  /** Much other traffic passes for a single RTP packet, so the trials begin only with the second. */
  private first: RtpPacket | undefined;
  private trials: Trial[] | undefined;

  add(packet: RtpPacket): void {
    if (this.packets++ === 0) this.first = packet;
    else for (const trial of this.begin()) trial.add(packet);
  }

  /** The best readings among those wanted: none if this is not AMR, and more than one if the packets cannot decide. */
  best(wanted: Partial<Reading> = {}): Candidate[] {
    const all = this.begin()
      .flatMap((trial) => this.candidatesOf(trial, wanted))
      .filter(({ reading }) => matches(reading, wanted));
    const ranked = all
      .filter((candidate) => wanted.robustSorting || !hasBetterTwin(candidate, all))
      .sort((a, b) => b.score - a.score);
    return ranked.filter(({ score }) => score >= AS_GOOD * ranked[0].score);
  }

  private begin(): Trial[] {
    if (this.trials) return this.trials;
    this.trials = allReadings().map((reading) => new Trial(reading));
    for (const trial of this.trials) if (this.first) trial.add(this.first);
    return this.trials;
  }

  private candidatesOf(trial: Trial, wanted: Partial<Reading>): Candidate[] {
    const { reading, clean, sound, whole, timing } = trial;
    const least = LEAST_FIT * this.packets;
    // Random bytes often pass for no-data frames alone.
    if ((this.packets < FEW_PACKETS || trial.filled === 0) && clean < least) return [];
    const candidates: Candidate[] = [];
    for (let channels = 1; channels <= (reading.format === 'rfc4867' ? MAX_CHANNELS : 1); channels++) {
      // Only the timestamps can tell channels from frames that follow one another.
      const isShown = channels === 1 || timing[channels] > 0 || wanted.channels === channels;
      const score = whole[channels] + clean + sound + timing[channels];
      if (isShown && whole[channels] >= least) candidates.push({ reading: { ...reading, channels }, score, trial });
    }
    return candidates;
  }
}

/**
 * Robust sorting only moves bytes, so it shows in nothing but where the padding falls, and in a packet of one frame
 * not at all. It is taken only where it makes the packets clean and the plain order does not.
 */
function hasBetterTwin({ reading, trial }: Candidate, all: readonly Candidate[]): boolean {
  const twin = all.find((other) => matches(other.reading, { ...reading, robustSorting: !reading.robustSorting }));
  if (!twin) return false;
  const [sorted, plain] = reading.robustSorting ? [trial, twin.trial] : [twin.trial, trial];
  const isSorted = sorted.clean > plain.clean && sorted.clean >= LEAST_FIT * sorted.fits;
  return isSorted !== reading.robustSorting;
}
