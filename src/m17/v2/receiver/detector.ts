// Tells frames from noise. Evidence is the natural logarithm of how much more likely some symbols are if they are a
// frame than if they are random. It adds up over frames, and random symbols reach a total of t at most once in eᵗ tries.
import { lazy } from '../../../core/lazy.js';
import { cellOf, likelihoodsFor, SOFT_SCALE } from '../../receiver/likelihood.js';
import { bitsOfWords, decodeLich, type Lich } from '../lich.js';
import { codes } from '../puncturing.js';
import { type FrameKind, PAYLOAD_BITS, patterns, SYNC_SYMBOLS } from '../sync.js';
import { noiseOf, softBitsOf } from './soft-bits.js';

/** What some symbols look like as one kind of frame. */
export interface Sighting {
  readonly kind: FrameKind;
  /** Where its first symbol is. */
  readonly position: number;
  /** The 368 soft type 3 bits. */
  readonly soft: Int8Array;
  /** The evidence of the whole frame, and the part of it that comes from the error-correcting codes. */
  readonly evidence: number;
  readonly codeEvidence: number;
  /** The evidence of the convolutional code, as a share of the most that it can give. */
  readonly quality: number;
}

/** The noise that is assumed on sync bursts and end markers: enough for the weakest signal that is of any use. */
const PATTERN_NOISE = 1.05;
/** A click can wipe out a sync burst, so a bad one counts against a frame by no more than this. */
const WORST_SYNC = -7;
/** Radios often cut the end marker short, so only its start is judged. */
const END_SYMBOLS = 48;
const END_EVIDENCE = 22;
const RESERVED_LICH_BITS = 5;

/** The evidence of a soft bit, indexed by 128 plus its value, if it should be a one. */
const bitEvidence = /* @__PURE__ */ lazy(() =>
  Float32Array.from({ length: 257 }, (_, i) => Math.LN2 - Math.log1p(Math.exp((128 - i) / SOFT_SCALE))),
);

/** The evidence that one symbol is +3, by its cell. */
export const topEvidence = /* @__PURE__ */ lazy(() => likelihoodsFor(PATTERN_NOISE).top);

/** Weighs 192 symbols as one kind of frame. */
export function sight(symbols: Float32Array, kind: FrameKind, polarity: number, position: number): Sighting {
  const soft = softBitsOf(symbols, polarity, noiseOf(symbols), new Int8Array(PAYLOAD_BITS));
  const code = codes()[kind];
  const contents = wordEvidence(code.encode(code.decode(soft).value), code.contentBits, soft, code.start);
  const most = (PAYLOAD_BITS - code.start - code.contentBits) * Math.LN2;
  // A link setup frame that cannot be read is of no use, and its sync burst is that of a stream turned over.
  let codeEvidence = kind === 'lsf' ? contents : unlessLost(contents);
  if (kind === 'stream') codeEvidence += unlessLost(lichEvidence(decodeLich(soft), soft));
  const sync = Math.max(WORST_SYNC, patternEvidence(symbols, patterns()[kind], polarity, SYNC_SYMBOLS));
  const quality = Math.round((100 * Math.max(0, contents)) / most) / 100;
  return { kind, position, soft, evidence: sync + codeEvidence, codeEvidence, quality };
}

export function isEndMarker(symbols: Float32Array, polarity: number): boolean {
  return patternEvidence(symbols, patterns().end, polarity, END_SYMBOLS) > END_EVIDENCE;
}

/** The evidence that the symbols just before a link setup frame are the end of a preamble. */
export function preambleEvidence(symbols: Float32Array, polarity: number): number {
  return unlessLost(patternEvidence(symbols, patterns().preamble, polarity, symbols.length));
}

export function lichEvidence({ words }: Lich, soft: Int8Array): number {
  const reserved = (words[3] >> 12) & ((1 << RESERVED_LICH_BITS) - 1);
  return wordEvidence(bitsOfWords(words), reserved === 0 ? 48 - RESERVED_LICH_BITS : 48, soft, 0);
}

/** The evidence that soft bits are this code word, less what it took to pick it from 2^`freeBits`. */
function wordEvidence(word: Uint8Array, freeBits: number, soft: Int8Array, start: number): number {
  const table = bitEvidence();
  let sum = -freeBits * Math.LN2;
  for (let i = 0; i < word.length; i++) sum += table[128 + (2 * word[i] - 1) * soft[start + i]];
  return sum;
}

/** Allows an even chance that a code was overwhelmed, so that one which fails says little against the frame. */
function unlessLost(evidence: number): number {
  return Math.max(0, evidence) + Math.log1p(Math.exp(-Math.abs(evidence))) - Math.LN2;
}

function patternEvidence(symbols: Float32Array, pattern: Float32Array, polarity: number, count: number): number {
  const top = topEvidence();
  let sum = 0;
  for (let i = 0; i < count; i++) sum += top[cellOf(polarity * Math.sign(pattern[i % pattern.length]) * symbols[i])];
  return sum;
}
