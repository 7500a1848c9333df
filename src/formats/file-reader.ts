// Lets a file format be parsed top to bottom, as its specification reads, from input that comes in chunks.
import { concatBytes, copyBytes } from '../core/bytes.js';
import { checkBytes } from '../core/check.js';
import type { CodecError } from '../core/errors.js';
import { attempt, ok } from '../core/result.js';
import { renewing, type Stage } from '../core/stage.js';

/** A step of a parse, which yields until more input has come. It throws `CodecError` if the file is bad. */
export type Parse<T = void> = Generator<void, T>;

interface ErrorEvent {
  readonly event: 'error';
  readonly error: CodecError;
}

const PIECE = 0x10000;

/** The input of a parse. What it gives is shorter than was asked for only at the end of the file. */
export class ByteSource {
  private input: Uint8Array = new Uint8Array();
  private at = 0;
  /** Chunks are joined only once there are enough of them, so that small ones cost no more than large ones. */
  private waiting: Uint8Array[] = [];
  /** The bytes that can be had without waiting. */
  available = 0;
  private ended = false;

  feed(chunk: Uint8Array, ended: boolean): void {
    if (chunk.length > 0) this.waiting.push(copyBytes(chunk));
    this.available += chunk.length;
    this.ended = ended;
  }

  /** Whether the file goes on. */
  *hasMore(): Parse<boolean> {
    while (this.available === 0 && !this.ended) yield;
    return this.available > 0;
  }

  /** The next bytes, without moving on. */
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
    this.at += bytes.length;
    this.available -= bytes.length;
    return bytes;
  }

  /** Hands on up to `count` bytes as they come, without holding them, and gives their number. */
  *stream(count: number, deliver?: (bytes: Uint8Array) => void): Parse<number> {
    let passed = 0;
    while (passed < count && (yield* this.hasMore())) {
      const bytes = yield* this.take(Math.min(count - passed, this.available, PIECE));
      deliver?.(bytes);
      passed += bytes.length;
    }
    return passed;
  }
}

/** Makes a stage of a parse. An error is its last event, and input after the end of the parse is passed over. */
export function createFileReader<Event>(
  parse: (source: ByteSource, emit: (event: Event) => void) => Parse,
): Stage<Uint8Array, (Event | ErrorEvent)[]> {
  return renewing(() => {
    const source = new ByteSource();
    let events: (Event | ErrorEvent)[] = [];
    const steps = parse(source, (event) => events.push(event));
    let done = false;

    function read(chunk: Uint8Array, ended: boolean): (Event | ErrorEvent)[] {
      events = [];
      if (done) return events;
      source.feed(chunk, ended);
      const step = attempt(() => ok(steps.next()));
      if (!step.ok) events.push({ event: 'error', error: step.error });
      done = !step.ok || step.value.done === true;
      return events;
    }

    return { push: (chunk) => read(checkBytes('chunk', chunk), false), flush: () => read(new Uint8Array(), true) };
  });
}
