import type { Samples } from '../core/arrays.js';
import { viewOf } from '../core/bytes.js';
import { show } from '../core/check.js';
import { CodecError } from '../core/errors.js';
import { unwrap } from '../core/result.js';
import type { Stage } from '../core/stage.js';
import { type ByteSource, createFileReader, type Parse } from './file-reader.js';
import { createPcmReader } from './pcm.js';
import { decodeFormatChunk, isWav, tagAt, type WavFormat } from './wav-header.js';

/**
 * What a WAV reader finds: the format, and then interleaved samples from −1 to 1. How the samples are shared among
 * events follows the input's chunks. A warning tells of a wrong length, and nothing follows an error.
 */
export type WavEvent =
  | ({ readonly event: 'format' } & WavFormat)
  | { readonly event: 'samples'; readonly samples: Samples }
  | { readonly event: 'warning'; readonly message: string }
  | { readonly event: 'error'; readonly error: CodecError };

/** Programs that write to a pipe give a length of 0, or one of at least this. */
const PLACEHOLDER = 0x7ff00000;
const MAX_FORMAT_BYTES = 4096;
/** A pad byte and a chunk header. */
const LOOKAHEAD = 9;

/** Reads a WAV file as it comes: PCM of 8 to 32 bits, float or G.711, whatever its length fields say. */
export function createWavReader(): Stage<Uint8Array, WavEvent[]> {
  return createFileReader(parseWav);
}

function* parseWav(source: ByteSource, emit: (event: WavEvent) => void): Parse {
  const { format, littleEndian, stated, trailing } = yield* parseHeader(source);
  emit({ event: 'format', ...format });
  const warn = (message: string): void => emit({ event: 'warning', message });
  const pcm = createPcmReader({ ...format, littleEndian });
  const deliver = (bytes: Uint8Array): void => {
    const samples = pcm.push(bytes);
    if (samples.length > 0) emit({ event: 'samples', samples });
  };

  let found = yield* source.stream(stated, deliver);
  const after = yield* source.peek(LOOKAHEAD);
  const next = [after, after.subarray(stated % 2)].find((bytes) => isChunk(bytes, littleEndian, trailing));
  if (next && tagAt(next, 0) === 'RIFF') warn('a second file follows the WAV audio, and was not read');
  // A recorder that stopped suddenly leaves a length that is too small, and more audio in place of the next chunk.
  if (!next && after.length > stated % 2) found += yield* source.stream(Infinity, deliver);
  if (found !== stated && stated !== 0 && stated < PLACEHOLDER) {
    warn(`WAV header gives ${stated} bytes of audio, but the file holds ${found}; all of those were read`);
  }
}

interface Header {
  readonly format: WavFormat;
  readonly littleEndian: boolean;
  /** The length that the file gives for its audio. */
  readonly stated: number;
  /** How many bytes follow the audio, by the length that the file gives for itself. */
  readonly trailing: number;
}

/** Reads up to the first sample. */
function* parseHeader(source: ByteSource): Parse<Header> {
  const start = yield* source.take(12);
  if (start.length === 0) throw new CodecError('bad-length', 'not a WAV file: it is empty');
  if (!isWav(start)) {
    throw new CodecError('bad-format', `not a WAV file: it starts with ${show(String.fromCharCode(...start))}`);
  }
  const littleEndian = tagAt(start, 0) !== 'RIFX';
  let format: WavFormat | undefined;
  let fileLength = viewOf(start).getUint32(4, littleEndian);
  let longLength: number | undefined;
  for (let read = 4; ; ) {
    const header = yield* source.take(8);
    if (header.length < 8) throw new CodecError('bad-length', 'WAV file ends before its audio starts');
    const size = viewOf(header).getUint32(4, littleEndian);
    if (tagAt(header, 0) === 'data') {
      if (!format) throw new CodecError('bad-format', 'WAV file has no format chunk before its audio');
      const stated = size === 0xffffffff ? (longLength ?? size) : size;
      return {
        format,
        littleEndian,
        stated,
        trailing: fileLength < PLACEHOLDER || longLength ? fileLength - read - 8 - stated : 0,
      };
    }
    if (tagAt(header, 0) === 'fmt ' && size <= MAX_FORMAT_BYTES) {
      format = unwrap(decodeFormatChunk(yield* source.take(size), littleEndian));
    } else if (tagAt(header, 0) === 'ds64' && size >= 16 && size <= MAX_FORMAT_BYTES) {
      // RF64 and BW64 give both lengths here, in 64 bits (EBU Tech 3306, ITU-R BS.2088).
      const lengths = yield* source.take(size);
      if (lengths.length === size)
        [fileLength, longLength] = [0, 8].map((at) => Number(viewOf(lengths).getBigUint64(at, true)));
    } else {
      yield* source.stream(size);
    }
    read += 8 + size;
    // A chunk of odd size is followed by a pad byte, which some programs forget.
    if (size % 2 && !/[A-Za-z]/.test(tagAt(yield* source.peek(1), 0))) read += (yield* source.take(1)).length;
  }
}

/** Whether these bytes look like a chunk header or an ID3 tag, and not like samples. */
function isChunk(bytes: Uint8Array, littleEndian: boolean, trailing: number): boolean {
  if (bytes.length < 8) return false;
  const tag = tagAt(bytes, 0);
  if (/^(RIFF|ID3|TAG)/.test(tag)) return true;
  const size = viewOf(bytes).getUint32(4, littleEndian);
  // Any printable name will do for a chunk that the file's own length has room for.
  if (/^[ -~]{4}$/.test(tag) && 8 + size <= trailing) return true;
  return /^\w[\w ]{3}$/.test(tag) && size < 2 ** 24;
}
