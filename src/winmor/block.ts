import type { Bytes, Fresh } from '../core/arrays.js';
import { concatBytes, copyBytes, readUint, writeUint } from '../core/bytes.js';
import { checkBytes, checkChoice, checkInteger, checkList, checkObject } from '../core/check.js';
import { hexDigits } from '../core/hex.js';
import { fail, ok, type Result } from '../core/result.js';
import { crc16Winmor } from '../fec/crc.js';
import { type ReedSolomon, reedSolomon } from '../fec/reed-solomon.js';
import { checkSessionId } from './callsign.js';
import { BLOCK_LAYOUTS, type BlockLayout, MODULATIONS, type Modulation } from './modes.js';

/** What one carrier of a data frame delivers (section 6.2.3). */
export interface Block {
  /** The packet sequence number, 1 to 255. The reserved 0 fills a carrier that has nothing to send. */
  readonly psn: number;
  readonly data: Uint8Array;
}

/** A block with the session that it belongs to. */
export interface SessionBlock extends Block {
  readonly sessionId: number;
}

/**
 * Which bytes stand for a block: its first transmission, with `weak` parity; its repeat, which is the `strong` parity
 * alone; or `both`, one after the other.
 */
export type Parity = 'weak' | 'strong' | 'both';

/** Options of {@link encodeBlock}. */
export interface BlockOptions {
  /** Chooses one of the five layouts. */
  readonly modulation: Modulation;
  /** From `sessionIdOf`. */
  readonly sessionId: number;
  /** Default `weak`. */
  readonly parity?: Parity;
}

/** Options of {@link decodeBlock}. */
export interface DecodeBlockOptions extends BlockOptions {
  /** The indices of bytes that are known to be unreliable. Two erasures cost as much parity as one error. */
  readonly erasures?: readonly number[];
}

export const ID_BYTES = 2;
/** Session ID, PSN and byte count. */
const HEADER_BYTES = 4;
const CRC_BYTES = 2;
const PARITIES: readonly Parity[] = ['weak', 'strong', 'both'];

const codes: ReedSolomon[] = [];

export function codeWith(parity: number): ReedSolomon {
  codes[parity] ??= reedSolomon({ symbolBits: 8, parity });
  return codes[parity];
}

/** The bytes from session ID to CRC, which both parities cover. */
export function messageBytes(layout: BlockLayout): number {
  return HEADER_BYTES + layout.data + CRC_BYTES;
}

function settingsOf(options: Omit<BlockOptions, 'sessionId'>): { layout: BlockLayout; parity: Parity } {
  const { modulation, parity = 'weak' } = checkObject('options', options);
  return {
    layout: BLOCK_LAYOUTS[checkChoice('modulation', modulation, MODULATIONS)],
    parity: checkChoice('parity', parity, PARITIES),
  };
}

/** The bytes of one carrier of a data frame. */
export function encodeBlock(block: Block, options: BlockOptions): Bytes {
  const { layout, parity } = settingsOf(options);
  const fields = fieldsOf(block, checkSessionId(options.sessionId), layout);
  return withParity(crc16Winmor.encode(fields), layout, parity);
}

function fieldsOf(block: Block, sessionId: number, layout: BlockLayout): Bytes {
  const fields = new Uint8Array(HEADER_BYTES + layout.data);
  writeUint(fields, 0, ID_BYTES, sessionId);
  fields[2] = checkInteger('psn', checkObject('block', block).psn, 0, 0xff);
  fields[3] = checkBytes('data', block.data, 0, layout.data).length;
  fields.set(block.data, HEADER_BYTES);
  return fields;
}

function wordOf(message: Uint8Array, parity: number): Uint8Array {
  return codeWith(parity).encode(message);
}

/** The message with its weak parity, or the inverse of its session ID with its strong parity, or both. */
export function withParity(message: Uint8Array, layout: BlockLayout, parity: Parity, encode = wordOf): Bytes {
  const fill = new Uint8Array(layout.fill);
  const parts: ArrayLike<number>[] = [];
  if (parity !== 'strong') parts.push(encode(message, layout.weakParity), fill);
  if (parity !== 'weak') {
    parts.push([~message[0], ~message[1]], encode(message, layout.strongParity).subarray(message.length), fill);
  }
  return concatBytes(parts);
}

/**
 * Decodes one carrier of a data frame, and refuses another session's. The strong parity is longer than the bytes that
 * it covers, so it also decodes alone, though it then corrects fewer errors.
 */
