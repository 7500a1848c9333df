import { z } from 'zod';
import { readUint, uintBytes } from '../../core/bytes.js';
import { fail } from '../../core/result.js';
import { convolutional } from '../../fec/convolutional.js';
import {
  CRC8_WINMOR,
  CRC16_M17,
  CRC16_WINMOR,
  CRC32,
  crc8Winmor,
  crc16M17,
  crc16Winmor,
  crc32,
} from '../../fec/crc.js';
import { decodeGolay, encodeGolay } from '../../fec/golay.js';
import { decodeHamming, encodeHamming } from '../../fec/hamming.js';
import { reedSolomon } from '../../fec/reed-solomon.js';
import { type Codec, defineCodec } from '../codec.js';
import { addByte, changeBytes, cutShort, flipBits } from '../damage.js';
import { hex, noOptions } from '../fields.js';
import { traceConvolutional, traceCrc, traceGolay, traceHamming, traceReedSolomon } from '../traces/fec.js';

const CRC_NAMES = ['crc32', 'crc16-m17', 'crc16-winmor', 'crc8-winmor'] as const;
const CRCS = { crc32, 'crc16-m17': crc16M17, 'crc16-winmor': crc16Winmor, 'crc8-winmor': crc8Winmor };
const CRC_OPTIONS = { crc32: CRC32, 'crc16-m17': CRC16_M17, 'crc16-winmor': CRC16_WINMOR, 'crc8-winmor': CRC8_WINMOR };

const crcCodec = defineCodec({
  name: 'fec.crc',
  summary: 'Data, and the same followed by its big-endian CRC',
  options: z.strictObject({ name: z.enum(CRC_NAMES) }),
  value: hex,
  encode: (value, { name }) => CRCS[name].encode(value),
  decode: (wire, { name }) => CRCS[name].decode(wire),
  trace: (_, { name }) => traceCrc(CRC_OPTIONS[name]),
  recipes: (random) =>
    CRC_NAMES.flatMap((name) => {
      const options = { name };
      const value = random.bytes(random.integer(1, 15));
      return [
        { note: 'a few bytes', options, value },
        { note: 'many bytes', options, value: random.bytes(random.integer(16, 300)) },
        { note: 'no data', options, value: new Uint8Array() },
        { note: 'leading zeros count', options, value: new Uint8Array(random.integer(1, 20)) },
        { note: 'one byte changed', options, value, damage: changeBytes(random, 1), rejected: true },
        { note: 'shorter than a CRC', options, value: new Uint8Array(), damage: cutShort, rejected: true },
      ];
    }),
});

const reedSolomonCodec = defineCodec({
  name: 'fec.reed-solomon',
  summary: 'Data symbols, one in each byte, and the same followed by their parity',
  options: z.strictObject({ symbolBits: z.literal([4, 8]), parity: z.number().describe('number of parity symbols') }),
  value: hex,
  encode: (value, options) => reedSolomon(options).encode(value),
  decode: (wire, options) => reedSolomon(options).decode(wire),
  trace: traceReedSolomon,
  recipes: (random) =>
    ([4, 8] as const).flatMap((symbolBits) => {
      const longest = (1 << symbolBits) - 1;
      const parity = random.integer(2, symbolBits === 4 ? 10 : 120);
      const options = { symbolBits, parity };
      const symbols = (count: number): Uint8Array => random.bytes(count).map((byte) => byte & longest);
      const value = symbols(random.integer(2, longest - parity - 1));
      const errors = (count: number): ReturnType<typeof changeBytes> => changeBytes(random, count, { symbolBits });
      return [
        { note: 'a shortened word', options, value },
        { note: 'one data symbol', options, value: symbols(1) },
        { note: 'a whole word', options, value: symbols(longest - parity) },
        { note: 'one error', options, value, damage: errors(1) },
        { note: 'as many errors as it corrects', options, value, damage: errors(parity >> 1) },
        { note: 'one error too many', options, value, damage: errors((parity >> 1) + 1), rejected: true },
        { note: 'too much data', options, value: symbols(longest - parity + 1), rejected: true },
        { note: 'too long a word', options, value: symbols(longest - parity), damage: addByte, rejected: true },
      ];
    }),
});

