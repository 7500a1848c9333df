// The pcapng capture format: sections of blocks, each section with its own byte order and interfaces.
import { viewOf } from '../core/bytes.js';
import type { CaptureSource } from './capture-source.js';
import type { Parse } from './file-reader.js';

/** It reads the same in both byte orders. */
export const SECTION_HEADER = 0x0a0d0d0a;
const INTERFACE_DESCRIPTION = 1;
const OBSOLETE_PACKET = 2;
const SIMPLE_PACKET = 3;
const ENHANCED_PACKET = 6;
const BYTE_ORDER_MAGIC = 0x1a2b3c4d;
const MAJOR_VERSION = 1;
const RESOLUTION_OPTION = 9;
const OFFSET_OPTION = 14;
/** The type, and the length before and after the body. */
const FRAMING_BYTES = 12;
const MAX_INTERFACES = 65536;

/** The bytes of fixed fields in each kind of block that is read. All others are passed over. */
const FIXED_BYTES: Readonly<Record<number, number>> = {
  [INTERFACE_DESCRIPTION]: 8,
  [OBSOLETE_PACKET]: 20,
  [SIMPLE_PACKET]: 4,
  [ENHANCED_PACKET]: 20,
};

interface Interface {
  readonly linkType: number;
  readonly snapLength: number;
  /** Seconds in one unit of a packet's time, and seconds to add to it. */
  unit: number;
  offset: number;
}

interface Section {
  readonly little: boolean;
  /** A section of another major version may have other blocks, so it is passed over. */
  readonly isKnown: boolean;
  readonly interfaces: Interface[];
}

/** Reads blocks until the input ends. */
export function* parsePcapng(source: CaptureSource): Parse {
  let section: Section = { little: true, isKnown: true, interfaces: [] };
  while (yield* source.bytes.hasMore()) {
    const header = viewOf(yield* source.take(8));
    if (header.getUint32(0) === SECTION_HEADER) section = yield* beginSection(source);
    const type = header.getUint32(0, section.little);
    const length = header.getUint32(4, section.little);
    const fixed = section.isKnown ? FIXED_BYTES[type] : undefined;
    if (length < FRAMING_BYTES + (fixed ?? 0) || length % 4) {
      throw source.fault('bad-format', `has a block with the impossible length ${length}`);
    }
    if (!section.isKnown && type !== SECTION_HEADER) source.skipped++;
    if (fixed === undefined) yield* source.bytes.stream(length - FRAMING_BYTES);
    else readBlock(source, section, type, yield* source.take(source.checkRecordLength(length) - FRAMING_BYTES));
    if (viewOf(yield* source.take(4)).getUint32(0, section.little) !== length) {
      throw source.fault('bad-format', 'has a block whose two lengths differ');
    }
  }
}

function* beginSection(source: CaptureSource): Parse<Section> {
  const magic = yield* source.peek(6);
  const little = viewOf(magic).getUint32(0) !== BYTE_ORDER_MAGIC;
  const isKnown = viewOf(magic).getUint16(4, little) === MAJOR_VERSION;
  if (viewOf(magic).getUint32(0, little) === BYTE_ORDER_MAGIC) return { little, isKnown, interfaces: [] };
  throw source.fault('bad-format', 'has a section with no byte-order mark');
}

function readBlock(source: CaptureSource, { little, interfaces }: Section, type: number, body: Uint8Array): void {
  const view = viewOf(body);
  if (type === INTERFACE_DESCRIPTION) {
    if (interfaces.push(readInterface(view, little)) <= MAX_INTERFACES) return;
    throw source.fault('over-limit', `has more than ${MAX_INTERFACES} interfaces`);
  }
  let id = 0;
  if (type !== SIMPLE_PACKET) id = type === OBSOLETE_PACKET ? view.getUint16(0, little) : view.getUint32(0, little);
  if (id >= interfaces.length) throw source.fault('bad-format', `names interface ${id}, which it has not described,`);
  const { linkType, snapLength, unit, offset } = interfaces[id];
  const data = body.subarray(FIXED_BYTES[type]);
  if (type === SIMPLE_PACKET) {
    source.found(linkType, 0, data.subarray(0, Math.min(view.getUint32(0, little), snapLength || Infinity)));
    return;
  }
  const captured = view.getUint32(12, little);
  if (captured > data.length) throw source.fault('bad-format', 'has a packet that is longer than its block');
  const time = offset + (view.getUint32(4, little) * 2 ** 32 + view.getUint32(8, little)) * unit;
  source.found(linkType, time, data.subarray(0, captured));
}

function readInterface(view: DataView, little: boolean): Interface {
  const found = { linkType: view.getUint16(0, little), snapLength: view.getUint32(4, little), unit: 1e-6, offset: 0 };
  for (let at = FIXED_BYTES[INTERFACE_DESCRIPTION]; at + 4 <= view.byteLength; ) {
    const code = view.getUint16(at, little);
    const length = view.getUint16(at + 2, little);
    at += 4;
    if (at + length > view.byteLength) break;
    if (code === RESOLUTION_OPTION && length === 1) {
      const exponent = view.getUint8(at);
      found.unit = exponent & 0x80 ? 2 ** -(exponent & 0x7f) : 10 ** -exponent;
    }
    if (code === OFFSET_OPTION && length === 8) found.offset = Number(view.getBigInt64(at, little));
    at += (length + 3) & ~3;
  }
  return found;
}
