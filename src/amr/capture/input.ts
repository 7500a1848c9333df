// One pass over the packets of a capture file, which may be compressed.
import { concatBytes, copyBytes } from '../../core/bytes.js';
import { checkBytes, isTypedArray, refuse } from '../../core/check.js';
import { CodecError } from '../../core/errors.js';
import { ok, type Result } from '../../core/result.js';
import { counted } from '../../core/text.js';
import { parseCapture } from '../../formats/capture.js';
import { type CapturedPacket, CaptureSource } from '../../formats/capture-source.js';
import { createFileReader } from '../../formats/file-reader.js';

/**
 * A pcap or pcapng file, gzipped or not: its bytes, a `Blob` or `File`, or a function that gives its chunks. It is read
 * twice, so the function must start anew each time.
 */
export type CaptureInput =
  | Uint8Array
  | { readonly size: number; slice(start: number, end: number): { arrayBuffer(): Promise<ArrayBuffer> } }
  | (() => AsyncIterable<Uint8Array> | Iterable<Uint8Array>);

type Chunks = AsyncGenerator<Uint8Array, void>;

/** The packets of one piece are all in memory at once. */
const PIECE_BYTES = 1 << 13;
const READ_BYTES = 1 << 18;

/**
 * Hands on up to `limit` packets, as views of the input. Gives their number and what is wrong with the file, and fails
 * if there is no packet before that, or if the capture is past a limit.
 */
export async function readPackets(
  input: CaptureInput,
  limit: number,
  taker: { add(packet: CapturedPacket): void },
  onProgress: (fraction: number) => unknown,
): Promise<Result<{ packets: number; faults: string[] }>> {
  let source: CaptureSource | undefined;
  const reader = createFileReader<CapturedPacket>((bytes, emit) => {
    const opened = new CaptureSource(bytes, emit);
    source ??= opened;
    return parseCapture(opened);
  });
  const faults: CodecError[] = [];
  let packets = 0;
  const take = (events: ReturnType<typeof reader.push>): boolean =>
    events.every((found) => {
      if ('error' in found) return !faults.push(found.error);
      taker.add(found);
      return ++packets < limit;
    });

  let goesOn = true;
  try {
    for await (const chunk of uncompressed(chunksOf(input, onProgress), faults)) {
      for (let at = 0; goesOn && at < chunk.length; at += PIECE_BYTES)
        goesOn = take(reader.push(chunk.subarray(at, at + PIECE_BYTES)));
      if (!goesOn) break;
    }
    if (goesOn) take(reader.flush());
  } catch (error) {
    if (error instanceof CodecError && error.code === 'over-limit') return { ok: false, error };
    throw error;
  }
  if (packets === 0 && faults.length > 0) return { ok: false, error: faults[0] };
  const messages = faults.map(({ message }) => `${message}; what comes before is used`);
  if (source?.skipped) messages.push(`${counted(source.skipped, 'block')} of an unknown pcapng version cannot be read`);
  return ok({ packets, faults: messages });
}

async function* chunksOf(input: CaptureInput, onProgress: (fraction: number) => unknown): Chunks {
  if (typeof input === 'function') {
    for await (const chunk of input()) yield checkBytes('a chunk of the capture', chunk);
    return;
  }
  const size = isTypedArray(input, Uint8Array) ? input.length : (input as Blob | undefined)?.size;
  if (typeof size !== 'number') refuse('capture', 'a Uint8Array, a Blob or a function that gives chunks', input);
  for (let at = 0; at < size; at += READ_BYTES) {
    await onProgress(at / size);
    yield 'size' in input
      ? new Uint8Array(await input.slice(at, at + READ_BYTES).arrayBuffer())
      : input.subarray(at, at + READ_BYTES);
  }
}

async function* uncompressed(chunks: Chunks, faults: CodecError[]): Chunks {
  let head: Uint8Array = new Uint8Array();
  let inflater: Inflater | undefined;
  for await (const chunk of chunks) {
    const isFirst = head.length < 2;
    if (isFirst) head = concatBytes([head, chunk]);
    if (head.length < 2) continue;
    if (isFirst && head[0] === 0x1f && head[1] === 0x8b) inflater = new Inflater();
    const bytes = isFirst ? head : chunk;
    if (!inflater) yield bytes;
    for (let at = 0; inflater && !inflater.isDamaged && at < bytes.length; at += PIECE_BYTES)
      yield* await inflater.push(bytes.subarray(at, at + PIECE_BYTES));
    if (inflater?.isDamaged) break;
  }
  if (head.length < 2) yield head;
  if (inflater) yield* await inflater.push();
  if (inflater?.isDamaged) faults.push(new CodecError('bad-format', 'its gzip compression is damaged or cut short'));
}

/** A stream that fails drops the output that is waiting in it, so here none is left to wait. */
class Inflater {
  isDamaged = false;
  private readonly stream = new DecompressionStream('gzip');
  private readonly writer = this.stream.writable.getWriter();
  private readonly output: Uint8Array[] = [];
  private readonly drained = this.stream.readable
    .pipeTo(new WritableStream({ write: (chunk) => void this.output.push(chunk) }, { highWaterMark: Infinity }))
    .catch(() => {
      this.isDamaged = true;
    });

  /** Takes a piece, or without one ends the input, and gives the output so far. */
  async push(piece?: Uint8Array): Promise<Uint8Array[]> {
    await (piece ? this.writer.write(copyBytes(piece)) : this.writer.close()).catch(() => this.drained);
    if (!piece) await this.drained;
    return this.output.splice(0);
  }
}
