import { copyBytes, readUint } from '../core/bytes.js';
import { CodecError } from '../core/errors.js';
import { toHex } from '../core/hex.js';
import type { Stage } from '../core/stage.js';
import { type CaptureEvent, CaptureSource } from './capture-source.js';
import { createFileReader, type Parse } from './file-reader.js';
import { pcapParserFor } from './pcap.js';
import { parsePcapng, SECTION_HEADER } from './pcapng.js';

/** Reads a pcap or pcapng file as it comes, in either byte order and at any time resolution. */
export function createCaptureReader(): Stage<Uint8Array, CaptureEvent[]> {
  return createFileReader<CaptureEvent>((bytes, emit) =>
    parseCapture(
      new CaptureSource(bytes, (packet) => emit({ event: 'packet', ...packet, data: copyBytes(packet.data) })),
    ),
  );
}

/** Reads a file of either format. */
export function* parseCapture(source: CaptureSource): Parse {
  const start = yield* source.bytes.peek(4);
  if (start.length === 0) throw new CodecError('bad-length', 'not a capture: it is empty');
  const parser = start.length === 4 && (readUint(start, 0, 4) === SECTION_HEADER ? parsePcapng : pcapParserFor(start));
  if (!parser) throw new CodecError('bad-format', `not a pcap or pcapng capture: it starts with bytes ${toHex(start)}`);
  yield* parser(source);
}
