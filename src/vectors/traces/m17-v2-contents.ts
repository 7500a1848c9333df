// What version 2's frames and datagrams carry: the link setup, TYPE, META, stream contents and packet data.
import { countOnes, packBits } from '../../core/bits.js';
import { equalBytes, uintBytes } from '../../core/bytes.js';
import { toJson } from '../../core/json.js';
import { CRC16_M17 } from '../../fec/crc.js';
import { ADDRESS_BYTES } from '../../m17/address.js';
import { FRAME_NUMBER_BITS, STREAM_PAYLOAD_BYTES } from '../../m17/v2/frame.js';
import { degreesOf, GNSS_FIELDS, MAX_BEARING, metresOf } from '../../m17/v2/gnss.js';
import { LSD_BYTES, LSF_BYTES, META_BYTES } from '../../m17/v2/link-setup.js';
import { decodeMeta, META_SUBTYPES, type MetaOptions } from '../../m17/v2/meta.js';
import { PROTOCOLS, readSpecifier, specifierOf } from '../../m17/v2/packet-data.js';
import { isVersion3, packType, type TypeFields, unpackType } from '../../m17/v2/type.js';
import { type Bits, bitsOf, fit, numberOf } from '../explain/bit-strings.js';
import { asText, between, type FieldReader, type Label, namedIn, readTable } from '../explain/field-reader.js';
import { crcStep } from '../explain/steps/crc.js';
import type { Part } from '../explain/trace.js';
import { readAddresses, readAddressField } from './m17.js';

const TYPE_BITS = 16;

function typeInWords(type: number): string {
  if (isVersion3(type)) return 'of the version 3 draft, which has other fields';
  const { mode, dataType, encryption, subtype, can, signed } = unpackType(type);
  if (mode === 'packet') return `packet, CAN ${can}`;
  const secrecy = encryption === 'none' ? 'not encrypted' : `${encryption} with subtype ${subtype}`;
  return `stream, ${dataType}, ${secrecy}, CAN ${can}${signed ? ', signed' : ''}`;
}

function metaInWords(bits: Bits, type: number): string | undefined {
  const { encryption, subtype } = unpackType(type);
  if (isVersion3(type)) return undefined;
  if (encryption !== 'none') return encryption === 'aes' ? 'the nonce' : undefined;
  const meta = decodeMeta(packBits(bits), { subtype });
  if (!meta.ok) return undefined;
  const { kind, ...values } = meta.value;
  if (meta.value.kind === 'text')
    return `text, block ${meta.value.index + 1} of ${meta.value.count}: ${asText(bits.subarray(8))}`;
  return [kind, ...Object.entries(values).map(([name, value]) => `${name} ${toJson(value)}`)].join(', ');
}

export function readSetupData(reader: FieldReader): void {
  readAddresses(reader);
  const type = reader.number('type', TYPE_BITS, { section: '3.2.1', meaning: typeInWords });
  reader.data('meta', 8 * META_BYTES, { section: '3.2.2', meaning: (bits) => metaInWords(bits, type) });
}

export function readStreamContents(reader: FieldReader): void {
  reader.flag('last', 'more frames follow', 'the end of the stream');
  reader.number('frameNumber', FRAME_NUMBER_BITS);
  reader.data('payload', 8 * STREAM_PAYLOAD_BYTES);
}

export function traceSetup(): Part {
  const steps = [crcStep({ section: '2.6', code: CRC16_M17, inputBits: 8 * LSD_BYTES })];
  return { section: '2.5', bytes: LSF_BYTES, fields: readSetupData, steps };
}

/** Each named value lies in the bits that it changes. */
export function traceType(): Part {
  const masks = Object.entries(unpackType(0xfff)).map(([name, value]) => [name, packType({ [name]: value })] as const);
  return {
    section: '3.2.1',
    fields(reader) {
      const values = unpackType(numberOf(fit(reader.peek(TYPE_BITS), TYPE_BITS)));
      masks.sort((a, b) => b[1] - a[1]);
      reader.zeros('reserved', Math.clz32(masks[0][1]) - TYPE_BITS, {
        meaning: (bits) => (bits.includes(1) ? 'used by the version 3 draft' : undefined),
      });
      for (const [name, mask] of masks) {
        const value = values[name as keyof TypeFields];
        reader.number(name, countOnes(mask), { meaning: typeof value === 'number' ? undefined : `${value}` });
      }
    },
  };
}

function readGnss(reader: FieldReader, wire: Uint8Array): void {
  const read = decodeMeta(wire, { subtype: META_SUBTYPES.gnss });
  const angle = (range: number): Label<number> => ({
    meaning: (field) => `${degreesOf(field, range).toFixed(5)}°`,
    problem: (field) => !read.ok && degreesOf(field, range) < -range && 'is never 0x800000',
  });
  readTable(reader, GNSS_FIELDS, {
    dataSource: { meaning: namedIn({ 'an M17 client': 0, OpenRTX: 1, another: 15 }) },
    stationType: { meaning: namedIn({ fixed: 0, mobile: 1, handheld: 2, another: 15 }) },
    bearing: { meaning: 'degrees from north', problem: between(0, MAX_BEARING) },
    latitude: angle(90),
    longitude: angle(180),
    altitude: { meaning: (field) => `${metresOf(field)} m` },
    speed: { meaning: (field) => `${field / 2} km/h` },
  });
}

export function traceMeta(wire: Uint8Array, { subtype }: MetaOptions): Part {
  return {
    section: '3.2.2',
    fields(reader) {
      if (subtype === META_SUBTYPES.gnss) return readGnss(reader, wire);
      if (subtype === META_SUBTYPES.callsigns) {
        readAddressField(reader, 'originator', 'source');
        readAddressField(reader, 'reflector');
        return reader.zeros('unused', 8 * (META_BYTES - 2 * ADDRESS_BYTES));
      }
      if (subtype !== META_SUBTYPES.text) return void reader.data('meta', 8 * META_BYTES);
      const read = (control: number): ReturnType<typeof decodeMeta> =>
        decodeMeta(fit(uintBytes(control, 1), META_BYTES), { subtype });
      reader.number('control', 8, {
        meaning(control) {
          const meta = read(control);
          if (!meta.ok) return undefined;
          return meta.value.kind === 'text' ? `block ${meta.value.index + 1} of ${meta.value.count}` : 'no text';
        },
        problem: (control) => !read(control).ok && 'must name one of its blocks',
      });
      reader.data('block', 8 * (META_BYTES - 1), { meaning: asText });
    },
  };
}

/** The type specifier, given the bytes that start with it. */
export function readProtocol(reader: FieldReader, bytes: Uint8Array): { protocol: number; length: number } {
  const { specifier, protocol } = readSpecifier(bytes);
  reader.number('protocol', 8 * Math.max(1, specifier.length), {
    section: '3.3.2',
    meaning: namedIn(PROTOCOLS)(protocol) ?? `${protocol}`,
    problem: () => !equalBytes(specifierOf(protocol), specifier) && 'must be a number in the form of UTF-8',
    mistakes: {
      'sent as one plain byte': () => bitsOf(protocol, 8),
      'sent as two plain bytes': () => bitsOf(protocol, 16),
    },
  });
  return { protocol, length: specifier.length };
}

export function tracePacketData(): Part {
  return {
    section: '3.3.2',
    fields(reader) {
      const { protocol } = readProtocol(reader, packBits(reader.peek(32)));
      reader.data('payload', reader.remaining, { meaning: protocol === PROTOCOLS.sms ? asText : undefined });
    },
    steps: [crcStep({ section: '2.6', code: CRC16_M17 })],
  };
}
