// Section 3.2.2: what META holds when there is no encryption.
import type { Bytes, Fresh } from '../../core/arrays.js';
import { concatBytes, copyBytes, readUint } from '../../core/bytes.js';
import { checkBytes, checkChoice, checkInteger, checkObject } from '../../core/check.js';
import { hexDigits } from '../../core/hex.js';
import { fail, ok, type Result } from '../../core/result.js';
import { ADDRESS_BYTES, destinationBytes, readAddress, sourceBytes } from '../address.js';
import { cutBytes } from '../cutter.js';
import { decodeGnss, encodeGnss, type GnssMeta } from './gnss.js';
import { META_BYTES } from './link-setup.js';
import { textOf, utf8Of } from './text.js';

/** One block of a text. {@link textBlocks} makes them. */
export interface TextMeta {
  readonly kind: 'text';
  /** Which block this is, from 0. */
  readonly index: number;
  /** How many blocks the text has, from 1 to 4. */
  readonly count: number;
  /** 13 bytes of UTF-8. A character may be split between two blocks. */
  readonly block: Uint8Array;
}

/** Extended callsign data, in which a repeater tells whose transmission it is passing on. */
export interface CallsignsMeta {
  readonly kind: 'callsigns';
  readonly originator: string;
  readonly reflector?: string;
}

/** The contents of META. */
export type Meta = { readonly kind: 'none' } | TextMeta | GnssMeta | CallsignsMeta;

/** Options of {@link decodeMeta}. */
export interface MetaOptions {
  /** The subtype in TYPE: 0 for text or nothing, 1 for GNSS and 2 for callsigns. */
  readonly subtype: number;
}

export const META_SUBTYPES = { none: 0, text: 0, gnss: 1, callsigns: 2 } as const;

const BLOCK_BYTES = META_BYTES - 1;
const MAX_BLOCKS = 4;
const SPACE = 0x20;

/** The 14 bytes of META. */
export function encodeMeta(meta: Meta): Bytes {
  checkChoice('kind', checkObject('meta', meta).kind, Object.keys(META_SUBTYPES));
  if (meta.kind === 'gnss') return encodeGnss(meta);
  const wire = new Uint8Array(META_BYTES);
  if (meta.kind === 'text') {
    const count = checkInteger('count', meta.count, 1, MAX_BLOCKS);
    wire[0] = controlByte(checkInteger('index', meta.index, 0, count - 1), count);
    wire.set(checkBytes('block', meta.block, BLOCK_BYTES), 1);
  } else if (meta.kind === 'callsigns') {
    wire.set(sourceBytes(meta.originator, 'originator'));
    if (meta.reflector !== undefined) wire.set(destinationBytes(meta.reflector, 'reflector'), ADDRESS_BYTES);
  }
  return wire;
}

/** Reads the 14 bytes of META in a transmission that is not encrypted. */
export function decodeMeta(wire: Uint8Array, options: MetaOptions): Result<Fresh<Meta>> {
  const subtype = checkInteger('subtype', checkObject('options', options).subtype, 0, 3);
  if (checkBytes('wire', wire).length !== META_BYTES) {
    return fail('bad-length', `META is ${META_BYTES} bytes long, but is ${wire.length}`);
  }
  if (subtype === META_SUBTYPES.text) return decodeTextBlock(wire);
  if (subtype === META_SUBTYPES.gnss) return decodeGnss(wire);
  if (subtype !== META_SUBTYPES.callsigns) return fail('unsupported', 'META subtype must be 0, 1 or 2, but is 3');
  const reflector = readUint(wire, ADDRESS_BYTES, ADDRESS_BYTES) !== 0 && readAddress(wire, ADDRESS_BYTES);
  return ok({ kind: 'callsigns', originator: readAddress(wire, 0), ...(reflector && { reflector }) });
}

/** Cuts a text of up to 52 bytes of UTF-8 into blocks, and fills the last with spaces. */
export function textBlocks(text: string): Fresh<TextMeta>[] {
  const bytes = checkBytes('text', utf8Of(text), 1, MAX_BLOCKS * BLOCK_BYTES);
  const blocks = cutBytes(concatBytes([bytes, new Uint8Array(BLOCK_BYTES - 1).fill(SPACE)]), BLOCK_BYTES);
  return blocks.map((block, index) => ({ kind: 'text', index, count: blocks.length, block }));
}

/** Joins text blocks as they are heard, in any order. */
export class TextCollector {
  private blocks: (Uint8Array | undefined)[] = [];

  /** The text, if this block is the one that completes it. */
  add({ index, count, block }: TextMeta): string | undefined {
    const known = this.blocks[index];
    if (count === this.blocks.length && known?.every((byte, i) => byte === block[i])) return undefined;
    // A block that differs from the one before it belongs to another text.
    if (count !== this.blocks.length || known) this.blocks = new Array(count).fill(undefined);
    this.blocks[index] = copyBytes(block);
    const heard = this.blocks.filter((each) => each !== undefined);
    return heard.length === count ? textOf(concatBytes(heard)).replace(/ +$/, '') : undefined;
  }
}

/** One bit for each block of the text, and then one for this block. */
function controlByte(index: number, count: number): number {
  return (((1 << count) - 1) << 4) | (1 << index);
}

function decodeTextBlock(wire: Uint8Array): Result<Fresh<Meta>> {
  if (wire[0] === 0) return ok({ kind: 'none' });
  const count = 32 - Math.clz32(wire[0] >> 4);
  const index = 31 - Math.clz32(wire[0] & 15);
  if (index < count && wire[0] === controlByte(index, count)) {
    return ok({ kind: 'text', index, count, block: copyBytes(wire, 1) });
  }
  return fail('bad-format', `a text's control byte must name one of its blocks, but is 0x${hexDigits(wire[0], 2)}`);
}
