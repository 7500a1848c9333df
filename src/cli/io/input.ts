import { constants, createReadStream, fstatSync, openSync, statSync } from 'node:fs';
import { concatBytes } from '../../core/bytes.js';
import { textDecoderFor } from '../../core/text.js';
import { fileError, inputError } from './exit.js';
import { showProgress } from './terminal.js';

/** The name of an input in messages. */
export function nameOf(path: string): string {
  return path === '-' ? 'standard input' : path;
}

/** The bytes of a file, or of standard input for `-`, as they come. Reading a file shows progress. */
export async function* readChunks(path: string): AsyncGenerator<Uint8Array> {
  try {
    if (path === '-') return yield* process.stdin;
    const stats = statSync(path);
    if (stats.isFIFO() && process.platform === 'linux') {
      // Read as a file, an idle pipe would block a thread, and the command could not end until more came.
      const { Socket } = await import('node:net');
      return yield* new Socket({ fd: openSync(path, constants.O_RDONLY | constants.O_NONBLOCK), writable: false });
    }
    const { size } = stats;
    let done = 0;
    for await (const chunk of createReadStream(path)) {
      yield chunk;
      done += chunk.length;
      if (done < size) await showProgress(done / size, `reading ${path}`);
    }
  } catch (error) {
    throw fileError('read', nameOf(path), error);
  }
}

/** Whether an input is a pipe or a device, which may have no end. */
export function isLive(path: string): boolean {
  try {
    const stats = path === '-' ? fstatSync(0) : statSync(path);
    return !stats.isFile() && !stats.isDirectory();
  } catch (error) {
    throw fileError('read', nameOf(path), error);
  }
}

/** An input whose first bytes have been looked at. */
export interface Peeked {
  /** At least as many bytes as were asked for, unless the input is shorter. */
  readonly head: Uint8Array;
  /** The whole input, the head included. */
  readonly chunks: AsyncIterable<Uint8Array>;
}

/** Opens an input and reads its first `length` bytes ahead, to tell its format. */
export async function peek(path: string, length: number): Promise<Peeked> {
  const rest = readChunks(path);
  let head: Uint8Array = new Uint8Array();
  while (head.length < length) {
    const next = await rest.next();
    if (next.done) break;
    head = concatBytes([head, next.value]);
  }
  async function* whole(): AsyncGenerator<Uint8Array> {
    try {
      yield head;
      yield* rest;
    } finally {
      await rest.return(undefined);
    }
  }
  return { head, chunks: whole() };
}

/** A whole input of at most `limit` bytes. */
export async function readWhole(path: string, limit: number): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of readChunks(path)) {
    length += chunk.length;
    if (length > limit) throw inputError(`${nameOf(path)} is too large: the limit here is ${limit} bytes`);
    chunks.push(chunk);
  }
  return concatBytes(chunks);
}

const MAX_LINE = 16 * 1024 * 1024;

/** The lines of a text input in UTF-8 or UTF-16, without their ends (LF, CRLF or CR). */
export async function* readLines(path: string): AsyncGenerator<string> {
  const { head, chunks } = await peek(path, 2);
  const decode = textDecoderFor(head);
  let partial = '';
  let afterReturn = false;
  for await (const chunk of chunks) {
    const text = decode(chunk);
    const lines = text.slice(afterReturn && text.startsWith('\n') ? 1 : 0).split(/\r\n?|\n/);
    if (text !== '') afterReturn = text.endsWith('\r');
    lines[0] = partial + lines[0];
    partial = lines.pop() ?? '';
    yield* lines;
    if (partial.length > MAX_LINE) throw inputError(`${nameOf(path)} has a line of over ${MAX_LINE} characters`);
  }
  partial += decode();
  if (partial !== '') yield partial;
}
