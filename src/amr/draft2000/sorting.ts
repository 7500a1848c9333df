// Section 4.4: the frames of a payload take turns, one bit each, so that all sensitive bits come first.
import type { BitWriter } from '../../core/bits.js';

/** A payload frame before sorting: its header and then its data. */
export interface BitString {
  readonly bytes: Uint8Array;
  readonly length: number;
}

/** Where the data of one payload frame lies among its bits, and the array that receives it. */
export interface Lane {
  readonly headerLength: number;
  /** The bits of header and data together. */
  readonly length: number;
  readonly data: Uint8Array;
}

/** Bit `at` of a byte string, counted from the most significant. */
export function bitAt(bytes: Uint8Array, at: number): number {
  return (bytes[at >> 3] >> (~at & 7)) & 1;
}

/** The algorithm as the draft gives it. */
export function sortFrames(frames: readonly BitString[], out: BitWriter): void {
  const longest = Math.max(...frames.map((frame) => frame.length));
  for (let i = 0; i < longest; i++) {
    for (const frame of frames) if (i < frame.length) out.write(bitAt(frame.bytes, i), 1);
  }
}

/** The inverse, from bit `start` of the wire. Until the next frame ends, each frame's bits lie at even steps. */
export function unsortFrames(wire: Uint8Array, start: number, lanes: readonly Lane[]): void {
  for (let turn = 0, at = start; ; ) {
    let step = 0;
    let end = 0;
    for (const { length } of lanes) {
      if (length > turn && (step++ === 0 || length < end)) end = length;
    }
    if (step === 0) return;
    let first = at;
    for (const { headerLength, length, data } of lanes) {
      if (length <= turn) continue;
      const from = Math.max(turn, headerLength);
      gather(wire, first + (from - turn) * step, step, data, from - headerLength, end - headerLength);
      first++;
    }
    at += (end - turn) * step;
    turn = end;
  }
}

/** Fills bits `from` up to `to` of `data` with every `step`-th bit of the wire. */
function gather(wire: Uint8Array, start: number, step: number, data: Uint8Array, from: number, to: number): void {
  for (let i = from, at = start; i < to; ) {
    // Whole bytes for one or two frames, which is nearly every packet. The last byte goes bit by bit.
    if (step <= 2 && (i & 7) === 0 && i + 8 <= to && (at >> 3) + 2 < wire.length) {
      const word = ((wire[at >> 3] << 16) | (wire[(at >> 3) + 1] << 8) | wire[(at >> 3) + 2]) >> (8 - (at & 7));
      data[i >> 3] = step === 1 ? word >> 8 : everyOtherBit(word >> 1);
      i += 8;
      at += 8 * step;
    } else {
      data[i >> 3] |= bitAt(wire, at) << (~i & 7);
      i++;
      at += step;
    }
  }
}

/** Bits 14, 12 and so on down to 0 of a word, as one byte. */
function everyOtherBit(word: number): number {
  const pairs = ((word & 0x4444) >> 1) | (word & 0x1111);
  const nibbles = ((pairs & 0x3030) >> 2) | (pairs & 0x0303);
  return ((nibbles & 0x0f00) >> 4) | (nibbles & 0x0f);
}
