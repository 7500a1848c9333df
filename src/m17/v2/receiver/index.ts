import { refuse } from '../../../core/check.js';
import type { Stage } from '../../../core/stage.js';
import type { EndEvent } from '../../events.js';
import { receiverOf } from '../../receiver/receiving.js';
import { BertCounter } from '../bert.js';
import { keysOf } from '../encryption.js';
import type { BertFrame, Frame, LinkSetupFrame, PacketFrame } from '../frame.js';
import { readFrame } from '../frame-decoder.js';
import { unpackType } from '../type.js';
import type { ReceiverEvent } from './events.js';
import { type Heard, type Numbered, Numbering } from './numbering.js';
import { PacketReader } from './packet-reader.js';
import { isSameSetup, SetupReader } from './setup-reader.js';
import { type ReceiverOptions, StreamReader } from './stream-reader.js';
import { type Finding, framesBetween, Synchronizer } from './synchronizer.js';

/**
 * Receives any number of transmissions. It takes packed bytes or soft symbols in any chunks, starting anywhere and
 * either way up, and gives events. After a late start, a stream's speech and data come once the LICH has been read.
 */
export function createReceiver(options: ReceiverOptions = {}): Stage<Uint8Array | Float32Array, ReceiverEvent[]> {
  const keys = keysOf(options);
  const { verify } = options;
  if (verify !== undefined && typeof verify !== 'function') refuse('verify', 'a function', verify);
  return receiverOf(() => ({ synchronizer: new Synchronizer(), link: new Link({ ...keys, verify }) }));
}

/** One transmission, as far as it has been heard. */
interface Transmission {
  readonly link: SetupReader;
  /** Where its latest frame starts. */
  position: number;
  reader?: StreamReader | PacketReader;
  bert?: BertCounter;
}

/** Sorts frames into transmissions (section 2.3), whether or not their link setups and end markers were heard. */
class Link {
  private readonly options: ReceiverOptions;
  private readonly numbering = new Numbering();
  private current?: Transmission;

  constructor(options: ReceiverOptions) {
    this.options = options;
  }

  push(finding: Finding): ReceiverEvent[] {
    if (finding.kind === 'marker') return this.close('sender');
    if (finding.kind === 'lost') return this.close('lost');
    const result = readFrame(finding.kind, finding.soft);
    if (!result.ok) {
      // A damaged repeat of a link setup leaves the first one standing.
      const over = [...this.settle(), ...(this.isUnderWay() ? this.end('replaced') : [])];
      return [...over, { event: 'error', error: result.error }];
    }
    const { value: frame, corrected } = result;
    const heard = { ...finding, corrected };
    if (frame.kind === 'stream') return this.numbering.push({ ...heard, frame }).flatMap((each) => this.onStream(each));
    const settled = this.settle();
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
    const { transmission, events } = this.enter(heard, repeated);
    return [...events, ...transmission.link.push(heard.frame, false)];
  }

  private onStream(heard: Numbered): ReceiverEvent[] {
    const reader = this.current?.reader;
    // A repeater may start at any number, but after a pause the number must fit the time since the link setup.
    const elapsed = framesBetween(this.current?.position ?? 0, heard.position);
    const opens = this.awaits('stream') && (elapsed <= 2 || !heard.sure || heard.number < 2 * elapsed);
    const { transmission, events } = this.enter(heard, reader?.kind === 'stream' ? reader.accepts(heard) : opens);
    if (transmission.reader?.kind !== 'stream') transmission.reader = new StreamReader(transmission.link, this.options);
    return [...events, ...transmission.reader.push(heard), ...(heard.last ? this.end('sender') : [])];
  }

  private onPacket(heard: Heard<PacketFrame>): ReceiverEvent[] {
    const reader = this.current?.reader;
    const continues = reader?.kind === 'packet' ? reader.accepts(heard) : this.awaits('packet');
    const { transmission, events } = this.enter(heard, continues);
    if (transmission.reader?.kind !== 'packet') transmission.reader = new PacketReader(transmission.link.setup);
    return [...events, ...transmission.reader.push(heard), ...(transmission.reader.done ? this.end('sender') : [])];
  }

  private onBert(heard: Heard<BertFrame>): ReceiverEvent[] {
    const missed = this.current?.bert ? framesBetween(this.current.position, heard.position) - 1 : 0;
    const { transmission, events } = this.enter(heard, this.current?.bert !== undefined);
    transmission.bert ??= new BertCounter();
    return [...events, transmission.bert.push(heard.frame.data, missed)];
  }

  /** Reports a frame, after ending the transmission before it unless the frame `continues` that one. */
  private enter(heard: Heard<Frame>, continues: boolean): { transmission: Transmission; events: ReceiverEvent[] } {
    const { frame, quality, corrected, position } = heard;
    const ended = continues ? [] : this.end('replaced');
    this.current ??= { link: new SetupReader(), position };
    this.current.position = position;
    return {
      transmission: this.current,
      events: [...ended, { event: 'frame', ...frame, quality, corrected, position }],
    };
  }

  /** Whether a link setup for this mode has come, and no other frame yet. */
  private awaits(mode: 'stream' | 'packet'): boolean {
    const setup = this.current?.link.setup;
    return setup !== undefined && !this.isUnderWay() && unpackType(setup.type).mode === mode;
  }

  private isUnderWay(): boolean {
    return this.current?.reader !== undefined || this.current?.bert !== undefined;
  }

  private settle(): ReceiverEvent[] {
    return this.numbering.flush().flatMap((each) => this.onStream(each));
  }

  private end(reason: EndEvent['reason']): ReceiverEvent[] {
    const { current } = this;
    this.current = undefined;
    return current ? [...(current.reader?.finish() ?? []), { event: 'end', reason }] : [];
  }
}
