import type { Bytes } from '../core/arrays.js';
import { concatBytes, readUint, uintBytes } from '../core/bytes.js';
import { checkBytes, checkChoice, checkInteger, checkObject } from '../core/check.js';
import { hexDigits } from '../core/hex.js';
import { lazy } from '../core/lazy.js';
import { fail, ok, type Result } from '../core/result.js';
import { crc8Winmor, crc16Winmor } from '../fec/crc.js';
import { decodeHamming, encodeHamming } from '../fec/hamming.js';
import { reedSolomon } from '../fec/reed-solomon.js';
import { CALLSIGN_BYTES, checkSessionId, decodeCallsign, packCallsign } from './callsign.js';
import { FRAME_TYPES, SHORT_FRAMES } from './modes.js';

/** A connect request (section 6.2.1). */
export interface ConnectFrame {
  readonly kind: 'connect';
  readonly caller: string;
  readonly target: string;
}

/** A coded control frame (section 6.2.1). */
export interface ControlFrame {
  readonly kind: 'control';
  /** 0 to 255. `CONTROL_CODES` names those that have a meaning. */
  readonly code: number;
}

/** An acknowledgement (section 6.2.2). */
export interface AckFrame {
  readonly kind: 'ack';
  /** A bit for each carrier, where bit 0 is 2375 Hz and bit 7 is 1500 Hz; or 0x8000 plus the last PSN. */
  readonly bits: number;
}

/** Any frame but a data frame, which is one block on each carrier. */
export type Frame = ConnectFrame | ControlFrame | AckFrame;

/** Options of {@link encodeFrame}. */
export interface FrameOptions {
  /** Goes into the CRC of a control or ACK frame, so those need it. A connect frame has no use for it. */
  readonly sessionId?: number;
}

/** Options of {@link decodeFrame}. */
export interface DecodeFrameOptions extends FrameOptions {
  /** Unreliable symbols, counted from the end of the type byte: bytes in a connect frame, otherwise 4-bit halves. */
  readonly erasures?: readonly number[];
}

export const KINDS = ['connect', 'control', 'ack'] as const;

/** Shortened from (255,251), (15,9) and (15,11). */
export const FRAME_CODES = {
  connect: { symbolBits: 8, parity: 4 },
  control: { symbolBits: 4, parity: 6 },
  ack: { symbolBits: 4, parity: 4 },
} as const;

const codes = /* @__PURE__ */ lazy(() => ({
  connect: reedSolomon(FRAME_CODES.connect),
  control: reedSolomon(FRAME_CODES.control),
  ack: reedSolomon(FRAME_CODES.ack),
}));

/** A frame's bytes: the Hamming word of its type (section 6.1), its fields, their CRC and the parity. */
export function encodeFrame(frame: Frame, options: FrameOptions = {}): Bytes {
  const kind = checkChoice('kind', checkObject('frame', frame).kind, KINDS);
  checkObject('options', options);
  const type = encodeHamming(FRAME_TYPES[kind]);
  return concatBytes([[type], withParity(kind, withCrc(kind, fieldsOf(frame), options))]);
}

function fieldsOf(frame: Frame): Bytes {
  if (frame.kind === 'control') return uintBytes(checkInteger('code', frame.code, 0, 0xff), 1);
  if (frame.kind === 'ack') return uintBytes(checkInteger('bits', frame.bits, 0, 0xffff), 2);
  return concatBytes([packCallsign('caller', frame.caller), packCallsign('target', frame.target)]);
}

function withCrc(kind: Frame['kind'], fields: Uint8Array, { sessionId }: FrameOptions): Bytes {
  if (kind === 'connect') return crc16Winmor.encode(fields);
  return concatBytes([fields, [sumcheckOf(fields, checkSessionId(sessionId))]]);
}

function withParity(kind: Frame['kind'], message: Uint8Array): Bytes {
  const code = codes()[kind];
  return kind === 'connect' ? code.encode(message) : joinNibbles(code.encode(splitNibbles(message)));
}

