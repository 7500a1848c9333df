// The receiving end of the alternating bit protocol, for a listener who may miss frames and cannot ask for them.
import { copyBytes, equalBytes } from '../../core/bytes.js';
import { type ModeName, modeNamed } from '../modes.js';
import type { Parties, TransferEvent } from './events.js';

/** A data frame. One that was lost has no `data`. */
export interface Heard {
  readonly mode: ModeName;
  readonly odd: boolean;
  readonly data?: Uint8Array;
  readonly seconds: number;
  readonly duration: number;
}

/** Where sequences put their events, and whence they take their numbers. */
export interface Log {
  readonly events: TransferEvent[];
  transfers: number;
}

/** Whether a frame has no room left, so that more data is likely to follow. A lost one is taken to be full. */
export function isFull({ mode, data }: Heard): boolean {
  const { blocks, data: size } = modeNamed(mode);
  return !data || data.length === blocks * size;
}

const NOTHING = new Uint8Array();

/** The data of one sender. */
export class Sequence {
  readonly parties: Parties;
  /** The frame that the sender was last known to be on, as it was best heard. */
  last: Heard | undefined;
  private readonly log: Log;
  private startsEven: boolean;
  private transfer: number | undefined;
  private offset = 0;
  /** What has been passed on from the start of that frame. A sender that changes mode cuts the same bytes anew. */
  private ahead: Uint8Array = NOTHING;

  constructor(log: Log, parties: Parties, startsEven: boolean) {
    this.log = log;
    this.parties = parties;
    this.startsEven = startsEven;
  }

  /** How many bytes have been passed on. */
  get length(): number {
    return this.offset;
  }

  /** `unheard` is how many frames may have been sent since the last one. They may also have been repeats, or IDLE. */
  take(frame: Heard, unheard = 0): void {
    const { last, log, startsEven } = this;
    if (this.transfer === undefined) {
      this.transfer = log.transfers++;
      log.events.push({ event: 'open', transfer: this.transfer, seconds: frame.seconds, ...this.parties });
    }
    // One missed frame would show in the order of even and odd, if that is known and goes on.
    const isInOrder = last ? last.odd !== frame.odd : startsEven;
    const isNewData = frame.data && last?.data && last.mode === frame.mode && !equalBytes(last.data, frame.data);
    if (startsEven && frame.odd) this.hole(frame.seconds, 'the first frame heard is odd, so one came before it');
    else if (isInOrder ? unheard > 1 : unheard > 0 && !isNewData) this.doubt(frame.seconds);
    this.startsEven = false;

    if (last && last.odd !== frame.odd) this.settle();
    const isSameFrame = last?.odd === frame.odd && last.mode === frame.mode;
    const { data = isSameFrame ? last.data : undefined } = frame;
    this.last = { mode: frame.mode, odd: frame.odd, data, seconds: frame.seconds, duration: frame.duration };
    if (!frame.data) return;

    const common = Math.min(this.ahead.length, frame.data.length);
    const fits =
      isSameFrame && last.data
        ? equalBytes(last.data, frame.data)
        : equalBytes(this.ahead.subarray(0, common), frame.data.subarray(0, common));
    if (!fits) {
      this.ahead = NOTHING;
      // A broadcaster whose queue has run dry begins again with an even frame.
      const isNewRun = !last || (this.parties.kind === 'broadcast' && !frame.odd && !isFull(last));
      if (!isNewRun)
        this.hole(frame.seconds, 'a frame was missed, since this one neither follows nor repeats the last');
    }
    const fresh = copyBytes(frame.data, this.ahead.length);
    if (fresh.length === 0) return;
    log.events.push({ event: 'data', transfer: this.transfer, offset: this.offset, data: fresh });
    this.offset += fresh.length;
    this.ahead = copyBytes(frame.data);
  }

  /** Ends a turn. A frame that BREAK refused is withdrawn: it leaves no hole, and its bytes may come again. */
  yield(isWithdrawn: boolean): void {
    if (!isWithdrawn) this.settle();
    this.last = undefined;
    this.startsEven = false;
  }

  hole(seconds: number, message: string, certain = true, offset = this.offset): void {
    const { transfer } = this;
    if (transfer !== undefined) this.log.events.push({ event: 'hole', transfer, offset, seconds, certain, message });
  }

  doubt(seconds: number): void {
    this.hole(seconds, 'an ACK or a long pause points to frames that were not heard', false);
  }

  close(ended: boolean): void {
    this.settle();
    const { transfer } = this;
    if (transfer !== undefined) this.log.events.push({ event: 'close', transfer, bytes: this.offset, ended });
  }

  /** The sender has gone on from the last frame. */
  private settle(): void {
    const { last } = this;
    if (!last) return;
    if (!last.data) this.hole(last.seconds, `a ${last.mode} frame was lost, and no repeat made up for it`);
    this.ahead = last.data ? this.ahead.subarray(last.data.length) : NOTHING;
  }
}
