// Puts the blocks that a listener heard back in order, as the receiving station of selective-repeat ARQ would.
import type { Bytes } from '../../../core/arrays.js';
import { copyBytes } from '../../../core/bytes.js';
import { checkObject } from '../../../core/check.js';
import { CodecError } from '../../../core/errors.js';
import { renewing, type Stage } from '../../../core/stage.js';
import { counted } from '../../../core/text.js';
import { contradicts, dropHeld, emptyInbound, type Inbound, receive } from '../../arq/inbound.js';
import { indexOf, psnOf, WINDOW } from '../../arq/psn.js';
import { CONTROL_CODES, lastPsnOfAck } from '../../control.js';
import type { Modulation } from '../../modes.js';
import type { DataFrameEvent, ModemEvent, ShortFrameEvent } from './events.js';

/** The next bytes of a session, a reason to doubt that they are all, or the reason why they cannot be. */
export type ReassemblyEvent =
  | { readonly event: 'data'; readonly data: Bytes }
  | { readonly event: 'warning'; readonly message: string }
  | { readonly event: 'error'; readonly error: CodecError };

/**
 * Gives the data of the first session that has any, in order and without repeats. `flush` ends with an `error` if there
 * was none or a block is known to be missing, and otherwise with any warnings.
 */
export function createReassembler(): Stage<ModemEvent, ReassemblyEvent[]> {
  return renewing(() => new Reassembler());
}

class Reassembler implements Stage<ModemEvent, ReassemblyEvent[]> {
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

  push(event: ModemEvent): ReassemblyEvent[] {
    if (checkObject('event', event).event === 'detect') return [];
    if (event.event !== 'frame' || event.sessionId === undefined) {
      if (event.kind === 'data' && !this.isOver) this.endsInLoss = true;
    } else if (event.kind !== 'data') {
      if (event.sessionId === this.sessionId && !this.isOver) this.takeSignal(event);
    } else {
      this.sessionId ??= event.sessionId;
      if (event.sessionId === this.sessionId && !this.isOver) return this.takeBlocks(event);
      this.skippedFrames++;
    }
    return [];
  }

  flush(): ReassemblyEvent[] {
    const refusal = (message: string): ReassemblyEvent[] => [
      { event: 'error', error: new CodecError('uncorrectable', message) },
    ];
    if (this.sessionId === undefined) return refusal('no data was heard, so there is nothing to save');
    const { next, blocks } = this.inbound;
    if ([...blocks.keys()].some((index) => index > next)) this.fault ??= this.missing();
    if (this.endsInLoss) this.fault ??= 'the last data frame lost a block';
    if (this.fault) return refusal(`the data is not whole after ${counted(this.written, 'byte')}: ${this.fault}`);
    const messages: string[] = [];
    if (!this.isOver) messages.push('no disconnect was heard, so the data may go on past the end of the recording');
    if (this.skippedFrames > 0) {
      messages.push(`saved only the first session, and not ${counted(this.skippedFrames, 'later data frame')}`);
    }
    return messages.map((message) => ({ event: 'warning', message }));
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

  private takeBlocks({ blocks, modulation }: DataFrameEvent): ReassemblyEvent[] {
    // The last PSN that went with this change may have been missed.
    if (modulation !== this.modulation) this.inbound = dropHeld(this.inbound);
    this.modulation = modulation;
    const stray = blocks.find((block) => contradicts(this.inbound, block));
    if (stray) this.fault ??= `PSN ${stray.psn} does not fit, as when both stations send or much was missed`;
    if (this.fault) return [];
    const { inbound, data } = receive(this.inbound, blocks);
    this.inbound = inbound;
    this.endsInLoss = !blocks.every(Boolean);
    const fresh = data.subarray(this.surplus);
    this.surplus -= data.length - fresh.length;
    this.written += fresh.length;
    return fresh.length > 0 ? [{ event: 'data', data: copyBytes(fresh) }] : [];
  }

  private missing(): string {
    return `the block with PSN ${psnOf(this.inbound.next)} was not heard`;
  }
}
