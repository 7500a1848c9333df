// Appendix C, Convolutional Encoder, and appendix E, Code Puncturing.
import type { Bytes } from '../../core/arrays.js';
import { unpackBits } from '../../core/bits.js';
import { lazy } from '../../core/lazy.js';
import { type Result, type Success, unwrap } from '../../core/result.js';
import { type Convolutional, type ConvolutionalOptions, convolutional } from '../../fec/convolutional.js';
import type { Candidate } from '../../fec/viterbi-list.js';
import { LICH_BITS } from './lich.js';
import { type FrameKind, PAYLOAD_BITS } from './sync.js';

/** G1 = 1 + D³ + D⁴ and G2 = 1 + D + D² + D⁴. */
export const CODE: ConvolutionalOptions = { constraint: 5, polynomials: [0b11001, 0b10111] };
const FLUSH_BITS = 4;

/** A 1 for each coded bit that is sent. */
export const PATTERNS = {
  P1: '1101110111011101110111011101110111011101110111011101110111011',
  P2: '111111111110',
  P3: '11111110',
} as const;

/** The convolutional code of one kind of frame, punctured to fill the payload from bit `start` on. */
class PuncturedCode {
  readonly contentBits: number;
  readonly start: number;
  readonly pattern: keyof typeof PATTERNS;
  /** The coded bit behind each one that is sent. */
  readonly kept: Uint16Array;
  private readonly code: Convolutional;
  /** Scratch memory. The places of punctured bits stay 0, for unknown. */
  private readonly coded: Int8Array;

  constructor(code: Convolutional, contentBits: number, pattern: keyof typeof PATTERNS, start = 0) {
    this.pattern = pattern;
    this.code = code;
    this.contentBits = contentBits;
    this.start = start;
    this.coded = new Int8Array(2 * (contentBits + FLUSH_BITS));
    const keeps = PATTERNS[pattern];
    const kept = Uint16Array.from(this.coded.keys()).filter((i) => keeps[i % keeps.length] === '1');
    // P2 leaves 369 bits of a BERT frame, and the last is not sent.
    this.kept = kept.slice(0, PAYLOAD_BITS - start);
  }

  /** The type 3 bits for contents that are given as bytes. */
  encode(contents: Uint8Array): Bytes {
    const coded = this.code.encode(unpackBits(contents, this.contentBits));
    const sent = new Uint8Array(this.kept.length);
    for (let i = 0; i < sent.length; i++) sent[i] = coded[this.kept[i]];
    return sent;
  }

  /** The most likely contents as bytes, given the soft bits of a whole payload. */
  decode(soft: Int8Array): Success<Bytes> {
    return succeeded(this.code.decodeBytes(this.depuncture(soft)));
  }

  /** The `count` most likely readings, best first. */
  list(soft: Int8Array, count: number): Candidate[] {
    return unwrap(this.code.decodeList(this.depuncture(soft), count));
  }

  private depuncture(soft: Int8Array): Int8Array {
    const { coded, kept, start } = this;
    // Every frame has a multiple of four bits, and four in a pass make this loop cheaper.
    for (let i = 0, at = start | 0; i < kept.length; i += 4, at += 4) {
      coded[kept[i]] = soft[at];
      coded[kept[i + 1]] = soft[at + 1];
      coded[kept[i + 2]] = soft[at + 2];
      coded[kept[i + 3]] = soft[at + 3];
    }
    return coded;
  }
}

/** The Viterbi decoder fails only on a wrong length, and the lengths here are fixed. */
function succeeded<T>(result: Result<T>): Success<T> {
  if (!result.ok) throw result.error;
  return result;
}

export const codes = /* @__PURE__ */ lazy((): Readonly<Record<FrameKind, PuncturedCode>> => {
  const code = convolutional(CODE);
  return {
    lsf: new PuncturedCode(code, 240, 'P1'),
    stream: new PuncturedCode(code, 144, 'P2', LICH_BITS),
    packet: new PuncturedCode(code, 206, 'P3'),
    bert: new PuncturedCode(code, 197, 'P2'),
  };
});
