import { concatBytes, copyBytes, viewOf } from '../core/bytes.js';
import { checkBytes, show } from '../core/check.js';
import { CodecError, type ErrorCode } from '../core/errors.js';
import type { Stage } from '../core/stage.js';
import { createPcmReader } from './pcm.js';
import { decodeFormatChunk, isWav, tagAt, type WavFormat } from './wav-header.js';

/**
 * What a WAV reader finds: the format, and then interleaved samples from −1 to 1. How the samples are shared among
 * events follows the input's chunks. A warning tells of a wrong length, and nothing follows an error.
 */
export type WavEvent =
  | ({ readonly event: 'format' } & WavFormat)
  | { readonly event: 'samples'; readonly samples: Float32Array }
  | { readonly event: 'warning'; readonly message: string }
  | { readonly event: 'error'; readonly error: CodecError };

/** Programs that write to a pipe give a length of 0, or one of at least this. */
const PLACEHOLDER = 0x7ff00000;
const MAX_FORMAT_BYTES = 4096;
/** A pad byte and a chunk header. */
const LOOKAHEAD = 9;

/** Reads a WAV file as it comes: PCM of 8 to 32 bits, float or G.711, whatever its length fields say. */
export function createWavReader(): Stage<Uint8Array, WavEvent[]> {
  let parser = new WavParser();
  return {
    push: (chunk) => parser.read(checkBytes('chunk', chunk), false),
    flush() {
      const events = parser.read(new Uint8Array(), true);
      parser = new WavParser();
      return events;
    },
  };
}

/** Each step of the parse yields until more input has come. */
type Parse<T = void> = Generator<void, T>;

class WavParser {
  private input: Uint8Array = new Uint8Array();
  private ended = false;
  private events: WavEvent[] = [];
  private littleEndian = true;
  private readonly parse = this.file();

  read(chunk: Uint8Array, ended: boolean): WavEvent[] {
    this.input = this.input.length > 0 ? concatBytes([this.input, chunk]) : chunk;
    this.ended = ended;
    this.events = [];
    this.input = this.parse.next().done ? new Uint8Array() : copyBytes(this.input);
    return this.events;
  }

  private *file(): Parse {
    const start = yield* this.take(12);
    if (start.length === 0) return this.refuse('bad-length', 'not a WAV file: it is empty');
    if (!isWav(start)) {
      return this.refuse('bad-format', `not a WAV file: it starts with ${show(String.fromCharCode(...start))}`);
    }
    this.littleEndian = tagAt(start, 0) !== 'RIFX';
    let format: WavFormat | undefined;
    for (;;) {
      const header = yield* this.take(8);
      if (header.length < 8) return this.refuse('bad-length', 'WAV file ends before its audio starts');
      const size = viewOf(header).getUint32(4, this.littleEndian);
      if (tagAt(header, 0) === 'data') {
        if (!format) return this.refuse('bad-format', 'WAV file has no format chunk before its audio');
        return yield* this.audio(format, size);
      }
      if (tagAt(header, 0) === 'fmt ' && size <= MAX_FORMAT_BYTES) {
        const result = decodeFormatChunk(yield* this.take(size), this.littleEndian);
        if (!result.ok) return this.refuse(result.error.code, result.error.message);
        format = result.value;
      } else {
        yield* this.stream(size);
      }
      // A chunk of odd size is followed by a pad byte, which some programs forget.
      if (size % 2 && !/[A-Za-z]/.test(tagAt(yield* this.peek(1), 0))) yield* this.take(1);
    }
  }

  private *audio(format: WavFormat, stated: number): Parse {
    this.events.push({ event: 'format', ...format });
    const pcm = createPcmReader({ ...format, littleEndian: this.littleEndian });
    const deliver = (bytes: Uint8Array): void => {
      const samples = pcm.push(bytes);
      if (samples.length > 0) this.events.push({ event: 'samples', samples });
    };
    let found = yield* this.stream(stated, deliver);
    const after = yield* this.peek(LOOKAHEAD);
    const next = [after, after.subarray(stated % 2)].find((bytes) => this.isChunk(bytes));
    if (next && tagAt(next, 0) === 'RIFF') this.warn('a second file follows the WAV audio, and was not read');
    // A recorder that stopped suddenly leaves a length that is too small, and more audio in place of the next chunk.
    if (!next && after.length > stated % 2) found += yield* this.stream(Infinity, deliver);
    if (found !== stated && stated !== 0 && stated < PLACEHOLDER) {
      this.warn(`WAV header gives ${stated} bytes of audio, but the file holds ${found}; all of those were read`);
    }
  }

  /** Whether these bytes look like a chunk header or an ID3 tag, and not like samples. */
  private isChunk(bytes: Uint8Array): boolean {
    if (bytes.length < 8) return false;
    const tag = tagAt(bytes, 0);
    if (/^(RIFF|ID3|TAG)/.test(tag)) return true;
    return /^[A-Za-z_][\w ]{3}$/.test(tag) && viewOf(bytes).getUint32(4, this.littleEndian) < 2 ** 24;
  }

  /** The next bytes, fewer only at the end of the input. */
  private *peek(count: number): Parse<Uint8Array> {
    while (this.input.length < count && !this.ended) yield;
    return this.input.subarray(0, count);
  }

  private *take(count: number): Parse<Uint8Array> {
    const bytes = copyBytes(yield* this.peek(count));
    this.input = this.input.subarray(bytes.length);
    return bytes;
  }

  /** Passes on up to `count` bytes without holding them, and gives their number. */
  private *stream(count: number, deliver?: (bytes: Uint8Array) => void): Parse<number> {
    for (let passed = 0; ; yield) {
      const bytes = this.input.subarray(0, count - passed);
      this.input = this.input.subarray(bytes.length);
      deliver?.(bytes);
      passed += bytes.length;
      if (passed === count || this.ended) return passed;
    }
  }

  private warn(message: string): void {
    this.events.push({ event: 'warning', message });
  }

  private refuse(code: ErrorCode, message: string): void {
    this.events.push({ event: 'error', error: new CodecError(code, message) });
  }
}
