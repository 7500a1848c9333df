// Tells frames from noise by a log-likelihood ratio test. The ratio (LLR) is the natural logarithm of how much more
// likely some symbols are if they are a frame than if they are random. It adds up over frames, and random symbols reach
// a total of t at most once in eᵗ tries.
import type { Samples } from '../../../core/arrays.js';
import { lazy } from '../../../core/lazy.js';
import { cellOf, likelihoodsFor, SOFT_SCALE } from '../../receiver/likelihood.js';
import { type Lich, WORD_BITS } from '../lich.js';
import { codes } from '../puncturing.js';
import { type FrameKind, PAYLOAD_BITS, patterns, SYNC_SYMBOLS } from '../sync.js';
import { noiseOf, softBitsOf } from './soft-bits.js';
import { type Decoded, decodeCodes } from './soft-decoder.js';

/** Some symbols, decoded as one kind of frame. */
export interface Candidate {
  readonly kind: FrameKind;
  /** Where its first symbol is. */
  readonly position: number;
  readonly decoded: Decoded;
  /** The LLR of the whole frame, the part of it that comes from the error-correcting codes, and that of the LICH. */
  readonly llr: number;
  readonly codeLlr: number;
  readonly lichLlr: number;
  /** The LLR of the convolutional code, as a share of the most that it can give. */
  readonly quality: number;
  /** The symbols the right way up, where they were asked for. */
  readonly symbols?: Samples;
}

/** A LICH with more than this was heard too well to be doubted. */
export const CERTAIN_LICH = 22;

/** The noise that is assumed on sync bursts and end markers: enough for the weakest signal that is of any use. */
const PATTERN_NOISE = 1.05;
/** A click can wipe out a sync burst, so a bad one counts against a frame by no more than this. */
const WORST_SYNC = -7;
/** Radios often cut the end marker short, so only its start is judged. */
const END_SYMBOLS = 48;
const END_THRESHOLD = 22;
const LICH_CONTENT_BITS = 48;
const RESERVED_LICH_BITS = 5;

/** The LLR of a soft bit, indexed by 128 plus its value, if it should be a one. */
const bitLlrs = /* @__PURE__ */ lazy(() =>
  Float32Array.from({ length: 257 }, (_, i) => Math.LN2 - Math.log1p(Math.exp((128 - i) / SOFT_SCALE))),
);

/** The LLR that one symbol is +3, by its cell. */
export const topLlrs = /* @__PURE__ */ lazy(() => likelihoodsFor(PATTERN_NOISE).top);

/** Decodes and scores 192 symbols as one kind of frame. */
export function candidateOf(symbols: Float32Array, kind: FrameKind, polarity: number, position: number): Candidate {
  const soft = softBitsOf(symbols, polarity, noiseOf(symbols), new Int8Array(PAYLOAD_BITS));
  const decoded = decodeCodes(kind, soft);
  const code = codes()[kind];
  // Each code word's LLR is less what it took to pick that word from all.
  const contents = bitsLlr(code.encode(decoded.contents), soft, code.start) - code.contentBits * Math.LN2;
  const most = (PAYLOAD_BITS - code.start - code.contentBits) * Math.LN2;
  const lichLlr = decoded.lich ? llrOfLich(decoded.lich, soft) : 0;
  // A link setup frame that cannot be read is of no use, and its sync burst is that of a stream turned over.
  const codeLlr = kind === 'lsf' ? contents : unlessLost(contents) + unlessLost(lichLlr);
  const sync = Math.max(WORST_SYNC, patternLlr(symbols, patterns()[kind], polarity, SYNC_SYMBOLS));
  const quality = Math.round((100 * Math.max(0, contents)) / most) / 100;
  return { kind, position, decoded, llr: sync + codeLlr, codeLlr, lichLlr, quality };
}

export function isEndMarker(symbols: Float32Array, polarity: number): boolean {
  return patternLlr(symbols, patterns().end, polarity, END_SYMBOLS) > END_THRESHOLD;
}

/** The LLR that the symbols just before a link setup frame are the end of a preamble. */
export function preambleLlr(symbols: Float32Array, polarity: number): number {
  return unlessLost(patternLlr(symbols, patterns().preamble, polarity, symbols.length));
}

function llrOfLich({ words }: Lich, soft: Int8Array): number {
  const table = bitLlrs();
  const reserved = (words[3] >> 12) & ((1 << RESERVED_LICH_BITS) - 1);
  let sum = -(LICH_CONTENT_BITS - (reserved === 0 ? RESERVED_LICH_BITS : 0)) * Math.LN2;
  let at = 0;
  for (const word of words) {
    for (let bit = WORD_BITS - 1; bit >= 0; bit--) sum += table[128 + (2 * ((word >> bit) & 1) - 1) * soft[at++]];
  }
  return sum;
}

function bitsLlr(bits: Uint8Array, soft: Int8Array, start: number): number {
  const table = bitLlrs();
  let sum = 0;
  for (let i = 0; i < bits.length; i++) sum += table[128 + (2 * bits[i] - 1) * soft[start + i]];
  return sum;
}

/** Allows an even chance that a code was overwhelmed, so that one which fails says little against the frame. */
function unlessLost(llr: number): number {
  return Math.max(0, llr) + Math.log1p(Math.exp(-Math.abs(llr))) - Math.LN2;
}

/** Every pattern has eight symbols of ±3. */
function patternLlr(symbols: Float32Array, pattern: Float32Array, polarity: number, count: number): number {
  const top = topLlrs();
  let sum = 0;
  for (let i = 0; i < count; i++) sum += top[cellOf((pattern[i & 7] > 0 ? polarity : -polarity) * symbols[i])];
  return sum;
}
