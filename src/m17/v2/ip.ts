// "M17 Internet Interface": what clients and reflectors send each other over UDP.
import type { Bytes, Fresh } from '../../core/arrays.js';
import { concatBytes, copyBytes, readUint, uintBytes } from '../../core/bytes.js';
import { checkBoolean, checkBytes, checkChoice, checkInteger, checkObject, refuse } from '../../core/check.js';
import { toHex } from '../../core/hex.js';
import { fail, ok, type Result } from '../../core/result.js';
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
  /** What stands in the place of the datagram's CRC, where that is not the CRC. */
  readonly wrongCrc?: 'zero' | 'link-setup';
}

/** A whole packet, with its link setup. */
export interface IpPacket extends Setup, PacketData {
  readonly kind: 'packet';
}

/**
 * A control packet, named for its magic word. A reflector confirms `disc` with one that has no source. The reflector
 * mrefd adds `lstn`, for a client that only listens, and a longer `CONN` and `ACKN` that link two reflectors.
 */
export type IpControl =
  | { readonly kind: 'conn'; readonly source: string; readonly module: string }
  | { readonly kind: 'lstn'; readonly source: string; readonly module: string }
  | { readonly kind: 'conn-interlink' | 'ackn-interlink'; readonly source: string; readonly modules: string }
  | { readonly kind: 'ackn' | 'nack' }
  | { readonly kind: 'ping' | 'pong'; readonly source: string }
  | { readonly kind: 'disc'; readonly source?: string };

/** The contents of one UDP datagram. */
export type Datagram = IpStream | IpPacket | IpControl;

/** Options of {@link decodeDatagram}. */
export interface DatagramOptions {
  /** Accept a stream frame that ends in zeros or in its link setup's CRC, as some clients send it, and set `wrongCrc`. */
  readonly lenientCrc?: boolean;
}

