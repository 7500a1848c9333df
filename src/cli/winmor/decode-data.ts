// Puts the blocks that a listener heard back in order, as the receiving station would.
import { contradicts, dropHeld, emptyInbound, type Inbound, receive } from '../../winmor/arq/inbound.js';
import { indexOf, psnOf, WINDOW } from '../../winmor/arq/psn.js';
import { CONTROL_CODES, lastPsnOfAck } from '../../winmor/control.js';
import type { DataFrameEvent, ShortFrameEvent } from '../../winmor/modem/receiver/events.js';
import type { Modulation } from '../../winmor/modes.js';
import { inputError } from '../io/exit.js';
import type { Output } from '../io/output.js';
import { counted, warn } from '../io/terminal.js';
import type { Outcome } from './decode-report.js';

/** Writes the data of the first session that has any, and refuses to finish it if a block is known to be missing. */
export class Reassembly {
  private readonly output: Output;
  private inbound: Inbound = emptyInbound();
  private sessionId: number | undefined;
  private modulation: Modulation | undefined;
  private written = 0;
  /** Bytes that have been written and will come again. */
  private surplus = 0;
  /** Why the data cannot be whole. Nothing is written after it. */
  private fault: string | undefined;
  /** The last data frame lost a block, and no last PSN has shown since that it was not needed. */
  private endsInLoss = false;
  private isOver = false;
  private skippedFrames = 0;

  constructor(output: Output) {
    this.output = output;
  }

  take(event: Outcome): void {
    if (event.event === 'error' || event.sessionId === undefined) {
      if (event.kind === 'data' && !this.isOver) this.endsInLoss = true;
    } else if (event.kind !== 'data') {
      if (event.sessionId === this.sessionId && !this.isOver) this.takeSignal(event);
    } else {
      this.sessionId ??= event.sessionId;
      if (event.sessionId === this.sessionId && !this.isOver) this.takeBlocks(event);
      else this.skippedFrames++;
    }
  }

  finish(): void {
    if (this.sessionId === undefined) throw inputError('no data was heard, so there is nothing to save');
    const { next, blocks } = this.inbound;
    if ([...blocks.keys()].some((index) => index > next)) this.fault ??= this.missing();
    if (this.endsInLoss) this.fault ??= 'the last data frame lost a block';
    if (this.fault) throw inputError(`the data is not whole after ${counted(this.written, 'byte')}: ${this.fault}`);
    this.output.commit();
    if (!this.isOver) warn('no disconnect was heard, so the data may go on past the end of the recording');
    if (this.skippedFrames > 0)
      warn(`saved only the first session, and not ${counted(this.skippedFrames, 'later data frame')}`);
  }

  private takeSignal(event: ShortFrameEvent): void {
    this.isOver = event.kind === 'connect' || (event.kind === 'control' && event.code === CONTROL_CODES.disconnect);
    const psn = event.kind === 'ack' ? lastPsnOfAck(event.bits) : undefined;
    if (psn !== undefined) this.rewindTo(psn);
  }

  /** After a last PSN the sender cuts the rest anew, and may so repeat bytes that only this listener has heard. */
  private rewindTo(psn: number): void {
    const { next: heard, blocks } = this.inbound;
    const next = psn === 0 ? 0 : indexOf(psn, Math.max(0, heard - WINDOW)) + 1;
    if (next > heard) this.fault ??= this.missing();
    for (let index = next; index < heard; index++) this.surplus += blocks.get(index)?.length ?? 0;
    this.inbound = dropHeld({ ...this.inbound, next });
    this.endsInLoss = false;
  }

  private takeBlocks({ blocks, modulation }: DataFrameEvent): void {
    // The last PSN that went with this change may have been missed.
    if (modulation !== this.modulation) this.inbound = dropHeld(this.inbound);
    this.modulation = modulation;
    const stray = blocks.find((block) => contradicts(this.inbound, block));
    if (stray) this.fault ??= `PSN ${stray.psn} does not fit, as when both stations send or much was missed`;
    if (this.fault) return;
    const { inbound, data } = receive(this.inbound, blocks);
    this.inbound = inbound;
    this.endsInLoss = !blocks.every(Boolean);
    const fresh = data.subarray(this.surplus);
    this.surplus -= data.length - fresh.length;
    this.output.write(fresh);
    this.written += fresh.length;
  }

  private missing(): string {
    return `the block with PSN ${psnOf(this.inbound.next)} was not heard`;
  }
}
