// A state machine that sorts frames into transmissions (section 2.3), whether or not their link setups and end markers
// were heard.
import type { EndEvent } from '../../events.js';
import { BertCounter } from '../bert.js';
import type { BertFrame, Frame, LinkSetupFrame, PacketFrame } from '../frame.js';
import { isVersion3, unpackType } from '../type.js';
import type { ReceiverEvent } from './events.js';
import { frameEvent, type Heard, type Numbered, Numbering } from './numbering.js';
import { PacketReader } from './packet-reader.js';
import type { ReceiverOptions } from './payload-reader.js';
import { isSameSetup, SetupReader } from './setup-reader.js';
import { frameOf } from './soft-decoder.js';
import { StreamReader } from './stream-reader.js';
import { type Detection, framesBetween } from './synchronizer.js';

/** One transmission, as far as it has been heard. */
interface Transmission {
  readonly link: SetupReader;
  /** Where its latest frame starts. */
  position: number;
  reader?: StreamReader | PacketReader;
  bert?: BertCounter;
}

export class Link {
  private readonly options: ReceiverOptions;
  private readonly numbering = new Numbering();
  private current?: Transmission;
  /** The frames since a jump in the numbers, until their LICH shows whose they are. */
  private held: Numbered[] = [];

  constructor(options: ReceiverOptions) {
    this.options = options;
  }

  push(detection: Detection): ReceiverEvent[] {
    if (detection.kind === 'marker') return this.close('sender');
    if (detection.kind === 'lost') return this.close('lost');
    const result = frameOf(detection.decoded);
    if (!result.ok) {
      // After a damaged repeat of a link setup, the first one still holds.
      const over = [...this.settle(), ...(this.isUnderWay() ? this.end('replaced') : [])];
      return [...over, { event: 'error', error: result.error }];
    }
    const { value: frame, corrected } = result;
    if (frame.kind === 'stream') return this.onStreams(this.numbering.push({ ...detection, corrected, frame }), false);
    const settled = this.settle();
    const heard = { ...detection, corrected };
    if (frame.kind === 'lsf') return [...settled, ...this.onLinkSetup({ ...heard, frame })];
    if (frame.kind === 'packet') return [...settled, ...this.onPacket({ ...heard, frame })];
    return [...settled, ...this.onBert({ ...heard, frame })];
  }

  close(reason: EndEvent['reason']): ReceiverEvent[] {
    return [...this.settle(), ...this.end(reason)];
  }

  private onLinkSetup(heard: Heard<LinkSetupFrame>): ReceiverEvent[] {
    const setup = this.current?.link.setup;
    const repeated = setup !== undefined && !this.isUnderWay() && isSameSetup(setup, heard.frame);
    const ended = repeated ? [] : this.end('replaced');
    return [...ended, frameEvent(heard), ...this.enter(heard).link.push(heard.frame, false)];
  }

  /** `final` means that no more stream frames will follow. */
  private onStreams(frames: readonly Numbered[], final: boolean): ReceiverEvent[] {
    const events: ReceiverEvent[] = [];
    for (this.held.push(...frames); this.held.length > 0; this.held.shift()) {
      const [heard] = this.held;
      const reader = this.current?.reader;
      const continues = reader?.kind === 'stream' ? reader.continuity.continues(this.held, final) : this.opens(heard);
      if (continues === undefined) break;
      events.push(...this.onStream(heard, continues));
    }
    return events;
  }

  /** A repeater may start at any number, but after a pause the number must fit the time since the link setup. */
  private opens({ position, sure, number }: Numbered): boolean {
    const elapsed = framesBetween(this.current?.position ?? 0, position);
    return this.awaits('stream') && (elapsed <= 2 || !sure || number < 2 * elapsed);
  }

  private onStream(heard: Numbered, continues: boolean): ReceiverEvent[] {
    const ended = continues ? [] : this.end('replaced');
    const transmission = this.enter(heard);
    if (transmission.reader?.kind !== 'stream') transmission.reader = new StreamReader(transmission.link, this.options);
    return [...ended, ...transmission.reader.push(heard), ...(heard.last ? this.end('sender') : [])];
  }

  private onPacket(heard: Heard<PacketFrame>): ReceiverEvent[] {
    const reader = this.current?.reader;
    const continues = reader?.kind === 'packet' ? reader.accepts(heard) : this.awaits('packet');
    const events = [...(continues ? [] : this.end('replaced')), frameEvent(heard)];
    const transmission = this.enter(heard);
    if (transmission.reader?.kind !== 'packet') transmission.reader = new PacketReader(transmission.link.setup);
    return [...events, ...transmission.reader.push(heard), ...(transmission.reader.done ? this.end('sender') : [])];
  }

  private onBert(heard: Heard<BertFrame>): ReceiverEvent[] {
    const missed = this.current?.bert ? framesBetween(this.current.position, heard.position) - 1 : 0;
    const ended = this.current?.bert ? [] : this.end('replaced');
    const transmission = this.enter(heard);
    transmission.bert ??= new BertCounter();
    return [...ended, frameEvent(heard), transmission.bert.push(heard.frame.data, missed)];
  }

  /** The transmission that is open, or else a new one, moved on to a frame. */
  private enter({ position }: Heard<Frame>): Transmission {
    this.current ??= { link: new SetupReader(), position };
    this.current.position = position;
    return this.current;
  }

  /** Whether a link setup for this mode has come, and no other frame yet. */
  private awaits(mode: 'stream' | 'packet'): boolean {
    const setup = this.current?.link.setup;
    return (
      setup !== undefined && !this.isUnderWay() && (isVersion3(setup.type) || unpackType(setup.type).mode === mode)
    );
  }

  private isUnderWay(): boolean {
    return this.current?.reader !== undefined || this.current?.bert !== undefined;
  }

  private settle(): ReceiverEvent[] {
    return this.onStreams(this.numbering.flush(), true);
  }

  private end(reason: EndEvent['reason']): ReceiverEvent[] {
    const { current } = this;
    this.current = undefined;
    return current ? [...(current.reader?.finish() ?? []), { event: 'end', reason }] : [];
  }
}
