// Findings that show only once a whole stream has passed.
import { counted } from '../../core/text.js';
import { type Findings, secondsText } from './findings.js';
import { type Numbering, REPLAY } from './numbering.js';
import { codecOf, type Part } from './plan.js';
import type { Account, LegReport } from './report.js';

/** A leg that loses this share of its packets beyond what the stream does is told of. */
const HIDDEN_LOSS = 0.05;
/** So many packets with wild numbers are no accident. */
const MANY_STRAYS = 20;

/** Tells of sequence numbers that do not run on. */
export function remarkOnNumbers({ restarts, replays, unsorted, strays }: Numbering, findings: Findings): void {
  if (restarts > 0) findings.add('sequence', `its sequence numbers jump or restart ${counted(restarts, 'time')}`);
  if (unsorted > 0) {
    const what = `its sequence numbers and the capture's clock go back ${counted(unsorted, 'time')}`;
    findings.add('sequence', `${what}, as where captures are joined out of order; reordercap sorts a file`);
  }
  if (strays >= MANY_STRAYS) {
    const what = `${strays} packets among the others have numbers of their own`;
    findings.add('shared-ssrc', `${what}, as from a second sender with this SSRC; one file cannot hold both`);
  }
  if (replays > 0) {
    const what = `it is replayed with the same sequence numbers and timestamps ${counted(replays, 'time')}`;
    findings.add('replay', `${what}; each round is kept`);
  }
}

/** Tells what dropping copies would hide. `lost` counts the packets that came on no leg. */
export function remarkOnCopies(legs: readonly LegReport[], stream: Account, lost: number, findings: Findings): void {
  const { used, copies } = stream;
  const ownCopies = legs.reduce((sum, leg) => sum + leg.copies, 0);
  if (used < REPLAY && ownCopies >= 2 * used * legs.length)
    findings.add('replay', `the same ${counted(used, 'packet')} came again and again, but only one round is kept`);
  // A leg that a stream has left for a while has gaps too, but then no leg carries copies of another.
  for (const leg of copies > ownCopies ? legs : []) {
    const sent = leg.packets - leg.copies + leg.lost;
    if (leg.lost - lost < Math.max(2, HIDDEN_LOSS * sent)) continue;
    const what = `the leg from ${leg.source} to ${leg.destination} lost ${Math.round((100 * leg.lost) / sent)}%`;
    findings.add('leg-loss', `${what} of its packets, which another leg makes up for`);
  }
}

/** Tells if the parts of one payload type differ in their reading. `start` is the stream's. */
export function remarkOnChanges(parts: readonly Part[], start: number, findings: Findings): void {
  const read = parts.filter(({ choice }) => choice);
  const changes = read.filter((part, i) => i > 0 && codecOf(part) !== codecOf(read[i - 1]));
  if (changes.length === 0) return;
  const [change] = changes;
  const times = changes.length > 1 ? `${changes.length} times, first ` : '';
  const first = `from ${codecOf(read[0])} to ${codecOf(change)} after ${secondsText(change.time - start)}`;
  findings.add('reading-changes', `payload type ${change.payloadType} changes ${times}${first}`);
}
