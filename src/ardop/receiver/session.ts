// Follows an overheard session by the rules of appendix D: who is sending, and what the other station has answered.
import type { ModemEvent } from '../modem/receiver/events.js';
import { type Heard, isFull, type Log, Sequence } from './sequence.js';

/** An answer starts within this time of the frame that it answers. */
const ANSWER_SECONDS = 1.5;
/** Two stations whose tuning differs by this much can be told apart by it. */
const APART_HZ = 5;

/** The two directions of one session. */
export class Session {
  /** The station that has the turn comes first. */
  private readonly sides: Sequence[];
  /** A BREAK has been heard, and then perhaps the ACK that grants it (rules 3.3 to 3.6). */
  private turn: { readonly isWithdrawn: boolean; isGranted: boolean } | undefined;
  private previous: ModemEvent | undefined;
  /** The ACKs since the last data frame that answered a frame which was not heard. */
  private strayAcks = 0;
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
    const answersData =
      previous?.kind === 'data' && event.seconds - previous.seconds - previous.duration < ANSWER_SECONDS;
    if (event.kind === 'break') this.turn = { isWithdrawn: this.turn?.isWithdrawn ?? answersData, isGranted: false };
    else if (event.kind === 'data' || event.kind === 'idle') this.takeFromSender(event);
    else if (this.turn) this.turn.isGranted ||= event.kind === 'ack';
    else if (answersData) this.receiverHz = event.offsetHz;
    else if (event.kind === 'ack' && previous && previous.kind !== 'idle' && previous.kind !== 'connect-ack')
      this.strayAcks++;
    this.previous = event;
  }

  close(ended: boolean): void {
    this.endTurn();
    for (const side of this.sides) side.close(ended);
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
      if (!turn) this.strayAcks = 0;
      this.endTurn();
      this.sides.reverse();
      this.receiverHz = senderHz;
    }
    this.senderHz = event.offsetHz;
    if (!frame) return;
    if (this.strayAcks >= 2) this.doubt(frame.seconds);
    this.strayAcks = 0;
    this.sides[0].take(frame);
  }

  private endTurn(): void {
    const [{ last }] = this.sides;
    if (last && this.strayAcks > 0 && isFull(last)) this.doubt(last.seconds + last.duration);
    this.sides[0].yield(this.turn?.isWithdrawn ?? false);
    this.turn = undefined;
    this.strayAcks = 0;
  }

  private doubt(seconds: number): void {
    this.sides[0].hole(seconds, 'an ACK answered a frame that was not heard', false);
  }
}
