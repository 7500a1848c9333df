// The inputs of the commands. The library takes a capture as something that can be read twice.
import { randomUUID } from 'node:crypto';
import { fstatSync, openSync, readSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { CaptureInput, Result } from '../../amr/capture/index.js';
import { fileError, inputError } from '../io/exit.js';
import { nameOf, readChunks } from '../io/input.js';
import { showProgress } from '../io/terminal.js';
import { writeAll } from '../io/write.js';

/** A pipe is kept in memory up to this, and past it in a temporary file. */
const MEMORY_BYTES = 2 << 20;
const CHUNK_BYTES = 1 << 16;
const TEMPORARY = 'a temporary file';

/** Runs the library on the capture at a path, or on standard input for `-`. */
export async function withCapture<T>(path: string, run: (capture: CaptureInput) => Promise<Result<T>>): Promise<T> {
  const source = openRegular(path) ?? (await keep(path));
  let passes = 0;
  const result = await run(typeof source === 'number' ? () => chunksOf(source, path, passes++, 2) : () => source);
  if (!result.ok) throw inputError(`${nameOf(path)}: ${result.error.message}`);
  return result.value;
}

/** The chunks of an input that is read once. Each holds only until the next is asked for. */
export function chunksOnce(path: string): AsyncGenerator<Uint8Array> {
  const descriptor = openRegular(path);
  return descriptor === undefined ? readChunks(path) : chunksOf(descriptor, path, 0, 1);
}

function openRegular(path: string): number | undefined {
  return onFile(path, () => (path !== '-' && statSync(path).isFile() ? openSync(path, 'r') : undefined));
}

/** All share one buffer. A new one for each would outlive the young generation, and V8 lets 64 MB of those pile up. */
async function* chunksOf(descriptor: number, path: string, pass: number, passes: number): AsyncGenerator<Uint8Array> {
  const { size } = fstatSync(descriptor);
  const buffer = new Uint8Array(CHUNK_BYTES);
  for (let position = 0; ; ) {
    const length = onFile(path, () => readSync(descriptor, buffer, 0, CHUNK_BYTES, position));
    if (length === 0) return;
    yield buffer.subarray(0, length);
    position += length;
    if (position < size) await showProgress((pass + position / size) / passes, `reading ${nameOf(path)}`);
  }
}

/** What can be read only once, as its chunks or as a file's descriptor. */
async function keep(path: string): Promise<Uint8Array[] | number> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  let descriptor: number | undefined;
  for await (const chunk of readChunks(path)) {
    chunks.push(chunk);
    length += chunk.length;
    if (length <= MEMORY_BYTES) continue;
    descriptor ??= openNameless();
    for (const each of chunks.splice(0)) writeAll(descriptor, TEMPORARY, each);
  }
  return descriptor ?? chunks;
}

/** A file that is removed at once is gone however the command ends, and no one else can open the calls in it. */
function openNameless(): number {
  const path = join(tmpdir(), `airwire-${randomUUID()}`);
  try {
    const descriptor = openSync(path, 'wx+', 0o600);
    rmSync(path);
    return descriptor;
  } catch (error) {
    throw fileError('write', `${TEMPORARY} in ${tmpdir()}`, error);
  }
}

function onFile<T>(path: string, run: () => T): T {
  try {
    return run();
  } catch (error) {
    throw fileError('read', nameOf(path), error);
  }
}
