import { z } from 'zod';
import { decodeCallsign, decodeGrid, encodeCallsign, encodeGrid, sessionIdOf } from '../../ardop/callsign.js';
import { decodeFrame, encodeFrame, HEADER_BYTES } from '../../ardop/frame.js';
import { BANDWIDTHS, MODES, type Mode, modeNamed } from '../../ardop/modes.js';
import type { DataFrame, Frame } from '../../ardop/types.js';
import { uintBytes } from '../../core/bytes.js';
import type { Random } from '../../core/random.js';
import { ok } from '../../core/result.js';
import { type Codec, defineCodec, type Recipe } from '../codec.js';
import { addByte, changeBytes, cutShort } from '../damage.js';
import { hex, noOptions } from '../fields.js';
import { traceCallsign, traceFrame, traceGrid, traceSessionId } from '../traces/ardop.js';

const LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';
const DIGITS = '0123456789';

const textOf = (random: Random, alphabet: string, length: number): string =>
  Array.from({ length }, () => random.pick(alphabet)).join('');
const nameOf = (random: Random, length = random.integer(3, 6)): string => textOf(random, LETTERS + DIGITS, length);
const callsignOf = (random: Random): string =>
  nameOf(random) + random.pick(['', `-${random.integer(1, 15)}`, `-${random.pick(LETTERS)}`]);
const gridOf = (random: Random): string =>
  [LETTERS.slice(0, 18), DIGITS, LETTERS.slice(0, 24), DIGITS].map((each) => textOf(random, each, 2)).join('');

/** XORs the first bytes with some masks. */
const flip =
  (...masks: number[]) =>
  (wire: Uint8Array): Uint8Array =>
    wire.map((byte, i) => byte ^ (masks[i] ?? 0));

const callsignCodec = defineCodec({
  name: 'ardop.callsign',
  summary: 'A callsign with its SSID, and its 6 packed bytes',
  options: noOptions,
  value: z.string(),
  encode: (value) => encodeCallsign(value),
  decode: (wire) => decodeCallsign(wire),
  trace: traceCallsign,
  recipes(random) {
    const value = nameOf(random, 5);
    return [
      { note: 'no SSID', value },
      { note: 'an SSID of one digit', value: `${nameOf(random)}-${random.integer(1, 9)}` },
      {
        note: 'the longest callsign, and an SSID from : to ?',
        value: `${nameOf(random, 7)}-${random.integer(10, 15)}`,
      },
      { note: 'the shortest callsign, and a letter as SSID', value: `${nameOf(random, 2)}-${random.pick(LETTERS)}` },
      { note: 'a slash', value: `${value}/P` },
      { note: 'lower case is folded', value: `n${value.toLowerCase()}-a`, check: 'encode' },
      { note: 'SSID 0 may be written', value: `${value}-0`, check: 'encode' },
      { note: 'one character', value: nameOf(random, 1), rejected: true },
      { note: 'eight characters', value: nameOf(random, 8), rejected: true },
      { note: 'SSID 16', value: `${value}-16`, rejected: true },
      { note: 'a space comes first', value, damage: (wire) => wire.fill(0x02, 0, 1), rejected: true },
      { note: 'the SSID is @', value, damage: (wire) => wire.fill(0x20, 5), rejected: true },
      { note: 'cut short', value, damage: cutShort, rejected: true },
    ];
  },
});

const gridCodec = defineCodec({
  name: 'ardop.grid',
  summary: 'A grid square, or an empty string for none, and its 6 packed bytes',
  options: noOptions,
  value: z.string(),
  encode: (value) => encodeGrid(value === '' ? undefined : value),
  decode(wire) {
    const grid = decodeGrid(wire);
    return grid.ok ? ok(grid.value ?? '') : grid;
  },
  trace: traceGrid,
  recipes(random) {
    const value = gridOf(random);
    return [
      ...[6, 8, 4, 2].map((length) => ({ note: `${length} characters`, value: value.slice(0, length) })),
      { note: 'no grid is a mark of its own, not spaces', value: '' },
      { note: 'the mark that old programs send', value: '', damage: flip(0x06) },
      { note: 'lower case is folded', value: value.toLowerCase(), check: 'encode' },
      { note: 'an odd length', value: value.slice(0, 5), rejected: true },
      { note: 'a field past R', value: `S${value.slice(1)}`, rejected: true },
      { note: 'a digit comes first', value, damage: (wire) => wire.fill(0x42, 0, 1), rejected: true },
    ];
  },
});

const sessionIdCodec = defineCodec({
  name: 'ardop.session-id',
  summary: 'The two callsigns of a session, and its 1-byte ID',
  options: noOptions,
  value: z.strictObject({ caller: z.string(), target: z.string() }),
  encode: ({ caller, target }) => uintBytes(sessionIdOf(caller, target), 1),
  trace: traceSessionId,
  recipes(random) {
    const [caller, target] = [callsignOf(random), callsignOf(random)];
    return [
      { note: 'a session', value: { caller, target }, check: 'encode' },
      { note: 'the order counts', value: { caller: target, target: caller }, check: 'encode' },
      { note: 'SSID 0 is not hashed', value: { caller: `${nameOf(random)}-0`, target }, check: 'encode' },
      { note: 'no target', value: { caller, target: '' }, rejected: true },
    ];
  },
});

const session = z.number();
const bandwidth = z.literal(BANDWIDTHS);
const stations = { caller: z.string(), target: z.string() };
const CONTROLS = ['break', 'idle', 'disc', 'end', 'reject-busy', 'reject-bandwidth'] as const;