export const MAGIC_BYTES = 4;
const SETUP_AT = MAGIC_BYTES + 2;
const MODULES_AT = MAGIC_BYTES + ADDRESS_BYTES;
/** Up to 26 letters, and a zero after them. */
export const MODULES_BYTES = 27;
const WRONG_CRCS = ['zero', 'link-setup'] as const;
/** Each kind's magic word, and its least and greatest length. */
export const LAYOUTS = {
  stream: ['M17 ', 54, 54],
  packet: ['M17P', MAGIC_BYTES + LSF_BYTES + 4, MAGIC_BYTES + LSF_BYTES + MAX_PACKET_BYTES + 2],
  conn: ['CONN', 11, 11],
  'conn-interlink': ['CONN', 37, 37],
  lstn: ['LSTN', 11, 11],
  ackn: ['ACKN', 4, 4],
  'ackn-interlink': ['ACKN', 37, 37],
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
  const magic = codesOf(word);
  switch (datagram.kind) {
    case 'stream': {
      const id = uintBytes(checkInteger('streamId', datagram.streamId, 0, 0xffff), 2);
      const body = concatBytes([magic, id, setupData(datagram), streamContentsBytes(datagram)]);
      if (datagram.wrongCrc === undefined) return crc16M17.encode(body);
      return concatBytes([
        body,
        uintBytes(wrongCrcOf(checkChoice('wrongCrc', datagram.wrongCrc, WRONG_CRCS), body), 2),
      ]);
    }
    case 'packet': {
      const data = encodePacketData(datagram);
      if (data.length < 4) refuse('the length of payload', 'at least 1 in a datagram', 0);
      return concatBytes([magic, encodeSetup(datagram), data]);
    }
    case 'conn':
    case 'lstn': {
      const { source, module } = datagram;
      if (typeof module !== 'string' || !/^[A-Z]$/.test(module)) refuse('module', 'one letter from A to Z', module);
      return concatBytes([magic, sourceBytes(source), codesOf(module)]);
    }
    case 'conn-interlink':
    case 'ackn-interlink': {
      const { source, modules } = datagram;
      if (!isModuleList(modules)) refuse('modules', '1 to 26 letters from A to Z', modules);
      return concatBytes([magic, sourceBytes(source), codesOf(modules.padEnd(MODULES_BYTES, '\0'))]);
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
export function decodeDatagram(wire: Uint8Array, options?: DatagramOptions): Result<Fresh<Datagram>>;
/** The same with no options, which can be given to `map`. */
export function decodeDatagram(wire: Uint8Array): Result<Fresh<Datagram>>;
export function decodeDatagram(wire: Uint8Array, options: DatagramOptions = {}): Result<Fresh<Datagram>> {
  // `map` passes an index after the item.
  const { lenientCrc = false } = typeof options === 'number' ? {} : checkObject('options', options);
  checkBoolean('lenientCrc', lenientCrc);
  if (checkBytes('wire', wire).length < MAGIC_BYTES) {
    return fail('bad-length', `a datagram is at least ${MAGIC_BYTES} bytes long, but is ${wire.length}`);
  }
  const magic = wire.subarray(0, MAGIC_BYTES);
  const word = String.fromCharCode(...magic);
  const named = kinds().filter((each) => LAYOUTS[each][0] === word);
  if (named.length === 0) {
    const known = new Set(kinds().map((each) => `"${LAYOUTS[each][0]}"`));
    return fail('unsupported', `magic word must be one of ${[...known].join(', ')}, but is 0x${toHex(magic)}`);
  }
  if (word === 'DISC' && wire.length === MAGIC_BYTES) return ok({ kind: 'disc' });
  const kind = named.find((each) => wire.length >= LAYOUTS[each][1] && wire.length <= LAYOUTS[each][2]);
  if (kind) return kind === 'stream' ? readStream(wire, lenientCrc) : readBody(kind, wire);
  const lengths = named.map((each) => [...new Set(LAYOUTS[each].slice(1))].join(' to '));
  return fail('bad-length', `"${word}" is ${lengths.join(' or ')} bytes long, but is ${wire.length}`);
}

function codesOf(text: string): number[] {
  return Array.from(text, (letter) => letter.charCodeAt(0));
}

function isModuleList(modules: string): boolean {
  return typeof modules === 'string' && /^[A-Z]{1,26}$/.test(modules);
}

function wrongCrcOf(kind: (typeof WRONG_CRCS)[number], wire: Uint8Array): number {
  return kind === 'zero' ? 0 : crc16M17.compute(wire.subarray(SETUP_AT, SETUP_AT + LSD_BYTES));
}

function readBody(kind: Exclude<Kind, 'stream'>, wire: Uint8Array): Result<Fresh<Datagram>> {
  if (kind === 'packet') return readPacket(wire);
  if (kind === 'ackn' || kind === 'nack') return ok({ kind });
  const source = readAddress(wire, MAGIC_BYTES);
  if (kind === 'ping' || kind === 'pong' || kind === 'disc') return ok({ kind, source });
  const [modules] = String.fromCharCode(...wire.subarray(MODULES_AT)).split('\0');
  if (!isModuleList(modules)) {
    return fail(
      'bad-format',
      `a module must be a letter from A to Z, but 0x${toHex(wire.subarray(MODULES_AT))} was sent`,
    );
  }
  return ok(kind === 'conn' || kind === 'lstn' ? { kind, source, module: modules } : { kind, source, modules });
}

function readStream(wire: Uint8Array, lenient: boolean): Result<Fresh<IpStream>> {
  const checked = crc16M17.decode(wire);
  const sent = readUint(wire, wire.length - 2, 2);
  const wrongCrc = checked.ok ? undefined : WRONG_CRCS.find((kind) => wrongCrcOf(kind, wire) === sent);
  if (!checked.ok && !wrongCrc) return checked;
  if (wrongCrc && !lenient) {
    const what = wrongCrc === 'zero' ? 'zero' : "that of the link setup, not the datagram's";
    return fail('bad-checksum', `CRC is ${what}, as some clients send it; the option lenientCrc accepts that`);
  }
  const contents = SETUP_AT + LSD_BYTES;
  const number = readUint(wire, contents, 2);
  return ok({
    kind: 'stream',
    streamId: readUint(wire, MAGIC_BYTES, 2),
    ...readSetup(wire, SETUP_AT),
    frameNumber: number % FRAME_NUMBERS,
    last: number >= FRAME_NUMBERS,
    payload: copyBytes(wire, contents + 2, wire.length - 2),
    ...(wrongCrc && { wrongCrc }),
  });
}

function readPacket(wire: Uint8Array): Result<Fresh<IpPacket>> {
  const setup = decodeSetup(wire.subarray(MAGIC_BYTES, MAGIC_BYTES + LSF_BYTES));
  if (!setup.ok) return setup;
  const data = decodePacketData(wire.subarray(MAGIC_BYTES + LSF_BYTES));
  return data.ok ? ok({ kind: 'packet', ...setup.value, ...data.value }) : data;
}
