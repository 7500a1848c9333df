// Section 2.9, Packet Mode.
import type { Bytes } from '../../core/arrays.js';
import { concatBytes } from '../../core/bytes.js';
import { checkObject } from '../../core/check.js';
import { cutBytes } from '../cutter.js';
import { encodeFrame, PACKET_CHUNK_BYTES } from './frame.js';
import { encodeMeta, META_SUBTYPES, type Meta } from './meta.js';
import { encodePacketData, type PacketData } from './packet-data.js';
import { endMarker, preamble } from './sync.js';
import { packType } from './type.js';

/** A packet to send. */
export interface Packet extends PacketData {
  /** Any address but zero. `@ALL` is broadcast. */
  readonly destination: string;
  /** Any address but zero and broadcast. */
  readonly source: string;
  /** The channel access number, from 0 to 15. Default 0. */
  readonly can?: number;
  /** What the link setup's META holds. Default nothing. */
  readonly meta?: Meta;
}

/** A packet as it is sent: preamble, link setup, 1 to 33 frames and end marker. `createReceiver` reads it. */
export function encodePacket(packet: Packet): Bytes {
  const { destination, source, can, meta: contents = { kind: 'none' } } = checkObject('packet', packet);
  const meta = encodeMeta(contents);
  const type = packType({ mode: 'packet', can, subtype: META_SUBTYPES[contents.kind] });
  const data = encodePacketData(packet);
  const chunks = cutBytes(concatBytes([data, new Uint8Array(PACKET_CHUNK_BYTES - 1)]), PACKET_CHUNK_BYTES);
  const frames = chunks.map((chunk, index) => {
    const last = index === chunks.length - 1;
    return encodeFrame({
      kind: 'packet',
      chunk,
      last,
      counter: last ? data.length - index * PACKET_CHUNK_BYTES : index,
    });
  });
  return concatBytes([
    preamble('lsf'),
    encodeFrame({ kind: 'lsf', destination, source, type, meta }),
    ...frames,
    endMarker(),
  ]);
}
