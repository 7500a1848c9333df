// Works out what a file is, and passes its bytes to the reader of that format.
import { readUint } from '../../core/bytes.js';
import { CodecError } from '../../core/errors.js';
import type { ByteSource, Parse } from '../../formats/file-reader.js';
import { pcapParserFor } from '../../formats/pcap.js';
import { SECTION_HEADER } from '../../formats/pcapng.js';
import { isSigmfArchive } from '../../formats/sigmf-archive.js';
import { isWav } from '../../formats/wav-header.js';
import { refuseCompressed, SIGNATURE_BYTES } from './compressed.js';
import type { Found } from './events.js';
import { type Format, formatOfName, guessLayout, type Layout, layoutOf } from './formats.js';
import type { Settings } from './options.js';
import { readerFor } from './readers.js';

/** This many bytes show a layout: under a second of the most compact one. */
const SAMPLE_BYTES = 1024;
const PIECE = 0x10000;

/** Reads a whole file. It throws `CodecError` for one that cannot be read. */
export function* parseInput(source: ByteSource, settings: Settings, emit: (found: Found[]) => void): Parse {
  if (!(yield* source.hasMore())) throw new CodecError('bad-length', `${settings.name} is empty`);
  const format = settings.format ?? (yield* formatOf(source, settings));
  const [filler] = yield* source.peek(1);
  const open = format === undefined || format === 'sym' || format === 'bin';
  const silence = open ? yield* skipRun(source, filler) : 0;
  const sample = yield* source.peek(open || format === 'sigmf' ? SAMPLE_BYTES : 0);
  const reader = readerFor(open ? layoutsToTry(format, sample) : [layoutOf(format)], sample, settings);
  for (let left = silence; left > 0; left -= PIECE)
    emit(reader.push(new Uint8Array(Math.min(left, PIECE)).fill(filler)));
  yield* source.stream(Infinity, (bytes) => emit(reader.push(bytes)));
  emit(reader.flush());
}

/** Symbols of 16 bits can look like any other layout, and a short packet's preamble makes it look like audio. */
function layoutsToTry(format: 'sym' | 'bin' | undefined, sample: Uint8Array): Layout[] {
  const guess = guessLayout(format, sample);
  return guess === 'raw' && sample.length < SAMPLE_BYTES ? [guess, 'sym-int16', 'bin-packed'] : [guess, 'sym-int16'];
}

/** A header counts for more than a name. */
function* formatOf(source: ByteSource, { name, sigmf, sampleRate }: Settings): Parse<Format | undefined> {
  if (sigmf) return 'sigmf';
  const start = yield* source.peek(12);
  if (isWav(start)) return 'wav';
  if (start.length >= 4 && (readUint(start, 0, 4) === SECTION_HEADER || pcapParserFor(start))) return 'pcap';
  const head = yield* source.peek(start[0] === 0xff ? SIGNATURE_BYTES : 512);
  refuseCompressed(name, head);
  if (isSigmfArchive(head)) return 'sigmf';
  return formatOfName(name) ?? (sampleRate === undefined ? undefined : 'raw');
}

/** Passes the silence that an input starts with, which shows nothing of its layout, and gives its length. */
function* skipRun(source: ByteSource, filler: number): Parse<number> {
  for (let skipped = 0; ; ) {
    const bytes = yield* source.peek(SAMPLE_BYTES);
    const run = bytes.findIndex((byte) => byte !== filler);
    skipped += yield* source.stream((run < 0 ? bytes.length : run) & ~3);
    if (run >= 0 || bytes.length < SAMPLE_BYTES) return skipped;
  }
}
