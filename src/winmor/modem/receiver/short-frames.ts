// Connect, control and ACK frames from soft symbols (sections 6.2.1 and 6.2.2): erasure decoding for the first, and
// a maximum a posteriori search by branch and bound for the others.
import { concatBytes } from '../../../core/bytes.js';
import { lazy } from '../../../core/lazy.js';
import { erasureTries, isClose } from '../../../dsp/demodulation/erasures.js';
import type { Soft } from '../../../dsp/demodulation/soft.js';
import type { SoftFsk } from '../../../dsp/demodulation/soft-fsk.js';
import { encodeHamming } from '../../../fec/hamming.js';
import { ackBitsOf, CONTROL_CODES, lastPsnOfAck } from '../../control.js';
import { type ConnectFrame, decodeFrame, decodeUnverifiedFrame, encodeFrame, type Frame } from '../../frame.js';
import { CARRIER_COUNTS, FRAME_TYPES } from '../../modes.js';

/** The two frames whose CRC depends on the session ID. */
export type CodedKind = 'control' | 'ack';

/** The bits in two callsigns, and the erasures that a connect frame's 4 parity bytes can spare. */
const CONNECT_BITS = 96;
const CONNECT_ERASURES = 2;

/** A frame is taken if its evidence, less the bits that name it, is this much: random symbols pass once in 2ⁿ at most. */
const MARGIN = 15;
/** The same for an unverified frame, whose pilot must have left no doubt that there is one. */
const UNVERIFIED_MARGIN = 5;
/** The bits by which the likeliest frame must beat the next. */
const LEAD = 10;
/** The most frames that are encoded and compared with the symbols. */
const MAX_TRIES = 1024;
const CRC_BITS = 8;

/** For each number of carriers, the ACK of them all. */
const fullAcks = /* @__PURE__ */ lazy(() => CARRIER_COUNTS.map((count) => ackBitsOf(Array(count).fill(true))));

/** Decodes a connect frame. */
export function readConnect(soft: Soft): ConnectFrame | undefined {
  for (const reading of soft.readings()) {
    for (const erasures of erasureTries(reading, CONNECT_ERASURES, () => false)) {
      const result = decodeFrame(withType('connect', reading.bytes), { erasures });
      if (!result.ok || result.value.kind !== 'connect') continue;
      if (erasures.length === 0 || isClose(soft, reading, bodyOf(result.value), CONNECT_BITS)) return result.value;
    }
  }
  return undefined;
}

/**
 * Decodes a control or ACK frame of one session. There are so few of them that the likeliest can be searched for,
 * which corrects far more than their parity does by itself.
 */
export function readCoded(soft: SoftFsk, kind: CodedKind, sessionId: number): Frame | undefined {
  const plain = decodeFrame(withType(kind, soft.bestReading().bytes), { sessionId });
  if (plain.ok && plain.corrected <= 1) return plain.value;

  let best: Frame | undefined;
  let bestScore = MARGIN - LEAD;
  let nextScore = -Infinity;
  for (const { frame, bound } of candidatesOf(soft, kind)) {
    if (bound < bestScore - LEAD) break;
    const score = soft.evidence(bodyOf(frame, sessionId)) - costOf(frame);
    nextScore = Math.max(nextScore, best ? Math.min(score, bestScore) : -Infinity);
    if (score > bestScore) [best, bestScore] = [frame, score];
  }
  return bestScore >= MARGIN && bestScore - nextScore >= LEAD ? best : undefined;
}

/** Decodes a control or ACK frame of any session. Only its parity and the soft symbols vouch for it. */
export function readUnverified(soft: SoftFsk, kind: CodedKind): Frame | undefined {
  const result = decodeUnverifiedFrame(withType(kind, soft.bestReading().bytes));
  if (!result.ok) return undefined;
  const needed = costOf(result.value) + CRC_BITS + UNVERIFIED_MARGIN;
  // The first 256 session IDs give each CRC once.
  for (let sessionId = 0; sessionId < 2 ** CRC_BITS; sessionId++) {
    if (soft.evidence(bodyOf(result.value, sessionId)) >= needed) return result.value;
  }
  return undefined;
}

/** Frames in the order of the best score that each could have, given only the symbols of its field. */
function candidatesOf(soft: SoftFsk, kind: CodedKind): { frame: Frame; bound: number }[] {
  const { bytes } = soft.bestReading();
  const rest = soft.evidence(bytes, kind === 'ack' ? 2 : 1);
  const highs = kind === 'ack' ? soft.byteEvidence(0) : Float64Array.of(0);
  const lows = soft.byteEvidence(kind === 'ack' ? 1 : 0);
  const candidates: { frame: Frame; bound: number }[] = [];
  for (let high = 0; high < highs.length; high++) {
    for (let low = 0; low < lows.length; low++) {
      const evidence = highs[high] + lows[low] + rest;
      if (evidence < MARGIN) continue;
      const frame: Frame = kind === 'ack' ? { kind, bits: (high << 8) | low } : { kind, code: low };
      const bound = evidence - costOf(frame);
      if (bound >= MARGIN - LEAD) candidates.push({ frame, bound });
    }
  }
  return candidates.sort((a, b) => b.bound - a.bound).slice(0, MAX_TRIES);
}

/** The bits that it takes to name a frame. Those that a link really sends are few, and so need less evidence. */
function costOf(frame: Frame): number {
  if (frame.kind === 'control') return Object.values<number>(CONTROL_CODES).includes(frame.code) ? 4 : 9;
  if (frame.kind === 'connect') return CONNECT_BITS;
  if (lastPsnOfAck(frame.bits) !== undefined) return 11;
  const carriers = CARRIER_COUNTS[fullAcks().findIndex((full) => (frame.bits & ~full) === 0)];
  return carriers ? Math.min(carriers + 3, 16) : 19;
}

function withType(kind: Frame['kind'], body: Uint8Array): Uint8Array {
  return concatBytes([[encodeHamming(FRAME_TYPES[kind])], body]);
}

function bodyOf(frame: Frame, sessionId?: number): Uint8Array {
  return encodeFrame(frame, { sessionId }).subarray(1);
}
