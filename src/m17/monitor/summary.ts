import type { Bytes } from '../../core/arrays.js';
import { LAST_SEQUENCE } from '../draft2020/frame.js';
import { setupOfPacket } from '../draft2020/start-stream.js';
import { ENCRYPTION_TYPES, STREAM_TYPES } from '../draft2020/types.js';
import { FRAME_NUMBERS } from '../v2/frame.js';
import type { HeardEvent, MonitorEvent, TransmissionEvent } from './events.js';

type Writable<T> = { -readonly [Key in keyof T]: T[Key] };

/** Whether an event is the draft's Start Stream packet, which a `setup` event repeats. */
export function opensStream(event: HeardEvent): boolean {
  return event.event === 'packet' && 'type' in event && setupOfPacket(event).ok;
}

/** What an event adds to a file of data: the data of a stream frame, or the payload of a packet. */
export function dataOf(event: MonitorEvent): Bytes | undefined {
  if (event.event === 'data') return event.data;
  return event.event === 'packet' && !opensStream(event) ? event.payload : undefined;
}

/** Sums up the events of one transmission. */
export class Summary {
  private readonly sum: Writable<TransmissionEvent>;
  private end: number;
  private frameSeconds = 0;
  private quality?: number;
  /** The frames lost since the last one of speech. */
  private silence = 0;
  /** After a late start, gaps come before the speech that was held. These wait, by the number of the frame after them. */
  private readonly early = new Map<number, number>();

  constructor(transmission: number, { time }: HeardEvent) {
    this.sum = { event: 'transmission', transmission, time, duration: 0, frames: 0, lost: 0, damaged: 0 };
    this.end = time;
  }

  get source(): string | undefined {
    return this.sum.source;
  }

  /** The channel access number, once it is known. */
  get can(): number | undefined {
    return this.sum.can;
  }

  /** What there is to warn of in the event that is to be added next. */
  oddityIn(event: HeardEvent): string | undefined {
    if ('warning' in event) return event.warning;
    return this.beliesType(event) ? 'its TYPE says packet mode, but it is a stream, and was read as one' : undefined;
  }

  /** Takes an event, and gives it as a part of this transmission. */
  add(event: HeardEvent): HeardEvent {
    const { sum } = this;
    if (event.offsetHz !== undefined) sum.offsetHz = event.offsetHz;
    if (event.streamId !== undefined) sum.streamId = event.streamId;
    this.end = Math.max(this.end, event.time + (event.duration ?? 0));
    this.describe(event);
    this.count(event);
    const placed = { ...event, transmission: sum.transmission };
    if (event.event !== 'voice') return placed;
    const lostBefore = this.silence + this.takeEarly(event.number);
    this.silence = 0;
    return { ...placed, lostBefore };
  }

  finish(): TransmissionEvent {
    const { sum, quality } = this;
    // A capture's clock may show datagrams in bunches.
    const duration = Math.max(this.end - sum.time, (sum.frames + sum.lost) * this.frameSeconds);
    const mean = quality !== undefined && { quality: Math.round((100 * quality) / sum.frames) / 100 };
    return { ...sum, duration: Math.round(1e6 * duration) / 1e6, ...mean };
  }

  private beliesType({ event }: HeardEvent): boolean {
    return this.sum.contents === 'packet' && (event === 'voice' || event === 'data');
  }

  private describe(event: HeardEvent): void {
    const { sum } = this;
    if (this.beliesType(event)) sum.contents = event.event === 'voice' ? 'voice' : 'data';
    if (event.event === 'setup' || event.event === 'packet' || 'version' in event) {
      if (event.source) [sum.source, sum.destination] = [event.source, event.destination];
      Object.assign(sum, contentsOf(event));
    } else if (event.event === 'voice') sum.mode = event.mode;
    else if (event.event === 'text') sum.text = event.text;
    else if (event.event === 'bert') [sum.contents, sum.bert] = ['bert', { bits: event.bits, errors: event.errors }];
    else if (event.event === 'signature') sum.signature = event.verdict;
    else if (event.event === 'end') sum.reason = event.reason;
    if (event.event === 'error' && (!sum.error || event.error.code === 'bad-key')) sum.error = event.error;
  }

  private count(event: HeardEvent): void {
    const { sum } = this;
    if ((event.event === 'frame' || event.event === 'datagram') && !('kind' in event && event.kind === 'lsf')) {
      sum.frames++;
      this.frameSeconds = event.duration ?? 0;
      if ('quality' in event) this.quality = (this.quality ?? 0) + event.quality;
      if ('damaged' in event && event.damaged) sum.damaged++;
    } else if (event.event === 'gap') {
      sum.lost += event.missing;
      if (sum.source !== undefined || event.number === undefined) this.silence += event.missing;
      else this.early.set(event.number + event.missing, event.missing);
    } else if (event.event === 'error' && event.number !== undefined) this.silence += 1 + this.takeEarly(event.number);
  }

  private takeEarly(number: number): number {
    // A gap may end after the numbers have wrapped.
    const key = [number + FRAME_NUMBERS, number + LAST_SEQUENCE].find((each) => this.early.has(each)) ?? number;
    const missing = this.early.get(key) ?? 0;
    this.early.delete(key);
    return missing;
  }
}

function contentsOf(event: HeardEvent): Pick<TransmissionEvent, 'contents' | 'encryption' | 'can'> {
  if ('version' in event) return { contents: 'version 3' };
  if (event.event !== 'setup') return { contents: 'packet' };
  if ('start' in event) {
    const { streamType, encryptionType } = event.start;
    const encryption = encryptionType === ENCRYPTION_TYPES.scrambler ? 'scrambler' : 'other';
    const contents = streamType === STREAM_TYPES.voice ? 'voice' : 'data';
    return encryptionType === ENCRYPTION_TYPES.none ? { contents } : { contents, encryption };
  }
  const { mode, dataType, encryption, can } = event;
  const contents = mode === 'packet' ? mode : dataType === 'reserved' ? 'data' : dataType;
  return encryption === 'none' ? { contents, can } : { contents, can, encryption };
}
