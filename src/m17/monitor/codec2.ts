// Files of Codec 2 frames. `c2enc` writes a header, and `c2dec` expects one, only if the name ends in `.c2`.
import type { Bytes } from '../../core/arrays.js';
import { checkChoice } from '../../core/check.js';
import { fail, ok, type Result } from '../../core/result.js';
import type { Codec2Mode } from '../events.js';

export const HEADER_BYTES = 7;
/** Codec 2 takes and gives sound at this rate. */
export const SPEECH_RATE = 8000;

const MAGIC = [0xc0, 0xde, 0xc2];
const MODE_AT = 5;
const MODE_NUMBERS: Readonly<Record<Codec2Mode, number>> = {
  3200: 0,
  2400: 1,
  1600: 2,
  1400: 3,
  1300: 4,
  1200: 5,
  '700C': 8,
};

const modes = (): Codec2Mode[] => Object.keys(MODE_NUMBERS) as Codec2Mode[];

/** The 7 bytes that a .c2 file has before its frames: magic, version 1.0, mode and no flags. */
export function encodeCodec2Header(mode: Codec2Mode): Bytes {
  return Uint8Array.of(...MAGIC, 1, 0, MODE_NUMBERS[checkChoice('mode', mode, modes())], 0);
}

/** The mode in a file's header, or undefined if it has none. */
export function modeInHeader(head: Uint8Array): Result<Codec2Mode | undefined> {
  if (head.length < HEADER_BYTES || MAGIC.some((byte, i) => head[i] !== byte)) return ok(undefined);
  const mode = modes().find((each) => MODE_NUMBERS[each] === head[MODE_AT]);
  return mode ? ok(mode) : fail('unsupported', `Codec 2 mode number ${head[MODE_AT]}, which M17 does not carry`);
}

/** The samples of sound in one Codec 2 frame. */
export function samplesInFrame(mode: Codec2Mode): number {
  return mode === '3200' || mode === '2400' ? 160 : 320;
}
