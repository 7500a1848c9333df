// No bit tells a redundancy frame from a speech frame, so many payloads can be read both with and without the
// `redundancy` option. The stream as a whole tells which is right: each packet votes, in a saturating counter.
import { equalBytes } from '../../core/bytes.js';
import { isSpeech, NARROWBAND } from '../frame-types.js';
import { type RtpPacket, sequenceDistance, timestampDistance } from '../rtp.js';
import { decodePayload } from './payload.js';
import type { PayloadFrame, SpeechFrame } from './payload-frame.js';

/** The counter's limit: a few damaged packets cannot overturn a settled verdict. */
const SETTLED = 3;

/** A packet's frames as speech alone, and as pairs of speech and redundancy, where they can be read so. */
interface Readings {
  readonly packet: RtpPacket;
  readonly plain?: readonly PayloadFrame[];
  readonly paired?: readonly PayloadFrame[];
}

/** Checks the `redundancy` option against the packets of a call. */
export class PairingCheck {
  private readonly redundancy: boolean;
  /** Above zero, the packets speak against the option. */
  private votes = 0;
  private previous: Readings | undefined;

  constructor(redundancy: boolean) {
    this.redundancy = redundancy;
  }

  /** Takes a packet, and whether the option could read it. Says what is wrong if the option seems to be. */
  objection(packet: RtpPacket, isRead: boolean): string | undefined {
    if (isRead && this.votes === -SETTLED) return undefined;
    const readings = { packet, plain: framesOf(packet, false), paired: framesOf(packet, true) };
    const isPaired = showsPairs(readings, this.previous);
    this.previous = readings;
    if (isPaired !== undefined) {
      this.votes = Math.max(-SETTLED, Math.min(SETTLED, this.votes + (isPaired === this.redundancy ? -1 : 1)));
    }
    if (this.votes <= 0) return undefined;
    return this.redundancy
      ? 'the stream seems to carry no parity, so its frames would be wrong: turn the redundancy option off'
      : 'the stream seems to carry parity, which would be taken for speech: set the redundancy option';
  }
}

function framesOf({ payload }: RtpPacket, redundancy: boolean): readonly PayloadFrame[] | undefined {
  const result = decodePayload(payload, { redundancy });
  return result.ok ? result.value.frames : undefined;
}

/** Whether a packet shows that frames come in pairs, or that they do not, or `undefined` if it shows neither. */
function showsPairs({ packet, plain, paired }: Readings, before: Readings | undefined): boolean | undefined {
  if (!plain || !paired) return plain || paired ? !plain : undefined;
  if (!before?.paired || sequenceDistance(packet.sequence, before.packet.sequence) !== 1) return undefined;
  const last = before.paired.at(-2) as SpeechFrame;
  const [, parity] = paired;
  // Parity of depth 1, as in a pause, is the frame before.
  if (parity.kind === 'redundancy' && parity.depth === 1 && startsAlike(parity, last)) return true;
  // Otherwise the timestamps count the frames. Only repeats make fewer slots than frames, and repeats are alike.
  const step = timestampDistance(packet.timestamp, before.packet.timestamp) / NARROWBAND.ticks;
  if (step === before.paired.length) return isSpeech(last.type, NARROWBAND) ? false : undefined;
  if (2 * step !== before.paired.length || !before.plain) return undefined;
  if (!startsAlike(plain[0], before.plain[step])) return true;
  // In a steady signal, parity is like the speech too.
  return startsAlike(plain[0], before.plain[0]) ? undefined : false;
}

function startsAlike({ data: a }: PayloadFrame, { data: b }: PayloadFrame): boolean {
  const length = Math.min(a.length, b.length);
  return length > 0 && equalBytes(a.subarray(0, length), b.subarray(0, length));
}
