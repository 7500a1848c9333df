// Follows an overheard session by the rules of appendix D: who is sending, and what the other station has answered.
import type { ModemEvent } from '../modem/receiver/events.js';
import { type Heard, isFull, type Log, Sequence } from './sequence.js';

/** An answer starts within this time of the frame that it answers. No data frame and its answer fit in it. */
const ANSWER_SECONDS = 1.5;
/** Two stations whose tuning differs by this much can be told apart by it. */
const APART_HZ = 5;

/** The two directions of one session. */
export class Session {
  /** The station that has the turn comes first. */
  private readonly sides: Sequence[];
  /** A BREAK has been heard, and then perhaps the ACK that grants it (rules 3.3 to 3.6). */
  private turn: { readonly isWithdrawn: boolean; isGranted: boolean; unheard: number } | undefined;
  private previous: ModemEvent | undefined;
  /** The frames that may have been missed since the last data frame. Once a turn is granted, they count there. */
  private unheard = 0;
  private senderHz = Number.NaN;
  private receiverHz = Number.NaN;

  constructor(log: Log, session: number, stations?: { caller: string; target: string }) {
    const { caller, target } = stations ?? {};
    this.sides = [
      new Sequence(log, { kind: 'session', session, ...(stations && { from: caller, to: target }) }, !!stations),
      new Sequence(log, { kind: 'session', session, ...(stations && { from: target, to: caller }) }, false),
    ];
  }

  get hasData(): boolean {
    return this.sides.some(({ length, last }) => length > 0 || last);
  }

  take(event: ModemEvent): void {
    const { previous } = this;
    const pause = previous ? event.seconds - previous.seconds - previous.duration : 0;
    const answersData = previous?.kind === 'data' && pause < ANSWER_SECONDS;
    if (this.turn?.isGranted) this.turn.unheard += this.hiddenBy(pause, event);
    else if (!this.turn) this.unheard += this.hiddenBy(pause, event);
    if (event.kind === 'break')
      this.turn = { isWithdrawn: this.turn?.isWithdrawn ?? answersData, isGranted: false, unheard: 0 };
    else if (event.kind === 'data' || event.kind === 'idle') this.takeFromSender(event);
    else if (this.turn) this.turn.isGranted ||= event.kind === 'ack';
    else if (answersData) this.receiverHz = event.offsetHz;
    this.previous = event;
  }

  close(ended: boolean): void {
    this.endTurn();
    for (const side of this.sides) side.close(ended);
  }

  /** A late ACK answers a frame that was not heard. A pause alone counts only from two, since a repeat waits too. */
  private hiddenBy(pause: number, { kind }: ModemEvent): number {
    const [{ last }] = this.sides;
    if (last && isFull(last) && pause > 2 * last.duration) return 2;
    return Number(kind === 'ack' && pause > ANSWER_SECONDS);
  }

  private takeFromSender(event: ModemEvent): void {
    const frame = event.kind === 'data' ? (event as Heard) : undefined;
    const { turn, senderHz, receiverHz } = this;
    // Where the ACK or the BREAK itself was missed, new data or the other station's tuning shows the change.
    const isOthersTuning =
      Math.abs(senderHz - receiverHz) > APART_HZ && Math.abs(event.offsetHz - receiverHz) < APART_HZ / 3;
    const isRepeat =
      turn?.isWithdrawn && frame?.odd === this.sides[0].last?.odd && frame?.mode === this.sides[0].last?.mode;
    if (turn?.isGranted || (turn && frame && !isRepeat) || isOthersTuning) {
      if (!turn) this.unheard = 0;
      this.endTurn();
      this.unheard = turn?.unheard ?? 0;
      this.sides.reverse();
      this.receiverHz = senderHz;
    }
    this.senderHz = event.offsetHz;
    if (!frame) return;
    this.sides[0].take(frame, this.unheard);
    this.unheard = 0;
  }

  private endTurn(): void {
    const [sender] = this.sides;
    if (this.unheard > 0) sender.doubt(this.previous?.seconds ?? 0);
    sender.yield(this.turn?.isWithdrawn ?? false);
    this.turn = undefined;
  }
}
