import { z } from 'zod';
import { uintBytes } from '../../core/bytes.js';
import type { Random } from '../../core/random.js';
import { decodeCallsign, encodeCallsign, sessionIdOf } from '../../winmor/callsign.js';
import { CONTROL_CODES, LAST_PSN_FLAG } from '../../winmor/control.js';
import { decodeFrame, encodeFrame, type Frame, type FrameOptions } from '../../winmor/frame.js';
import { type Codec, defineCodec, type Recipe } from '../codec.js';
import { addByte, changeBytes, cutShort, flipBits } from '../damage.js';
import { noOptions } from '../fields.js';
import { traceCallsign, traceFrame, traceSessionId } from '../traces/winmor.js';
import { blockCodec, trellisCodec } from './winmor-data.js';

const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789';

function callsignOf(random: Random, length = random.integer(3, 6), ssid = random.integer(0, 15)): string {
  return Array.from({ length }, () => random.pick(ALPHABET)).join('') + (ssid > 0 ? `-${ssid}` : '');
}

/** Replaces one byte. */
function setByte(at: number, byte: number): (wire: Uint8Array) => Uint8Array {
  return (wire) => wire.fill(byte, at, at + 1);
}

const callsignCodec = defineCodec({
  name: 'winmor.callsign',
  summary: 'A callsign with its SSID, and its 6 packed bytes',
  options: noOptions,
  value: z.string(),
  encode: (value) => encodeCallsign(value),
  decode: (wire) => decodeCallsign(wire),
  trace: traceCallsign,
  recipes(random) {
    const value = callsignOf(random, 5, 0);
    return [
      { note: 'no SSID', value },
      { note: 'an SSID of one digit', value: callsignOf(random, 6, random.integer(1, 9)) },
      { note: 'the longest callsign and the highest SSID', value: callsignOf(random, 7, 15) },
      { note: 'one character', value: callsignOf(random, 1, 10) },
      { note: 'lower case is folded', value: `n${value.toLowerCase()}`, check: 'encode' },
      { note: 'SSID 0 may be written', value: `${value}-0`, check: 'encode' },
      { note: 'no characters', value: '', rejected: true },
      { note: 'eight characters', value: callsignOf(random, 8), rejected: true },
      { note: 'SSID 16', value: `${value}-16`, rejected: true },
      { note: 'a character outside the alphabet', value: `${value}/P`, rejected: true },
      { note: 'a space comes first', value, damage: setByte(0, 0x02), rejected: true },
      { note: 'the SSID is a letter', value, damage: setByte(5, 0x21), rejected: true },
      { note: 'cut short', value, damage: cutShort, rejected: true },
    ];
  },
});

const sessionIdCodec = defineCodec({
  name: 'winmor.session-id',
  summary: 'The two callsigns of a session, and its 2-byte ID',
  options: noOptions,
  value: z.strictObject({ caller: z.string(), target: z.string() }),
  encode: ({ caller, target }) => uintBytes(sessionIdOf(caller, target), 2),
  trace: traceSessionId,
  recipes(random) {
    const [caller, target] = [callsignOf(random), callsignOf(random)];
    return [
      { note: 'a session', value: { caller, target }, check: 'encode' },
      { note: 'the order counts', value: { caller: target, target: caller }, check: 'encode' },
      { note: 'no target', value: { caller, target: '' }, rejected: true },
    ];
  },
});

/** Changes `count` different 4-bit symbols after the frame type. */
function changeNibbles(random: Random, count: number): (wire: Uint8Array) => Uint8Array {
  return (wire) => {
    for (const at of random.distinct(count, 2 * (wire.length - 1))) {
      wire[1 + (at >> 1)] ^= random.integer(1, 15) << (at & 1 ? 0 : 4);
    }
    return wire;
  };
}

const frameCodec = defineCodec({
  name: 'winmor.frame',
  summary: 'A connect, control or ACK frame, and its bytes from the frame type on',
  options: z.strictObject({ sessionId: z.number().optional().describe('needed for control and ACK frames') }),
  value: z.discriminatedUnion('kind', [
    z.strictObject({ kind: z.literal('connect'), caller: z.string(), target: z.string() }),
    z.strictObject({ kind: z.literal('control'), code: z.number() }),
    z.strictObject({ kind: z.literal('ack'), bits: z.number() }),
  ]),
  encode: (value, options) => encodeFrame(value, options),
  decode: (wire, options) => decodeFrame(wire, options),
  trace: traceFrame,
  recipes(random): Recipe<FrameOptions, Frame>[] {
    const options = { sessionId: random.integer(0, 0xffff) };
    const connect: Frame = { kind: 'connect', caller: callsignOf(random), target: callsignOf(random) };
    const control: Frame = { kind: 'control', code: random.pick(Object.values(CONTROL_CODES)) };
    const ack: Frame = { kind: 'ack', bits: random.integer(1, 0x7ffe) };
    const foreign = (): Uint8Array => encodeFrame(control, { sessionId: options.sessionId ^ 1 });
    const typeBits = (count: number): ReturnType<typeof flipBits> => flipBits(random, count, { end: 1 });
    const bodyBytes = (count: number): ReturnType<typeof changeBytes> => changeBytes(random, count, { start: 1 });
    return [
      { note: 'a connect request', value: connect },
      ...Object.entries(CONTROL_CODES).map(([name, code]) => ({
        note: `the control code ${name}`,
        options,
        value: { kind: 'control' as const, code },
      })),
      { note: 'some carriers acknowledged', options, value: ack },
      { note: 'ACK(0)', options, value: { kind: 'ack', bits: 0 } },
      { note: 'all 15 carriers', options, value: { kind: 'ack', bits: 0x7fff } },
      { note: 'a last PSN', options, value: { kind: 'ack', bits: LAST_PSN_FLAG | random.integer(1, 255) } },
      { note: 'one wrong bit in the type', options, value: control, damage: typeBits(1) },
      { note: 'two wrong bytes in a connect request', value: connect, damage: bodyBytes(2) },
      { note: 'three wrong symbols in a control frame', options, value: control, damage: changeNibbles(random, 3) },
      { note: 'two wrong symbols in an ACK', options, value: ack, damage: changeNibbles(random, 2) },
      { note: 'two wrong bits in the type', options, value: ack, damage: typeBits(2), rejected: true },
      { note: 'three wrong bytes in a connect request', value: connect, damage: bodyBytes(3), rejected: true },
      { note: "another session's frame", options, value: control, damage: foreign, rejected: true },
      { note: 'the type of a data frame', options, value: ack, damage: setByte(0, 0x55), rejected: true },
      { note: 'cut short', value: connect, damage: cutShort, rejected: true },
      { note: 'a byte too many', options, value: ack, damage: addByte, rejected: true },
      { note: 'a code of 9 bits', options, value: { kind: 'control', code: 256 }, rejected: true },
      { note: 'an ACK of 17 bits', options, value: { kind: 'ack', bits: 0x10000 }, rejected: true },
      { note: 'a fraction', options, value: { kind: 'ack', bits: 0.5 }, rejected: true },
      { note: 'too long a callsign', value: { ...connect, caller: callsignOf(random, 8) }, rejected: true },
    ];
  },
});

export const winmorCodecs: readonly Codec[] = [callsignCodec, sessionIdCodec, frameCodec, blockCodec, trellisCodec];
