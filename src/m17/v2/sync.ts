// Preambles, sync bursts and the end marker: sections 1.4.1, 1.4.5 and 2.4.
import type { Bytes, Samples } from '../../core/arrays.js';
import { uintBytes } from '../../core/bytes.js';
import { lazy } from '../../core/lazy.js';
import { bytesToSymbols } from '../symbols.js';

export const FRAME_BYTES = 48;
export const FRAME_SYMBOLS = 192;
export const SYNC_SYMBOLS = 8;
/** The bits of a frame after its sync burst. */
export const PAYLOAD_BITS = 368;

export const FRAME_KINDS = ['lsf', 'stream', 'packet', 'bert'] as const;
export type FrameKind = (typeof FRAME_KINDS)[number];

export const SYNC_BURSTS = { lsf: 0x55f7, stream: 0xff5d, packet: 0x75ff, bert: 0xdf55 } as const;
const PREAMBLES = { lsf: 0x77, bert: 0xdd } as const;
const END_PATTERN = 0x555d;

/** The eight symbols of each sync burst, and of the patterns that a link setup's preamble and the end marker repeat. */
export const patterns: () => Record<FrameKind | 'preamble' | 'end', Samples> = /* @__PURE__ */ lazy(() => {
  const of = (word: number): Samples => bytesToSymbols(uintBytes(word, 2));
  const { lsf, stream, packet, bert } = SYNC_BURSTS;
  return {
    lsf: of(lsf),
    stream: of(stream),
    packet: of(packet),
    bert: of(bert),
    preamble: of(PREAMBLES.lsf * 0x101),
    end: of(END_PATTERN),
  };
});

/** 40 ms of outer symbols, of which the last is opposite to the first of the sync burst. */
export function preamble(before: 'lsf' | 'bert'): Bytes {
  return new Uint8Array(FRAME_BYTES).fill(PREAMBLES[before]);
}

export function endMarker(): Bytes {
  return Uint8Array.from({ length: FRAME_BYTES }, (_, i) => (i % 2 ? END_PATTERN & 0xff : END_PATTERN >> 8));
}
