// Frames to bytes and back: the type, the type XOR the session (section 7.1.3), and the body.
import type { Bytes, Fresh } from '../core/arrays.js';
import { concatBytes } from '../core/bytes.js';
import { checkBoolean, checkBytes, checkChoice, checkInteger, checkObject, refuse } from '../core/check.js';
import { hexDigits, toHex } from '../core/hex.js';
import { attempt, fail, ok, type Result, unwrap } from '../core/result.js';
import { blockBytes, encodeBlock, readBlock } from './block.js';
import { decodeCallsign, decodeGrid, encodeGrid, NO_SESSION, packCallsign, TEXT_BYTES } from './callsign.js';
import { codeWith } from './codes.js';
import { BANDWIDTHS, type Bandwidth, type Mode, modeNamed } from './modes.js';
import { type DataFrame, type Frame, KINDS, type Layout, layoutOf, TEXTS_PARITY } from './types.js';

export const HEADER_BYTES = 2;

/** A number that is sent as a count of steps above its least value. */
export type Scale = readonly [least: number, step: number, most: number];
const ACK_QUALITY: Scale = [38, 2, 100];
export const LEADER_MS: Scale = [0, 10, 2550];
export const PING_SNR: Scale = [-10, 1, 21];
export const PING_QUALITY: Scale = [30, 10, 100];

function toSteps(field: string, value: number, [least, step, most]: Scale): number {
  const steps = (checkInteger(field, value, least, most) - least) / step;
  return Number.isInteger(steps) ? steps : refuse(field, `a multiple of ${step}`, value);
}

export const fromSteps = (steps: number, [least, step]: Scale): number => least + step * steps;

/** The bytes of a frame. */
export function encodeFrame(frame: Frame): Bytes {
  checkChoice('kind', checkObject('frame', frame).kind, ['data', ...Object.keys(KINDS)]);
  const [type, body] = frame.kind === 'data' ? packData(frame) : packOther(frame);
  const { hasSession } = layoutOf(type) as Layout;
  const session = hasSession ? checkInteger('session', (frame as DataFrame).session, 0, 0xff) : NO_SESSION;
  return concatBytes([[type, type ^ session], ...body]);
}

type Packed = [type: number, body: ArrayLike<number>[]];

function packData({ mode: name, odd, data }: DataFrame): Packed {
  const mode = modeNamed(name);
  const type = mode.type + Number(checkBoolean('odd', odd));
  checkBytes('data', data, 0, mode.blocks * mode.data);
  const part = (i: number): Uint8Array => data.subarray(i * mode.data, (i + 1) * mode.data);
  return [type, Array.from({ length: mode.blocks }, (_, i) => encodeBlock(part(i), mode, type))];
}

function packOther(frame: Exclude<Frame, DataFrame>): Packed {
  const [first] = KINDS[frame.kind];
  const texts = (caller: string, second: Uint8Array): Bytes[] => [
    codeWith(TEXTS_PARITY).encode(concatBytes([packCallsign('caller', caller), second])),
  ];
  const thrice = (byte: number): number[][] => [[byte, byte, byte]];
  const widthCode = (bandwidth: Bandwidth): number =>
    BANDWIDTHS.indexOf(checkChoice('bandwidth', bandwidth, BANDWIDTHS));

  switch (frame.kind) {
    case 'ack':
    case 'nak':
      return [first + toSteps('quality', frame.quality, ACK_QUALITY), []];
    case 'id':
      return [first, texts(frame.caller, encodeGrid(frame.grid))];
    case 'connect': {
      const code = widthCode(frame.bandwidth) + (checkBoolean('forced', frame.forced) ? BANDWIDTHS.length : 0);
      return [first + code, texts(frame.caller, packCallsign('target', frame.target))];
    }
    case 'connect-ack':
      return [first + widthCode(frame.bandwidth), thrice(toSteps('leaderMs', frame.leaderMs, LEADER_MS))];
    case 'ping':
      return [first, texts(frame.caller, packCallsign('target', frame.target))];
    case 'ping-ack': {
      const snr = toSteps('peerSnrDb', frame.peerSnrDb, PING_SNR);
      return [first, thrice((snr << 3) | toSteps('quality', frame.quality, PING_QUALITY))];
    }
    default:
      return [first, []];
  }
}

