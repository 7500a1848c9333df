import { z } from 'zod';
import { uintBytes } from '../../core/bytes.js';
import { ok, unwrap } from '../../core/result.js';
import { decodeAddress, encodeAddress, readAddress } from '../../m17/address.js';
import { SCRAMBLER_BITS, scramble } from '../../m17/scrambler.js';
import { bytesToSymbols, symbolsToBytes } from '../../m17/symbols.js';
import { type Codec, defineCodec } from '../codec.js';
import { addByte, cutShort } from '../damage.js';
import { hex, noOptions } from '../fields.js';
import { traceAddress, traceScrambler, traceSymbols } from '../traces/m17.js';
import { m17Draft2020Codecs } from './m17-draft2020.js';
import { address, randomCallsign } from './m17-fields.js';
import { m17V2Codecs } from './m17-v2.js';
import { m17V2ContentCodecs } from './m17-v2-contents.js';

const addressCodec = defineCodec({
  name: 'm17.address',
  summary: 'A callsign or other address, and its 6 bytes',
  options: z.strictObject({
    invalid: z.enum(['error', 'space']).optional().describe('what becomes of a character outside the alphabet'),
  }),
  value: address,
  encode: encodeAddress,
  decode: decodeAddress,
  trace: traceAddress,
  recipes(random) {
    const value = randomCallsign(random);
    const between = (low: number, high: number): string => readAddress(uintBytes(random.integer(low, high), 6), 0);
    return [
      { note: 'a callsign', value },
      { note: 'any standard address', value: between(1, 40 ** 9 - 1) },
      { note: 'the lowest standard address', value: 'A' },
      { note: 'the highest standard address', value: '.........' },
      { note: 'leading and inner spaces count', value: ' M17 C' },
      { note: 'the lowest extended address', value: '#' },
      { note: 'a name with a hash', value: between(40 ** 9, 40 ** 9 + 40 ** 8 - 1) },
      { note: 'the highest name with a hash', value: '#........' },
      { note: 'the lowest extended address with no name', value: '0xf46109000000' },
      { note: 'an extended address with no name', value: between(40 ** 9 + 40 ** 8, 2 ** 48 - 2) },
      { note: 'broadcast', value: '@ALL' },
      { note: 'the reserved address', value: '0x000000000000' },
      { note: 'case and trailing spaces do not count', value: `${value.toLowerCase()}  `, check: 'encode' },
      { note: 'a stray character as a space', options: { invalid: 'space' as const }, value: 'AB_CD', check: 'encode' },
      { note: 'a stray character', value: 'AB_CD', rejected: true },
      { note: 'ten characters', value: 'ABCDEFGHIJ', rejected: true },
      { note: 'only spaces', value: '  ', rejected: true },
      { note: 'five bytes', value, damage: cutShort, rejected: true },
      { note: 'seven bytes', value, damage: addByte, rejected: true },
    ];
  },
});

const symbolsCodec = defineCodec({
  name: 'm17.symbols',
  summary: '4FSK symbols, and the bytes that hold their dibits',
  options: noOptions,
  value: z.array(z.literal([-3, -1, 1, 3])),
  encode: (value) => unwrap(symbolsToBytes(Float32Array.from(value))),
  decode: (wire) => ok([...bytesToSymbols(wire)]),
  trace: traceSymbols,
  recipes(random) {
    const symbols = (count: number): (-3 | -1 | 1 | 3)[] =>
      Array.from({ length: count }, () => random.pick([-3, -1, 1, 3] as const));
    return [
      { note: 'one byte', value: symbols(4) },
      { note: 'several bytes', value: symbols(4 * random.integer(2, 8)) },
      { note: 'part of a byte', value: symbols(7), rejected: true },
    ];
  },
});

const scramblerCodec = defineCodec({
  name: 'm17.scrambler',
  summary: 'Data, and the same XORed with the keystream',
  options: z.strictObject({
    bits: z.literal(SCRAMBLER_BITS),
    seed: z.number(),
    offset: z.number().optional().describe('bytes of keystream to skip'),
  }),
  value: hex,
  encode: scramble,
  decode: (wire, options) => ok(scramble(wire, options)),
  trace: traceScrambler,
  recipes: (random) =>
    SCRAMBLER_BITS.flatMap((bits) => {
      const period = 2 ** bits - 1;
      const seed = random.integer(1, period);
      const value = random.bytes(16);
      return [
        { note: 'from the start', options: { bits, seed }, value },
        { note: 'zeros give the keystream', options: { bits, seed: 1 }, value: new Uint8Array(32) },
        { note: 'far into a stream', options: { bits, seed, offset: random.integer(1, 2 ** 23) }, value },
        { note: 'across the end of the period', options: { bits, seed: period, offset: period - 8 }, value },
        { note: 'a zero seed', options: { bits, seed: 0 }, value, rejected: true },
        { note: 'a seed longer than the register', options: { bits, seed: period + 1 }, value, rejected: true },
      ];
    }),
});

export const m17Codecs: readonly Codec[] = [
  addressCodec,
  symbolsCodec,
  scramblerCodec,
  ...m17Draft2020Codecs,
  ...m17V2Codecs,
  ...m17V2ContentCodecs,
];
