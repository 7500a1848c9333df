// Sections 4.2 and 4.3: speech frames and redundancy frames, and their headers.
import type { Bytes, Fresh } from '../../core/arrays.js';
import { BitWriter } from '../../core/bits.js';
import { checkInteger, checkObject, refuse } from '../../core/check.js';
import { CodecError } from '../../core/errors.js';
import { bytesFor, checkBitString, checkType, NARROWBAND } from '../frame-types.js';
import { type BitString, bitAt, type Lane } from './sorting.js';

/** An AMR frame in a payload. */
export interface SpeechFrame {
  readonly kind: 'speech';
  /** FT, from 0 to 31. A reserved type needs `octets`. */
  readonly type: number;
  /** LEN, from 0 to 127: the frame is cut short, or filled with zeros, to this many bytes. Needs `lengthFlags`. */
  readonly octets?: number;
  /** `octets` bytes, or else the bits of the type, padded with zeros. */
  readonly data: Uint8Array;
}

/** Parity over the frames before the speech frame that it follows. */
export interface RedundancyFrame {
  readonly kind: 'redundancy';
  /** R_FT: the XOR of their types. */
  readonly typeParity: number;
  /** R_LEN, from 0 to 127. Comes with `depth`, and needs `lengthFlags`. */
  readonly octets?: number;
  /** DEPTH: how many frames are covered, from 1 to 15. Without it, 15. */
  readonly depth?: number;
  /** `octets` bytes, or else as many bits as the type of the speech frame has, padded with zeros. */
  readonly data: Uint8Array;
}

/** A frame of either kind. */
export type PayloadFrame = SpeechFrame | RedundancyFrame;

export const TYPE_BITS = 5;
export const LENGTH_BITS = 7;
export const DEPTH_BITS = 4;
/** The largest FT, R_FT and CMR. */
export const MAX_TYPE = 31;
/** The largest LEN and R_LEN. */
export const MAX_OCTETS = 127;
/** Also the default (section 4.3.1). */
export const MAX_DEPTH = 15;

/** Writes frame `index` of a payload whose kinds are in order. */
export function encodePayloadFrame(frames: readonly PayloadFrame[], index: number, lengthFlags: boolean): BitString {
  const field = `frames[${index}]`;
  const frame = checkObject(field, frames[index]);
  const { octets } = frame;
  const out = new BitWriter().write(index < frames.length - 1 ? 1 : 0, 1);
  if (lengthFlags) out.write(octets === undefined ? 0 : 1, 1);
  else if (octets !== undefined) refuse(`${field}.octets`, 'absent while lengthFlags is false', octets);

  if (frame.kind === 'speech') out.write(checkInteger(`${field}.type`, frame.type, 0, MAX_TYPE), TYPE_BITS);
  else out.write(checkInteger(`${field}.typeParity`, frame.typeParity, 0, MAX_TYPE), TYPE_BITS);
  if (octets !== undefined) out.write(checkInteger(`${field}.octets`, octets, 0, MAX_OCTETS), LENGTH_BITS);
  if (frame.kind === 'redundancy') {
    if (octets !== undefined)
      out.write(checkInteger(`${field}.depth`, frame.depth as number, 1, MAX_DEPTH), DEPTH_BITS);
    else if (frame.depth !== undefined) refuse(`${field}.depth`, 'absent while octets is', frame.depth);
  }

  const speech = frame.kind === 'speech' ? index : index - 1;
  const { type } = checkObject(`frames[${speech}]`, frames[speech]) as SpeechFrame;
  const bits = octets === undefined ? checkType(`frames[${speech}].type`, type, NARROWBAND) : 8 * octets;
  out.writeBits(checkBitString(`${field}.data`, frame.data, bits), bits);
  return { bytes: out.finish(), length: out.position };
}

const NOT_YET = 1 << 20;
const NO_BYTES = /* @__PURE__ */ new Uint8Array();

/** A frame as it is read. Headers are sorted too, so each is built up bit by bit, and tells its own length. */
export class FrameReader implements Lane {
  headerLength: number;
  length = NOT_YET;
  data: Bytes = NO_BYTES;
  /** For a redundancy frame, the speech frame before it. */
  private readonly speech: FrameReader | undefined;
  /** The turn in which the type is complete. */
  private readonly typeEnd: number;
  private bits = 0;
  private type = 0;

  constructor(lengthFlags: boolean, speech: FrameReader | undefined) {
    this.speech = speech;
    this.typeEnd = (lengthFlags ? 2 : 1) + TYPE_BITS;
    this.headerLength = this.typeEnd;
  }

  /** Takes bit `turn` of the header, from 1 on, since F is read apart. Gives true if the header is now complete. */
  take(turn: number, wire: Uint8Array, at: number): boolean {
    this.bits = (this.bits << 1) | bitAt(wire, at);
    if (turn + 1 === this.typeEnd) {
      this.type = this.bits & MAX_TYPE;
      if (this.bits >> TYPE_BITS) this.headerLength += LENGTH_BITS + (this.speech ? DEPTH_BITS : 0);
    }
    if (turn + 1 < this.headerLength) return false;
    const { type } = this.speech ?? this;
    const bits = this.hasLength ? 8 * this.octets : NARROWBAND.bits[type];
    if (bits === undefined)
      throw new CodecError('bad-format', `frame type ${type} is reserved, and no length is given`);
    this.length = this.headerLength + bits;
    return true;
  }

  allocate(): void {
    this.data = new Uint8Array(bytesFor(this.length - this.headerLength));
  }

  finish(): Fresh<PayloadFrame> {
    const { type, data } = this;
    if (!this.speech) {
      return this.hasLength ? { kind: 'speech', type, octets: this.octets, data } : { kind: 'speech', type, data };
    }
    if (!this.hasLength) return { kind: 'redundancy', typeParity: type, data };
    const depth = this.bits & MAX_DEPTH;
    if (depth === 0) throw new CodecError('bad-format', `DEPTH must be from 1 to ${MAX_DEPTH}, but is 0`);
    return { kind: 'redundancy', typeParity: type, octets: this.octets, depth, data };
  }

  private get hasLength(): boolean {
    return this.headerLength > this.typeEnd;
  }

  private get octets(): number {
    return (this.bits >> (this.speech ? DEPTH_BITS : 0)) & MAX_OCTETS;
  }
}
