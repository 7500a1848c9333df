// What the parsers of pcap and pcapng share: their events, and input that comes in chunks.
import { concatBytes, copyBytes } from '../core/bytes.js';
import { CodecError } from '../core/errors.js';

/** One packet of a capture. */
export interface CapturedPacket {
  /** The LINKTYPE number that says how `data` begins, such as 1 for Ethernet. */
  readonly linkType: number;
  /** When it was captured, in seconds since 1970. 0 if the file does not say. */
  readonly time: number;
  /** The captured bytes, which a snap length may have cut short. */
  readonly data: Uint8Array;
}

/** What a capture reader finds. Nothing follows an error; `bad-length` means that the file is cut short. */
export type CaptureEvent =
  ({ readonly event: 'packet' } & CapturedPacket) | { readonly event: 'error'; readonly error: CodecError };

/** The longest packet record: four times the most that capture programs write. */
export const MAX_RECORD_BYTES = 1 << 20;

/** A step of a parse, which yields until more input has come. */
export type Parse<T = void> = Generator<void, T>;

/** The input of a parse, and the packets that it has found. */
export class CaptureSource {
  events: CaptureEvent[] = [];
  private input: Uint8Array = new Uint8Array();
  private at = 0;
  /** Chunks are joined only once there are enough of them, so that small ones cost no more than large ones. */
  private waiting: Uint8Array[] = [];
  private available = 0;
  private ended = false;
  private packets = 0;

  feed(chunk: Uint8Array, ended: boolean): void {
    this.waiting.push(copyBytes(chunk));
    this.available += chunk.length;
    this.ended = ended;
  }

  /** Whether the file goes on. */
  *hasMore(): Parse<boolean> {
    while (this.available === 0 && !this.ended) yield;
    return this.available > 0;
  }

  /** The next `count` bytes, or all that the file still has, without moving on. */
  *peek(count: number): Parse<Uint8Array> {
    while (this.available < count && !this.ended) yield;
    if (this.input.length - this.at < count) {
      this.input = concatBytes([this.input.subarray(this.at), ...this.waiting]);
      this.at = 0;
      this.waiting = [];
    }
    return this.input.subarray(this.at, this.at + count);
  }

  *take(count: number): Parse<Uint8Array> {
    const bytes = yield* this.peek(count);
    if (bytes.length < count) throw this.fault('bad-length', 'is cut short');
    this.at += count;
    this.available -= count;
    return bytes;
  }

  /** Passes over any number of bytes without holding them. */
  *skip(count: number): Parse {
    for (let left = count; left > 0; left -= 0x10000) yield* this.take(Math.min(left, 0x10000));
  }

  found(linkType: number, time: number, data: Uint8Array): void {
    this.packets++;
    this.events.push({ event: 'packet', linkType, time, data: copyBytes(data) });
  }

  checkRecordLength(length: number): number {
    if (length <= MAX_RECORD_BYTES) return length;
    throw this.fault('over-limit', `has a record of ${length} bytes, where the limit is ${MAX_RECORD_BYTES},`);
  }

  fault(code: CodecError['code'], what: string): CodecError {
    const where = this.packets === 0 ? 'before its first packet' : `after packet ${this.packets}`;
    return new CodecError(code, `the capture ${what} ${where}`);
  }
}