export function decodeBlock(wire: Uint8Array, options: DecodeBlockOptions): Result<Fresh<Block>> {
  const decoded = decodeFor(checkSessionId(checkObject('options', options).sessionId), wire, options);
  return decoded.ok ? ok({ psn: decoded.value.psn, data: decoded.value.data }, decoded.corrected) : decoded;
}

/** Like {@link decodeBlock}, for a monitor: it takes any session's block and tells the session ID. */
export function decodeAnyBlock(
  wire: Uint8Array,
  options: Omit<DecodeBlockOptions, 'sessionId'>,
): Result<Fresh<SessionBlock>> {
  return decodeFor(undefined, wire, options);
}

function decodeFor(
  sessionId: number | undefined,
  wire: Uint8Array,
  options: Omit<DecodeBlockOptions, 'sessionId'>,
): Result<Fresh<SessionBlock>> {
  const { layout, parity } = settingsOf(options);
  const { modulation, erasures = [] } = options;
  const length = layout.bytes * (parity === 'both' ? 2 : 1);
  if (checkBytes('wire', wire).length !== length) {
    const what = parity === 'both' ? 'block and its strong parity' : 'block';
    return fail('bad-length', `a ${modulation} ${what} must be ${length} bytes long, but is ${wire.length}`);
  }
  for (const at of checkList('erasures', erasures)) checkInteger('erasure', at, 0, length - 1);

  const size = messageBytes(layout);
  const take = (start: number, count: number): Part => partOf(wire, erasures, start, count);
  const read = (message: Part, check: Part): Result<Fresh<SessionBlock>> => correct(message, check, layout, sessionId);
  const strong = (): Part => take(length - layout.bytes + ID_BYTES, layout.strongParity);
  if (parity === 'strong') return read(unheardMessage(size, sessionId), strong());

  const weak = read(take(0, size), take(size, layout.weakParity));
  if (weak.ok || parity === 'weak') return weak;
  const joined = read(take(0, size), strong());
  if (joined.ok) return joined;
  // A first block that is all noise counts half as much erased as it does wrong.
  const alone = read(unheardMessage(size, sessionId), strong());
  return alone.ok ? alone : joined;
}

/** A stretch of a Reed-Solomon word, with its erasures counted from its own start. */
interface Part {
  readonly bytes: Uint8Array;
  readonly erasures: readonly number[];
}

function partOf(wire: Uint8Array, erasures: readonly number[], start: number, count: number): Part {
  return {
    bytes: wire.subarray(start, start + count),
    erasures: erasures.map((at) => at - start).filter((at) => at >= 0 && at < count),
  };
}

/** A message of which nothing is known, except perhaps its session ID. */
function unheardMessage(size: number, sessionId: number | undefined): Part {
  const bytes = new Uint8Array(size);
  writeUint(bytes, 0, ID_BYTES, sessionId ?? 0);
  return { bytes, erasures: [...bytes.keys()].slice(sessionId === undefined ? 0 : ID_BYTES) };
}

function correct(message: Part, parity: Part, layout: BlockLayout, sessionId?: number): Result<Fresh<SessionBlock>> {
  const erasures = [...message.erasures, ...parity.erasures.map((at) => at + message.bytes.length)];
  const repaired = codeWith(parity.bytes.length).decode(concatBytes([message.bytes, parity.bytes]), erasures);
  if (!repaired.ok) return repaired;
  const fields = crc16Winmor.decode(repaired.value);
  if (!fields.ok) return fields;
  const block = readFields(fields.value, layout, sessionId);
  return block.ok ? ok(block.value, repaired.corrected) : block;
}

/** Checks all that can be checked, since one wrong word in 65,536 passes the CRC. */
function readFields(fields: Uint8Array, layout: BlockLayout, expected?: number): Result<Fresh<SessionBlock>> {
  const sessionId = readUint(fields, 0, ID_BYTES);
  const [, , psn, count] = fields;
  if (expected !== undefined && sessionId !== expected) {
    return fail('bad-format', `session ID must be 0x${hexDigits(expected, 4)}, but is 0x${hexDigits(sessionId, 4)}`);
  }
  if (count > layout.data) return fail('bad-format', `byte count must be at most ${layout.data}, but is ${count}`);
  const stray = fields.subarray(HEADER_BYTES + count).find((byte) => byte !== 0);
  if (stray !== undefined) return fail('bad-format', `padding must be zeros, but has 0x${hexDigits(stray, 2)}`);
  return ok({ sessionId, psn, data: copyBytes(fields, HEADER_BYTES, HEADER_BYTES + count) });
}