const frameCodec = defineCodec({
  name: 'ardop.frame',
  summary: 'Any frame, and its bytes: the type, the type XOR the session, and the body or the blocks',
  options: noOptions,
  value: z.discriminatedUnion('kind', [
    z.strictObject({
      kind: z.literal('data'),
      session,
      mode: z.enum(MODES.map(({ name }) => name)),
      odd: z.boolean(),
      data: hex,
    }),
    z.strictObject({ kind: z.enum(['ack', 'nak']), session, quality: z.number() }),
    z.strictObject({ kind: z.enum(CONTROLS), session }),
    z.strictObject({ kind: z.literal('id'), caller: z.string(), grid: z.string().optional() }),
    z.strictObject({ kind: z.literal('connect'), ...stations, bandwidth, forced: z.boolean() }),
    z.strictObject({ kind: z.literal('connect-ack'), session, bandwidth, leaderMs: z.number() }),
    z.strictObject({ kind: z.literal('ping'), ...stations }),
    z.strictObject({ kind: z.literal('ping-ack'), peerSnrDb: z.number(), quality: z.number() }),
  ]),
  encode: (value) => encodeFrame(value),
  decode: (wire) => decodeFrame(wire),
  trace: traceFrame,
  recipes: (random) => [...otherRecipes(random), ...dataRecipes(random)],
});

type FrameRecipe = Recipe<Record<string, never>, Frame>;

function otherRecipes(random: Random): FrameRecipe[] {
  const session = random.integer(0, 0xfe);
  const [caller, target] = [callsignOf(random), callsignOf(random)];
  const bandwidth = random.pick(BANDWIDTHS);
  const connect: Frame = { kind: 'connect', caller, target, bandwidth, forced: false };
  const ack: Frame = { kind: 'ack', session, quality: 2 * random.integer(19, 50) };
  const answer: Frame = { kind: 'connect-ack', session, bandwidth, leaderMs: 10 * random.integer(0, 255) };
  const report: Frame = { kind: 'ping-ack', peerSnrDb: random.integer(-10, 21), quality: 10 * random.integer(3, 10) };
  const body = { start: HEADER_BYTES };
  return [
    { note: 'a connect request', value: connect },
    { note: 'a forced bandwidth', value: { ...connect, forced: true } },
    { note: 'the answer to a connect request', value: answer },
    { note: 'an ACK', value: ack },
    { note: 'the lowest type code', value: { kind: 'nak', session, quality: 38 } },
    { note: 'the highest type code', value: { ...ack, quality: 100 } },
    ...CONTROLS.map((kind) => ({ note: `the control frame ${kind}`, value: { kind, session } })),
    { note: 'an ID frame', value: { kind: 'id', caller, grid: gridOf(random) } },
    { note: 'an ID frame without a grid', value: { kind: 'id', caller } },
    { note: 'a ping', value: { kind: 'ping', caller, target } },
    { note: 'the answer to a ping', value: report },
    { note: 'two wrong bytes in a connect request', value: connect, damage: changeBytes(random, 2, body) },
    { note: 'one wrong copy of three', value: answer, damage: changeBytes(random, 1, body) },
    { note: 'three copies that all differ', value: answer, damage: flip(0, 0, 1, 2), rejected: true },
    { note: 'a connect request with a session', value: connect, damage: flip(0, 1), rejected: true },
    { note: 'a type that no frame has', value: ack, damage: flip(0x40), rejected: true },
    { note: 'a byte too many', value: ack, damage: addByte, rejected: true },
    { note: 'an odd quality', value: { ...ack, quality: 75 }, rejected: true },
    { note: 'a session of 9 bits', value: { ...ack, session: 256 }, rejected: true },
    { note: 'a leader of 2560 ms', value: { ...answer, leaderMs: 2560 }, rejected: true },
    { note: 'an SNR of 22 dB', value: { ...report, peerSnrDb: 22 }, rejected: true },
  ];
}

function dataRecipes(random: Random): FrameRecipe[] {
  const frameOf = (mode: Mode, length: number): DataFrame => {
    const session = random.pick([0xff, random.integer(0, 0xfe)]);
    return { kind: 'data', session, mode: mode.name, odd: random.chance(0.5), data: random.bytes(length) };
  };
  const two = modeNamed('4PSK.500.100');
  const value = frameOf(two, 2 * two.data);
  const wrong = (count: number): FrameRecipe['damage'] => changeBytes(random, count, { start: 101 });
  return [
    ...MODES.map((mode) => ({ note: mode.name, value: frameOf(mode, random.integer(1, mode.blocks * mode.data)) })),
    { note: 'both blocks full', value },
    { note: 'a spare block has count 0', value: frameOf(two, two.data) },
    { note: 'no data', value: frameOf(two, 0) },
    { note: '16 wrong bytes in the second block', value, damage: wrong(16) },
    { note: '17 wrong bytes in the second block', value, damage: wrong(17), rejected: true },
    { note: 'the check covers the type, so even is not taken for odd', value, damage: flip(1, 1), rejected: true },
    { note: 'cut short', value, damage: cutShort, rejected: true },
    { note: 'a byte more than the mode holds', value: frameOf(two, 2 * two.data + 1), rejected: true },
  ];
}

export const ardopCodecs: readonly Codec[] = [callsignCodec, gridCodec, sessionIdCodec, frameCodec];