/** Codes of the greatest free distance for their constraint length, which is 5 at the least. */
const CODES: readonly { constraint: number; polynomials: [number, number] }[] = [
  { constraint: 3, polynomials: [0x7, 0x5] },
  { constraint: 5, polynomials: [0x19, 0x17] },
  { constraint: 7, polynomials: [0x6d, 0x4f] },
  { constraint: 9, polynomials: [0x1af, 0x11d] },
];

const convolutionalCodec = defineCodec({
  name: 'fec.convolutional',
  summary: 'Data bits and their rate-1/2 coded bits, both one in each byte',
  options: z.strictObject({
    constraint: z.number().describe('3 to 9'),
    polynomials: z.tuple([z.number(), z.number()]).describe('taps, with the newest bit in bit 0'),
    terminated: z.boolean().optional().describe('whether zeros end the block; default true'),
  }),
  value: hex,
  encode: (value, options) => convolutional(options).encode(value),
  decode(wire, options) {
    const code = convolutional(options);
    const at = wire.findIndex((bit) => bit > 1);
    if (at >= 0) return fail('bad-format', `bit ${at} must be 0 or 1, but is ${wire[at]}`);
    return code.decode(Int8Array.from(wire, (bit) => (bit ? 127 : -127)));
  },
  trace: traceConvolutional,
  recipes: (random) =>
    CODES.flatMap((options) => {
      const value = random.bytes(random.integer(8, 24 * options.constraint - 60)).map((byte) => byte & 1);
      return [
        { note: 'a terminated block', options, value },
        { note: 'an open-ended block', options: { ...options, terminated: false }, value },
        { note: 'a single one gives the polynomials', options, value: Uint8Array.of(1) },
        { note: 'two wrong bits', options, value, damage: changeBytes(random, 2, { symbolBits: 1 }) },
        { note: 'half a pair', options, value, damage: cutShort, rejected: true },
        { note: 'not a bit', options, value: Uint8Array.of(0, 2), rejected: true },
      ];
    }),
});

const hammingCodec = defineCodec({
  name: 'fec.hamming',
  summary: 'A number from 0 to 15 and its extended Hamming (8,4) word',
  options: noOptions,
  value: z.number(),
  encode: (value) => Uint8Array.of(encodeHamming(value)),
  decode: (wire) =>
    wire.length === 1 ? decodeHamming(wire[0]) : fail('bad-length', `a word is 1 byte long, but is ${wire.length}`),
  trace: traceHamming,
  recipes: (random) => [
    ...random.distinct(16, 16).flatMap((value) => [
      { note: 'a code word', value },
      { note: 'one wrong bit', value, damage: flipBits(random, 1) },
      { note: 'two wrong bits', value, damage: flipBits(random, 2), rejected: true as const },
    ]),
    { note: 'five bits', value: 16, rejected: true },
    { note: 'a fraction', value: 1.5, rejected: true },
  ],
});

const golayCodec = defineCodec({
  name: 'fec.golay',
  summary: 'A number from 0 to 4095 and its extended Golay (24,12) word',
  options: noOptions,
  value: z.number(),
  encode: (value) => uintBytes(encodeGolay(value), 3),
  decode: (wire) =>
    wire.length === 3
      ? decodeGolay(readUint(wire, 0, 3))
      : fail('bad-length', `a word is 3 bytes long, but is ${wire.length}`),
  trace: traceGolay,
  recipes: (random) => [
    ...[random.integer(1, 4094), 0, 4095].flatMap((value) => [
      { note: 'a code word', value },
      { note: 'one wrong bit', value, damage: flipBits(random, 1) },
      { note: 'three wrong bits', value, damage: flipBits(random, 3) },
      { note: 'four wrong bits', value, damage: flipBits(random, 4), rejected: true as const },
    ]),
    { note: 'thirteen bits', value: 4096, rejected: true },
    { note: 'cut short', value: 1, damage: cutShort, rejected: true },
  ],
});

export const fecCodecs: readonly Codec[] = [crcCodec, reedSolomonCodec, convolutionalCodec, hammingCodec, golayCodec];
