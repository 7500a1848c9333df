// "M17 Internet Interface": what clients and reflectors send each other over UDP.
import type { Bytes, Fresh } from '../../core/arrays.js';
import { concatBytes, copyBytes, readUint, uintBytes } from '../../core/bytes.js';
import { checkBytes, checkChoice, checkInteger, checkObject, refuse } from '../../core/check.js';
import { toHex } from '../../core/hex.js';
import { type Failure, fail, ok, type Result } from '../../core/result.js';
import { crc16M17 } from '../../fec/crc.js';
import { ADDRESS_BYTES, readAddress, sourceBytes } from '../address.js';
import { FRAME_NUMBERS, type StreamContents, streamContentsBytes } from './frame.js';
import { decodeSetup, encodeSetup, LSD_BYTES, LSF_BYTES, readSetup, type Setup, setupData } from './link-setup.js';
import { decodePacketData, encodePacketData, MAX_PACKET_BYTES, type PacketData } from './packet-data.js';

/** One frame of a stream, with all of its link setup. */
export interface IpStream extends Setup, StreamContents {
  readonly kind: 'stream';
  /** 16 bits, chosen at random for each transmission. */
  readonly streamId: number;
}

/** A whole packet, with its link setup. */
export interface IpPacket extends Setup, PacketData {
  readonly kind: 'packet';
}

/** A control packet, named for its magic word. A reflector confirms `disc` with one that has no source. */
export type IpControl =
  | { readonly kind: 'conn'; readonly source: string; readonly module: string }
  | { readonly kind: 'ackn' | 'nack' }
  | { readonly kind: 'ping' | 'pong'; readonly source: string }
  | { readonly kind: 'disc'; readonly source?: string };

/** The contents of one UDP datagram. */
export type Datagram = IpStream | IpPacket | IpControl;

const MAGIC_BYTES = 4;
/** Each kind's magic word, and its least and greatest length. */
const LAYOUTS = {
  stream: ['M17 ', 54, 54],
  packet: ['M17P', MAGIC_BYTES + LSF_BYTES + 4, MAGIC_BYTES + LSF_BYTES + MAX_PACKET_BYTES + 2],
  conn: ['CONN', 11, 11],
  ackn: ['ACKN', 4, 4],
  nack: ['NACK', 4, 4],
  ping: ['PING', 10, 10],
  pong: ['PONG', 10, 10],
  disc: ['DISC', 10, 10],
} as const;

type Kind = keyof typeof LAYOUTS;
const kinds = (): Kind[] => Object.keys(LAYOUTS) as Kind[];

/** The bytes of a datagram. */
export function encodeDatagram(datagram: Datagram): Bytes {
  const [word] = LAYOUTS[checkChoice('kind', checkObject('datagram', datagram).kind, kinds())];
  const magic = Array.from(word, (letter) => letter.charCodeAt(0));
  switch (datagram.kind) {
    case 'stream': {
      const id = uintBytes(checkInteger('streamId', datagram.streamId, 0, 0xffff), 2);
      return crc16M17.encode(concatBytes([magic, id, setupData(datagram), streamContentsBytes(datagram)]));
    }
    case 'packet': {
      const data = encodePacketData(datagram);
      if (data.length < 4) refuse('the length of payload', 'at least 1 in a datagram', 0);
      return concatBytes([magic, encodeSetup(datagram), data]);
    }
    case 'conn': {
      const { source, module } = datagram;
      if (typeof module !== 'string' || !/^[A-Z]$/.test(module)) refuse('module', 'one letter from A to Z', module);
      return concatBytes([magic, sourceBytes(source), [module.charCodeAt(0)]]);
    }
    case 'ping':
    case 'pong':
      return concatBytes([magic, sourceBytes(datagram.source)]);
    case 'disc':
      return concatBytes([magic, datagram.source === undefined ? [] : sourceBytes(datagram.source)]);
    default:
      return Uint8Array.from(magic);
  }
}

/** Reads a datagram. A magic word that is not known gives `unsupported`, and a client should pass over it. */
export function decodeDatagram(wire: Uint8Array): Result<Fresh<Datagram>> {
  if (checkBytes('wire', wire).length < MAGIC_BYTES) {
    return fail('bad-length', `a datagram is at least ${MAGIC_BYTES} bytes long, but is ${wire.length}`);
  }
  const magic = wire.subarray(0, MAGIC_BYTES);
  const kind = kinds().find((each) => LAYOUTS[each][0] === String.fromCharCode(...magic));
  if (!kind) {
    const known = kinds().map((each) => `"${LAYOUTS[each][0]}"`);
    return fail('unsupported', `magic word must be one of ${known.join(', ')}, but is 0x${toHex(magic)}`);
  }
  if (kind === 'disc' && wire.length === MAGIC_BYTES) return ok({ kind });
  return lengthFault(kind, wire.length) ?? readBody(kind, wire);
}

function lengthFault(kind: Kind, length: number): Failure | undefined {
  const [word, least, most] = LAYOUTS[kind];
  if (length >= least && length <= most) return undefined;
  return fail(
    'bad-length',
    `"${word}" is ${least === most ? least : `${least} to ${most}`} bytes long, but is ${length}`,
  );
}

function readBody(kind: Kind, wire: Uint8Array): Result<Fresh<Datagram>> {
  if (kind === 'stream') return readStream(wire);
  if (kind === 'packet') return readPacket(wire);
  if (kind === 'ackn' || kind === 'nack') return ok({ kind });
  const source = readAddress(wire, MAGIC_BYTES);
  if (kind !== 'conn') return ok({ kind, source });
  const code = wire[MAGIC_BYTES + ADDRESS_BYTES];
  const module = String.fromCharCode(code);
  if (/[A-Z]/.test(module)) return ok({ kind, source, module });
  return fail('bad-format', `module must be a letter from A to Z, but is the byte ${code}`);
}

function readStream(wire: Uint8Array): Result<Fresh<IpStream>> {
  const checked = crc16M17.decode(wire);
  if (!checked.ok) return checked;
  const contents = MAGIC_BYTES + 2 + LSD_BYTES;
  const number = readUint(wire, contents, 2);
  return ok({
    kind: 'stream',
    streamId: readUint(wire, MAGIC_BYTES, 2),
    ...readSetup(wire, MAGIC_BYTES + 2),
    frameNumber: number % FRAME_NUMBERS,
    last: number >= FRAME_NUMBERS,
    payload: copyBytes(checked.value, contents + 2),
  });
}

function readPacket(wire: Uint8Array): Result<Fresh<IpPacket>> {
  const setup = decodeSetup(wire.subarray(MAGIC_BYTES, MAGIC_BYTES + LSF_BYTES));
  if (!setup.ok) return setup;
  const data = decodePacketData(wire.subarray(MAGIC_BYTES + LSF_BYTES));
  return data.ok ? ok({ kind: 'packet', ...setup.value, ...data.value }) : data;
}