/** Reads a frame, and repairs what its code allows. Nothing protects the session, nor a frame without a body. */
export function decodeFrame(wire: Uint8Array): Result<Fresh<Frame>> {
  if (checkBytes('wire', wire).length < HEADER_BYTES) {
    return fail('bad-length', `a frame must be at least ${HEADER_BYTES} bytes long, but is ${wire.length}`);
  }
  const [type, mixed] = wire;
  const layout = layoutOf(type);
  if (!layout) return fail('bad-format', `no frame has the type 0x${hexDigits(type, 2)}`);
  const name = `${layout.mode?.name ?? layout.kind} frame`;
  if (wire.length !== HEADER_BYTES + layout.bytes) {
    return fail('bad-length', `this ${name} must be ${HEADER_BYTES + layout.bytes} bytes long, but is ${wire.length}`);
  }
  const session = type ^ mixed;
  if (!layout.hasSession && session !== NO_SESSION) {
    return fail('bad-format', `the session of this ${name} must be 0xff, but is 0x${hexDigits(session, 2)}`);
  }
  const body = wire.subarray(HEADER_BYTES);
  if (layout.mode) return readData(layout.mode, type, session, body);
  const repaired = repair(layout, body);
  return repaired.ok ? attempt(() => ok(unpackOther(layout, session, repaired.value), repaired.corrected)) : repaired;
}

function readData(mode: Mode, type: number, session: number, body: Uint8Array): Result<Fresh<DataFrame>> {
  const size = blockBytes(mode);
  const parts: Uint8Array[] = [];
  let corrected = 0;
  for (let i = 0; i < mode.blocks; i++) {
    const repaired = codeWith(mode.parity).decode(body.subarray(i * size, (i + 1) * size));
    const data = repaired.ok ? readBlock(repaired.value, type) : repaired;
    if (!data.ok) return fail(data.error.code, `block ${i + 1} of ${mode.blocks}: ${data.error.message}`);
    parts.push(data.value);
    if (repaired.ok) corrected += repaired.corrected;
  }
  return ok({ kind: 'data', session, mode: mode.name, odd: type !== mode.type, data: concatBytes(parts) }, corrected);
}

/** The body of a frame without data, less its redundancy. */
function repair(layout: Layout, body: Uint8Array): Result<Uint8Array> {
  if (layout.body === 'texts') return codeWith(TEXTS_PARITY).decode(body);
  return layout.body === 'thrice' ? vote(body) : ok(body);
}

/** The byte that two of three copies agree on. */
export function vote(body: Uint8Array): Result<Uint8Array> {
  const [a, b, c] = body;
  if (a !== b && b !== c && a !== c) {
    return fail('uncorrectable', `two of the three copies of the byte must agree, but they are ${toHex(body)}`);
  }
  return ok(Uint8Array.of(a === b ? a : c), Number(a !== b || b !== c));
}

/** What a type code holds besides its kind. Each field means something only in the kinds that have it. */
export function fieldsOfType({ type, kind }: Layout): { quality: number; bandwidth: Bandwidth; forced: boolean } {
  const code = type - KINDS[kind as keyof typeof KINDS][0];
  const bandwidth = BANDWIDTHS[code % BANDWIDTHS.length];
  return { quality: fromSteps(code, ACK_QUALITY), bandwidth, forced: code >= BANDWIDTHS.length };
}

function unpackOther(layout: Layout, session: number, body: Uint8Array): Exclude<Frame, DataFrame> {
  const { kind } = layout;
  const { quality, bandwidth, forced } = fieldsOfType(layout);
  const callsign = (at: number): string => unwrap(decodeCallsign(body.subarray(at, at + TEXT_BYTES)));
  switch (kind) {
    case 'ack':
    case 'nak':
      return { kind, session, quality };
    case 'id': {
      const caller = callsign(0);
      const grid = unwrap(decodeGrid(body.subarray(TEXT_BYTES)));
      return grid === undefined ? { kind, caller } : { kind, caller, grid };
    }
    case 'connect':
      return { kind, caller: callsign(0), target: callsign(TEXT_BYTES), bandwidth, forced };
    case 'connect-ack':
      return { kind, session, bandwidth, leaderMs: fromSteps(body[0], LEADER_MS) };
    case 'ping':
      return { kind, caller: callsign(0), target: callsign(TEXT_BYTES) };
    case 'ping-ack':
      return { kind, peerSnrDb: fromSteps(body[0] >> 3, PING_SNR), quality: fromSteps(body[0] & 7, PING_QUALITY) };
    default:
      return { kind: kind as 'idle', session };
  }
}
