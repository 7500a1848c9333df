import { readUint } from '../core/bytes.js';
import { checkBytes } from '../core/check.js';
import { CodecError } from '../core/errors.js';
import { toHex } from '../core/hex.js';
import { attempt, ok } from '../core/result.js';
import type { Stage } from '../core/stage.js';
import { type CaptureEvent, CaptureSource, type Parse } from './capture-source.js';
import { pcapParserFor } from './pcap.js';
import { parsePcapng, SECTION_HEADER } from './pcapng.js';

/** Reads a pcap or pcapng file as it comes, in either byte order and at any time resolution. */
export function createCaptureReader(): Stage<Uint8Array, CaptureEvent[]> {
  let read = beginFile();
  return {
    push: (chunk) => read(checkBytes('chunk', chunk), false),
    flush() {
      const events = read(new Uint8Array(), true);
      read = beginFile();
      return events;
    },
  };
}

function beginFile(): (chunk: Uint8Array, ended: boolean) => CaptureEvent[] {
  const source = new CaptureSource();
  const parse = parseCapture(source);
  let failed = false;
  return (chunk, ended) => {
    if (failed) return [];
    source.events = [];
    source.feed(chunk, ended);
    const step = attempt(() => ok(parse.next()));
    if (!step.ok) source.events.push({ event: 'error', error: step.error });
    failed = !step.ok;
    return source.events;
  };
}

function* parseCapture(source: CaptureSource): Parse {
  const start = yield* source.peek(4);
  if (start.length === 0) throw new CodecError('bad-length', 'not a capture: it is empty');
  const parser = start.length === 4 && (readUint(start, 0, 4) === SECTION_HEADER ? parsePcapng : pcapParserFor(start));
  if (!parser) throw new CodecError('bad-format', `not a pcap or pcapng capture: it starts with bytes ${toHex(start)}`);
  yield* parser(source);
}
