// Files of Codec 2 frames. `c2enc` writes a header, and `c2dec` expects one, only if the name ends in `.c2`.
import { equalBytes } from '../../core/bytes.js';
import { isWav } from '../../formats/wav-header.js';
import type { Codec2Mode } from '../../m17/events.js';
import { inputError } from '../io/exit.js';
import { nameOf, peek } from '../io/input.js';

const MAGIC = Uint8Array.of(0xc0, 0xde, 0xc2);
const HEADER_BYTES = 7;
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

export interface SpeechInput {
  /** The mode in the header, if there is one. */
  readonly mode?: Codec2Mode;
  readonly frames: AsyncIterable<Uint8Array>;
}

export async function readSpeech(path: string): Promise<SpeechInput> {
  const { head, chunks } = await peek(path, 12);
  if (isWav(head)) throw inputError(`${nameOf(path)} is a WAV file: turn it into Codec 2 frames first, with c2enc`);
  if (head.length < HEADER_BYTES || !equalBytes(head.subarray(0, MAGIC.length), MAGIC)) return { frames: chunks };
  const mode = (Object.keys(MODE_NUMBERS) as Codec2Mode[]).find((each) => MODE_NUMBERS[each] === head[MODE_AT]);
  if (!mode) throw inputError(`${nameOf(path)} is in Codec 2 mode number ${head[MODE_AT]}, which M17 does not carry`);
  async function* frames(): AsyncGenerator<Uint8Array> {
    let skip = HEADER_BYTES;
    for await (const chunk of chunks) {
      yield chunk.subarray(skip);
      skip = 0;
    }
  }
  return { mode, frames: frames() };
}

/** What a file of this name starts with: magic, version 1.0, mode and no flags, or else nothing. */
export function speechHeader(path: string, mode: Codec2Mode): Uint8Array {
  return path.endsWith('.c2') ? Uint8Array.of(...MAGIC, 1, 0, MODE_NUMBERS[mode], 0) : new Uint8Array();
}
