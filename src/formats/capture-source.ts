// What the parsers of pcap and pcapng share: their events and their errors.
import type { Fresh } from '../core/arrays.js';
import { CodecError } from '../core/errors.js';
import type { ByteSource, Parse } from './file-reader.js';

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
  ({ readonly event: 'packet' } & Fresh<CapturedPacket>) | { readonly event: 'error'; readonly error: CodecError };

/** The longest packet record: four times the most that capture programs write. */
const MAX_RECORD_BYTES = 1 << 20;

/** The input of a parse. It counts the packets found, so that an error can say where it is. */
export class CaptureSource {
  readonly bytes: ByteSource;
  /** Blocks that were passed over, in sections of an unknown version. */
  skipped = 0;
  private readonly emit: (packet: CapturedPacket) => void;
  private packets = 0;

  /** The packets that `emit` gets are views of the input. */
  constructor(bytes: ByteSource, emit: (packet: CapturedPacket) => void) {
    this.bytes = bytes;
    this.emit = emit;
  }

  /** Exactly `count` bytes, without moving on. */
  *peek(count: number): Parse<Uint8Array> {
    const bytes = yield* this.bytes.peek(count);
    if (bytes.length < count) throw this.fault('bad-length', 'is cut short');
    return bytes;
  }

  /** Exactly `count` bytes. */
  *take(count: number): Parse<Uint8Array> {
    if (this.bytes.available < count) yield* this.peek(count);
    return yield* this.bytes.take(count);
  }

  found(linkType: number, time: number, data: Uint8Array): void {
    this.packets++;
    this.emit({ linkType, time, data });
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
