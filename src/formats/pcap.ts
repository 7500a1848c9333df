// The classic capture format of libpcap.
import type { Bytes } from '../core/arrays.js';
import { concatBytes, viewOf } from '../core/bytes.js';
import { checkBytes, checkInteger, checkList, checkNumber, checkObject, refuse } from '../core/check.js';
import type { CapturedPacket, CaptureSource } from './capture-source.js';
import type { Parse } from './file-reader.js';

const FILE_HEADER_BYTES = 24;
const RECORD_HEADER_BYTES = 16;
const MICROSECOND_MAGIC = 0xa1b2c3d4;
const SNAP_LENGTH = 262144;

/** The third is the "modified" format of some Linux routers, with eight more bytes before each packet. */
const VARIANTS = [
  { magic: MICROSECOND_MAGIC, unit: 1e-6, headerBytes: RECORD_HEADER_BYTES },
  { magic: 0xa1b23c4d, unit: 1e-9, headerBytes: RECORD_HEADER_BYTES },
  { magic: 0xa1b2cd34, unit: 1e-6, headerBytes: RECORD_HEADER_BYTES + 8 },
];

/** The parser for a file that starts with these four bytes, if it is a pcap file. */
export function pcapParserFor(start: Uint8Array): ((source: CaptureSource) => Parse) | undefined {
  for (const little of [true, false]) {
    const variant = VARIANTS.find(({ magic }) => magic === viewOf(start).getUint32(0, little));
    if (variant) return (source) => parsePcap(source, variant, little);
  }
  return undefined;
}

function* parsePcap(source: CaptureSource, { unit, headerBytes }: (typeof VARIANTS)[0], little: boolean): Parse {
  // The upper bits of the link type tell of frame check sequences.
  const linkType = viewOf(yield* source.take(FILE_HEADER_BYTES)).getUint32(20, little) & 0xffff;
  while (yield* source.bytes.hasMore()) {
    // Waiting for input costs more than reading a record, so all that are at hand are read at once.
    const first = viewOf(yield* source.peek(headerBytes)).getUint32(8, little);
    const bytes = yield* source.peek(Math.max(headerBytes + source.checkRecordLength(first), source.bytes.available));
    const view = viewOf(bytes);
    let at = 0;
    while (at + headerBytes <= bytes.length) {
      const end = at + headerBytes + source.checkRecordLength(view.getUint32(at + 8, little));
      if (end > bytes.length) break;
      const time = view.getUint32(at, little) + view.getUint32(at + 4, little) * unit;
      source.found(linkType, time, bytes.subarray(at + headerBytes, end));
      at = end;
    }
    yield* source.take(at);
  }
}

/** The bytes before the first packet. */
export function encodePcapHeader(linkType: number): Bytes {
  const header = new Uint8Array(FILE_HEADER_BYTES);
  const view = viewOf(header);
  view.setUint32(0, MICROSECOND_MAGIC, true);
  view.setUint16(4, 2, true);
  view.setUint16(6, 4, true);
  view.setUint32(16, SNAP_LENGTH, true);
  view.setUint32(20, checkInteger('linkType', linkType, 0, 0xffff), true);
  return header;
}

/** One packet with its record header. */
export function encodePcapRecord({ time, data }: CapturedPacket): Bytes {
  const microseconds = Math.round(checkNumber('time', time, 0, 0xffffffff) * 1e6);
  const record = new Uint8Array(RECORD_HEADER_BYTES + checkBytes('data', data, 0, SNAP_LENGTH).length);
  const view = viewOf(record);
  view.setUint32(0, Math.floor(microseconds / 1e6), true);
  view.setUint32(4, microseconds % 1e6, true);
  view.setUint32(8, data.length, true);
  view.setUint32(12, data.length, true);
  record.set(data, RECORD_HEADER_BYTES);
  return record;
}

/** Writes a pcap file, with times to the microsecond. Its packets must be of one link type. */
export function encodePcap(packets: readonly CapturedPacket[]): Bytes {
  const linkType = checkList('packets', packets)[0]?.linkType ?? 1;
  const records = packets.map((packet, i) => {
    if (checkObject(`packets[${i}]`, packet).linkType === linkType) return encodePcapRecord(packet);
    return refuse(`packets[${i}].linkType`, `${linkType} like the first`, packet.linkType);
  });
  return concatBytes([encodePcapHeader(linkType), ...records]);
}
