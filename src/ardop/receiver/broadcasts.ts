// Tells one broadcast from the next, and judges its pauses.
import { equalBytes } from '../../core/bytes.js';
import { NO_SESSION } from '../callsign.js';
import { type Heard, isFull, type Log, Sequence } from './sequence.js';

/** After this much silence, an even frame begins another broadcast. */
const OVER_SECONDS = 120;

/** Follows the broadcasts on one frequency. */
export class Broadcasts {
  private readonly log: Log;
  private current: Sequence | undefined;
  /** The ID frame heard since the last data frame. */
  private id: { readonly caller: string; readonly end: number } | undefined;
  /** How often the last frame was heard, and the most that any was. */
  private copies = 0;
  private mostCopies = 0;
  /** The pause that could hide the most: how many copies of each missed frame would fit in it. */
  private pause = { copies: 0, offset: 0, seconds: 0 };

  constructor(log: Log) {
    this.log = log;
  }

  identify(caller: string, end: number): void {
    this.id = { caller, end };
  }

  take(frame: Heard): void {
    const id = this.id && frame.seconds - this.id.end < OVER_SECONDS ? this.id : undefined;
    this.id = undefined;
    if (this.current && this.isAnother(this.current, frame, id?.caller)) this.close();
    const parties = { kind: 'broadcast', session: NO_SESSION, ...(id && { from: id.caller }) } as const;
    this.current ??= new Sequence(this.log, parties, true);

    // An even number of missed frames leaves the order of even and odd as it was.
    const { last, length } = this.current;
    const isRepeat = last?.odd === frame.odd;
    const silence = frame.seconds - (id?.end ?? (last ? last.seconds + last.duration : frame.seconds));
    // After a frame that is not full, a pause is to be expected, and counts only if the order is broken too.
    const isBroken = isRepeat && frame.data && last.data && !equalBytes(frame.data, last.data);
    const isSuspect = isBroken ? !frame.odd && !isFull(last) : !last || isFull(last);
    const copies = silence / frame.duration / (isRepeat ? 1 : 2);
    if (isSuspect && copies > this.pause.copies) this.pause = { copies, offset: length, seconds: frame.seconds };
    this.copies = isRepeat && copies < 1 ? this.copies + 1 : 1;
    this.mostCopies = Math.max(this.mostCopies, this.copies);
    this.current.take(frame);
  }

  close(): void {
    const { current, pause } = this;
    if (pause.copies >= this.mostCopies) {
      current?.hole(pause.seconds, 'a pause was long enough to hide frames that were missed', false, pause.offset);
    }
    current?.close(current.last !== undefined && !isFull(current.last));
    this.current = undefined;
    this.pause = { copies: 0, offset: 0, seconds: 0 };
    this.mostCopies = 0;
  }

  /** An ID frame begins a broadcast, but also comes every ten minutes within one, between a frame and the next. */
  private isAnother({ last, parties }: Sequence, frame: Heard, caller: string | undefined): boolean {
    if (!last || (caller !== undefined && caller !== (parties.from ?? caller))) return true;
    if (frame.odd) return false;
    return frame.seconds - last.seconds > OVER_SECONDS || (caller !== undefined && !(last.odd && isFull(last)));
  }
}
