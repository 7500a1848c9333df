// The UDP datagrams of a capture file, which may be compressed.
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { mayBeRtp } from '../../amr/rtp.js';
import { type CaptureEvent, createCaptureReader, createDatagramReader, type Datagram } from '../../formats/index.js';
import { Exit, inputError } from '../io/exit.js';
import { nameOf, peek } from '../io/input.js';
import { counted, warn } from '../io/terminal.js';

/** Hands each whole datagram to `visit`, and warns of all that cannot be read. */
export async function readDatagrams(path: string, visit: (datagram: Datagram) => void): Promise<void> {
  const name = nameOf(path);
  const capture = createCaptureReader();
  const datagrams = createDatagramReader();
  const unknownLinks = new Set<number>();
  let packets = 0;
  let truncated = 0;

  /** Gives false once the capture cannot be read any further. */
  function take(events: readonly CaptureEvent[]): boolean {
    for (const captured of events) {
      if (captured.event === 'error') {
        if (packets === 0) throw inputError(`${name}: ${captured.error.message}`);
        warn(`${name}: ${captured.error.message}; what comes before is used`);
        return false;
      }
      packets++;
      for (const found of datagrams.push(captured)) {
        if (found.event === 'unsupported') unknownLinks.add(found.linkType);
        else if (found.event === 'datagram') visit(found);
        else if (found.payload.length < 12 || mayBeRtp(found.payload)) truncated++;
      }
    }
    return true;
  }

  for await (const chunk of uncompressed(path)) if (!take(capture.push(chunk))) break;
  take(capture.flush());
  if (unknownLinks.size > 0) warn(`${name}: packets of link type ${[...unknownLinks].join(', ')} cannot be read`);
  if (truncated > 0)
    warn(`${name}: the capture's snap length has cut ${counted(truncated, 'packet')} short, which count as lost`);
}

async function* uncompressed(path: string): AsyncGenerator<Uint8Array> {
  const { head, chunks } = await peek(path, 2);
  if (head[0] !== 0x1f || head[1] !== 0x8b) return yield* chunks;
  let started = false;
  try {
    // The iteration reports whatever stops the pipeline.
    for await (const chunk of pipeline(Readable.from(chunks), createGunzip(), () => {})) {
      started = true;
      yield chunk;
    }
  } catch (error) {
    if (error instanceof Exit) throw error;
    const message = `${nameOf(path)}: its gzip compression is damaged (${(error as Error).message})`;
    if (!started) throw inputError(message);
    warn(message);
  }
}