/** Decodes a frame. `corrected` counts a repaired bit of the type and the repaired Reed-Solomon symbols. */
export function decodeFrame(wire: Uint8Array, options: DecodeFrameOptions = {}): Result<Frame> {
  const { sessionId, erasures } = checkObject('options', options);
  if (sessionId !== undefined) checkSessionId(sessionId);
  const read = readFrame(wire, erasures);
  if (!read.ok) return read;
  const { frame, field, sumcheck } = read.value;
  if (field === undefined) return ok(frame, read.corrected);
  if (sessionId === undefined)
    return fail('bad-value', `sessionId is needed to check the CRC of this ${frame.kind} frame`);
  const expected = sumcheckOf(field, sessionId);
  if (sumcheck === expected) return ok(frame, read.corrected);
  return fail(
    'bad-checksum',
    `CRC is 0x${hexDigits(sumcheck, 2)}, but session 0x${hexDigits(sessionId, 4)} gives 0x${hexDigits(expected, 2)}`,
  );
}

/** For a monitor that has no session ID yet: only the Reed-Solomon code vouches for a control or ACK frame. */
export function decodeUnverifiedFrame(wire: Uint8Array, erasures?: readonly number[]): Result<Frame> {
  const read = readFrame(wire, erasures);
  return read.ok ? ok(read.value.frame, read.corrected) : read;
}

/** A corrected frame. Where its CRC depends on the session ID, that is still to be checked. */
type Unchecked =
  | { readonly frame: ConnectFrame; readonly field?: undefined; readonly sumcheck?: undefined }
  | { readonly frame: ControlFrame | AckFrame; readonly field: Uint8Array; readonly sumcheck: number };

function readFrame(wire: Uint8Array, erasures?: readonly number[]): Result<Unchecked> {
  if (checkBytes('wire', wire).length === 0) return fail('bad-length', 'a frame starts with its type, but is empty');
  const type = decodeHamming(wire[0]);
  if (!type.ok) return type;
  const kind = KINDS.find((each) => FRAME_TYPES[each] === type.value);
  if (!kind) return fail('bad-format', `frame type must be 0 (connect), 1 (control) or 2 (ACK), but is ${type.value}`);
  const length = 1 + SHORT_FRAMES[kind].bytes;
  if (wire.length !== length) {
    return fail('bad-length', `this ${kind} frame must be ${length} bytes long, but is ${wire.length}`);
  }
  const body = wire.subarray(1);
  const symbols = codes()[kind].decode(kind === 'connect' ? body : splitNibbles(body), erasures);
  if (!symbols.ok) return symbols;
  const read = kind === 'connect' ? readConnect(symbols.value) : ok(readShort(kind, joinNibbles(symbols.value)));
  return read.ok ? ok(read.value, type.corrected + symbols.corrected) : read;
}

function readConnect(bytes: Uint8Array): Result<Unchecked> {
  const callsigns = crc16Winmor.decode(bytes);
  if (!callsigns.ok) return callsigns;
  const caller = decodeCallsign(callsigns.value.subarray(0, CALLSIGN_BYTES));
  if (!caller.ok) return caller;
  const target = decodeCallsign(callsigns.value.subarray(CALLSIGN_BYTES));
  if (!target.ok) return target;
  return ok({ frame: { kind: 'connect', caller: caller.value, target: target.value } });
}

function readShort(kind: 'control' | 'ack', bytes: Uint8Array): Unchecked {
  const field = bytes.subarray(0, -1);
  const value = readUint(field, 0, field.length);
  return {
    frame: kind === 'control' ? { kind, code: value } : { kind, bits: value },
    field,
    sumcheck: bytes[field.length],
  };
}

/** The session ID is covered by the CRC but not sent, so another link's frame fails the check (section 6.1). */
function sumcheckOf(field: Uint8Array, sessionId: number): number {
  return crc8Winmor.compute(concatBytes([uintBytes(sessionId, 2), field]));
}

function splitNibbles(bytes: Uint8Array): Bytes {
  return new Uint8Array(2 * bytes.length).map((_, i) => (bytes[i >> 1] >> (i & 1 ? 0 : 4)) & 0xf);
}

function joinNibbles(nibbles: Uint8Array): Bytes {
  return new Uint8Array(nibbles.length / 2).map((_, i) => (nibbles[2 * i] << 4) | nibbles[2 * i + 1]);
}
