import { writeSync } from 'node:fs';
import { fileError } from './exit.js';

const pause = new Int32Array(new SharedArrayBuffer(4));

/** Writes everything before it returns, so a slow reader holds the command back and nothing piles up in memory. */
export function writeAll(descriptor: number, name: string, data: Uint8Array | string, position?: number): void {
  const bytes = typeof data === 'string' ? Buffer.from(data) : data;
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(descriptor, bytes, done, bytes.length - done, position === undefined ? null : position + done);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw fileError('write', name, error);
      Atomics.wait(pause, 0, 0, 2);
    }
  }
}
