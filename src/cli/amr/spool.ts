import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileError } from '../io/exit.js';
import { writeAll } from '../io/write.js';

/** A stream's number and a packet's length. */
const HEADER_BYTES = 8;
/** It holds the longest packet record of a capture. */
const BUFFER_BYTES = 2 << 20;
const NAME = 'a temporary file';

/**
 * Keeps packets until the whole capture has been seen, since only then is it known how to read them. What does not fit
 * a fixed buffer goes to a temporary file, so that a pipe can be read too.
 */
export class Spool {
  private readonly buffer = Buffer.alloc(BUFFER_BYTES);
  private filled = 0;
  private descriptor: number | undefined;

  add(stream: number, packet: Uint8Array): void {
    if (this.filled + HEADER_BYTES + packet.length > BUFFER_BYTES) this.spill();
    this.buffer.writeUInt32LE(stream, this.filled);
    this.buffer.writeUInt32LE(packet.length, this.filled + 4);
    this.buffer.set(packet, this.filled + HEADER_BYTES);
    this.filled += HEADER_BYTES + packet.length;
  }

  /** Gives the packets back once, in order. Each is valid until the next is asked for. */
  *drain(): Generator<[stream: number, packet: Uint8Array]> {
    const { buffer, descriptor } = this;
    if (descriptor !== undefined) this.spill();
    for (let position = 0; ; ) {
      const length = descriptor === undefined ? this.filled : readSync(descriptor, buffer, 0, BUFFER_BYTES, position);
      let at = 0;
      while (at + HEADER_BYTES <= length) {
        const end = at + HEADER_BYTES + buffer.readUInt32LE(at + 4);
        if (end > length) break;
        yield [buffer.readUInt32LE(at), buffer.subarray(at + HEADER_BYTES, end)];
        at = end;
      }
      if (descriptor === undefined) return;
      if (at === 0) return closeSync(descriptor);
      position += at;
    }
  }

  private spill(): void {
    this.descriptor ??= openNameless();
    writeAll(this.descriptor, NAME, this.buffer.subarray(0, this.filled));
    this.filled = 0;
  }
}

/** A file that is removed at once is gone however the command ends, and no one else can open the calls in it. */
function openNameless(): number {
  const path = join(tmpdir(), `airwire-${randomUUID()}`);
  try {
    const descriptor = openSync(path, 'wx+', 0o600);
    rmSync(path);
    return descriptor;
  } catch (error) {
    throw fileError('write', `${NAME} in ${tmpdir()}`, error);
  }
}
