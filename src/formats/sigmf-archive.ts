// A SigMF archive: a tar file (POSIX.1-2001) with the two files of a recording, in either order.
import { readUint } from '../core/bytes.js';
import { checkBytes, show } from '../core/check.js';
import { CodecError } from '../core/errors.js';
import { unwrap } from '../core/result.js';
import type { Stage } from '../core/stage.js';
import { ByteSource, createFileReader, type Parse } from './file-reader.js';
import { checkMeta, decodeSigmfMeta, MAX_META_BYTES, parseDataset, type SigmfEvent, type SigmfMeta } from './sigmf.js';

const BLOCK = 512;
const MAX_HELD_BYTES = 2 ** 28;
const UNPACK = 'unpack it with tar, and read the .sigmf-meta file';

const textAt = (bytes: Uint8Array, start: number, length: number): string =>
  new TextDecoder().decode(bytes.subarray(start, start + length)).split('\0')[0];

/** Whether a file starts as a tar file does. It takes 262 bytes to tell. */
export function isSigmfArchive(head: Uint8Array): boolean {
  return textAt(checkBytes('head', head), 257, 5) === 'ustar';
}

/**
 * Reads the first recording of a .sigmf file as it comes. Samples that come before their metadata are held, up to
 * 256 MiB. For more, read up to the `format` event, and then read again with that as `meta`.
 */
export function createSigmfArchiveReader(meta?: SigmfMeta): Stage<Uint8Array, SigmfEvent[]> {
  if (meta !== undefined) checkMeta(meta);
  return createFileReader<SigmfEvent>((source, emit) => parseArchive(source, meta, emit));
}

function* parseArchive(source: ByteSource, known: SigmfMeta | undefined, emit: (event: SigmfEvent) => void): Parse {
  if (!isSigmfArchive(yield* source.peek(BLOCK))) {
    throw new CodecError('bad-format', 'not a SigMF archive: it is no tar file. If it is compressed, unpack it first');
  }
  let meta = known;
  let recording: string | undefined;
  let held: { source: ByteSource; size: number } | undefined;
  let done = false;
  for (let entry = yield* nextEntry(source); entry; entry = yield* nextEntry(source)) {
    const { name, size } = entry;
    // macOS puts a file ._NAME of attributes beside each.
    const [, base, part] = /^(?!(?:.*\/)?\._)(.*)\.sigmf-(meta|data)$/.exec(name) ?? [];
    recording ??= base;
    if (part === 'meta' && base !== recording) {
      emit({ event: 'warning', message: `the SigMF archive also holds ${show(name)}, which was not read; ${UNPACK}` });
    }
    if (!part || base !== recording || done || (part === 'meta' && meta)) yield* source.stream(size);
    else if (part === 'meta') meta = unwrap(decodeSigmfMeta(yield* takeWhole(source, size)));
    else if (meta) {
      yield* parseDataset(source, meta, size, emit);
      done = true;
    } else {
      const into = new ByteSource();
      held = { source: into, size };
      yield* source.stream(size, size > MAX_HELD_BYTES ? undefined : (bytes) => into.feed(bytes, true));
    }
    if (meta && held && !done) {
      if (held.size > MAX_HELD_BYTES) {
        emit({ ...meta, event: 'format' });
        throw new CodecError(
          'over-limit',
          `the SigMF archive has over 256 MiB of samples before their metadata; ${UNPACK}`,
        );
      }
      yield* parseDataset(held.source, meta, held.size, emit);
      [held, done] = [undefined, true];
    }
    if (!(yield* source.hasMore())) {
      if (!done) throw new CodecError('bad-length', `the SigMF archive is cut short in ${show(name)}`);
      emit({ event: 'warning', message: `the SigMF archive is cut short in ${show(name)}` });
    }
    yield* source.stream((BLOCK - (size % BLOCK)) % BLOCK);
  }
  if (!done) throw new CodecError('bad-format', `the SigMF archive has no .sigmf-${meta ? 'data' : 'meta'} file`);
}

function* takeWhole(source: ByteSource, size: number): Parse<Uint8Array> {
  if (size > MAX_META_BYTES) throw new CodecError('over-limit', 'the SigMF archive has over 64 MiB of metadata');
  const bytes = yield* source.take(size);
  if (bytes.length < size) throw new CodecError('bad-length', 'the SigMF archive is cut short in its metadata');
  return bytes;
}

/** Reads up to the contents of the next file. A long name or size comes in a pax (x) or GNU (L) entry before it. */
function* nextEntry(source: ByteSource): Parse<{ name: string; size: number } | undefined> {
  let extended = '';
  for (;;) {
    const header = yield* source.take(BLOCK);
    if (header.length < BLOCK || header[0] === 0) return undefined;
    const type = textAt(header, 156, 1);
    const stated = header[124] & 0x80 ? readUint(header, 130, 6) : Number.parseInt(textAt(header, 124, 12), 8);
    if (!isSigmfArchive(header) || !(stated >= 0)) {
      throw new CodecError('bad-format', 'the SigMF archive has a damaged tar header');
    }
    if (type !== 'x' && type !== 'L') {
      const name = /^\d+ path=(.*)$/m.exec(extended)?.[1] ?? textAt(header, 0, 100);
      return { name, size: Number(/^\d+ size=(\d{1,15})$/m.exec(extended)?.[1] ?? stated) };
    }
    const text = textAt(yield* takeWhole(source, BLOCK * Math.ceil(stated / BLOCK)), 0, stated);
    extended = type === 'L' ? `0 path=${text}` : text;
  }
}
