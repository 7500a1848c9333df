// What the two revisions' halves of `m17 encode` share.
import { InvalidArgumentError } from 'commander';
import type { Stage } from '../../core/stage.js';
import { counted } from '../../core/text.js';
import { isWav } from '../../formats/wav-header.js';
import { HEADER_BYTES, modeInHeader } from '../../m17/monitor/codec2.js';
import { refuseCompressed, SIGNATURE_BYTES } from '../../m17/monitor/compressed.js';
import { decimal } from '../io/arguments.js';
import { inputError, usageError } from '../io/exit.js';
import { nameOf, peek } from '../io/input.js';
import { warn } from '../io/terminal.js';
import { encodeSound } from './codec2.js';
import type { SharedOptions } from './options.js';

export const CONTENTS = ['voice', 'data', 'packet'] as const;
export const MODES = ['3200', '2400', '2400-resilient', '1600', '1400', '1300', '1200', '700C'] as const;
export type Mode = (typeof MODES)[number];

interface Position {
  readonly latitude: number;
  readonly longitude: number;
  readonly altitude?: number;
}

export interface EncodeOptions extends SharedOptions {
  readonly output: string;
  readonly source?: string;
  readonly destination?: string;
  readonly as?: (typeof CONTENTS)[number];
  readonly mode?: Mode;
  readonly type?: number;
  readonly sms?: string;
  readonly bert?: number;
  readonly data?: string;
  readonly can?: number;
  readonly text?: string;
  readonly position?: Position;
  readonly originator?: string;
  readonly reflector?: string;
  readonly scramblerBits?: 8 | 16 | 24;
  readonly nonce?: Uint8Array;
  readonly privateKey?: string;
  readonly keyIndex?: number;
  readonly hmacKeyIndex?: number;
}

/** The bytes for the air, as they are made. */
export type Transmission = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export function position(text: string): Position {
  const [latitude, longitude, altitude, ...extra] = text.split(',');
  if (longitude === undefined || extra.length > 0) {
    throw new InvalidArgumentError('It must be a latitude, a longitude and perhaps an altitude, as in 52.2,21.0,110.');
  }
  return {
    latitude: decimal(-90, 90)(latitude),
    longitude: decimal(-180, 180)(longitude),
    altitude: altitude === undefined ? undefined : decimal(-500, 32267.5)(altitude),
  };
}

export function addressesOf({ source, destination = '@ALL' }: EncodeOptions): { source: string; destination: string } {
  if (source === undefined) throw usageError('--source is needed: the callsign of the station that sends');
  return { source, destination };
}

export function requireFile(path: string | undefined): string {
  if (path === undefined) throw usageError('name the file to send, or - for standard input');
  return path;
}

/** Opens a file of Codec 2 frames or of sound, and settles the mode. A frame on the air holds `seconds` of speech. */
export async function openSpeech(
  path: string,
  { asked, usual, seconds }: { asked?: Mode; usual: Mode; seconds: number },
): Promise<{ mode: Mode; frames: AsyncIterable<Uint8Array> }> {
  // Live speech cannot wait for all that it takes to know an MP3 file with no tag.
  const { head, chunks } = await peek(path, path === '-' ? 12 : SIGNATURE_BYTES);
  if (isWav(head)) {
    const mode = asked ?? usual;
    return { mode, frames: encodeSound(nameOf(path), chunks, mode === '2400-resilient' ? '2400' : mode, seconds) };
  }
  refuseCompressed(nameOf(path), head);
  const header = modeInHeader(head);
  if (!header.ok) throw inputError(`${nameOf(path)} is in ${header.error.message}`);
  const mode = header.value;
  if (!mode) return { mode: asked ?? usual, frames: chunks };
  if (asked && !asked.startsWith(mode))
    throw usageError(`--mode is ${asked}, but the header of ${nameOf(path)} says ${mode}`);
  async function* frames(): AsyncGenerator<Uint8Array> {
    let skip = HEADER_BYTES;
    for await (const chunk of chunks) {
      yield chunk.subarray(skip);
      skip = 0;
    }
  }
  return { mode: asked ?? mode, frames: frames() };
}

/** The sizes that an input comes in: whole `unit`s, of which `frame` bytes fill one frame. */
interface Sizes {
  readonly unit: number;
  readonly frame: number;
}

/** Sends an input as a stream. */
export async function* sendStream(
  sender: Stage<Uint8Array, Uint8Array>,
  path: string,
  chunks: AsyncIterable<Uint8Array>,
  { unit, frame }: Sizes,
): AsyncGenerator<Uint8Array> {
  let length = 0;
  for await (const chunk of chunks) {
    length += chunk.length;
    yield sender.push(chunk);
  }
  if (length === 0) throw inputError(`${nameOf(path)} is empty, so there is nothing to send`);
  if (length % unit !== 0) {
    throw inputError(
      `${nameOf(path)} does not hold whole Codec 2 frames of ${unit} bytes: check --mode, or use --as data`,
    );
  }
  if (length % frame !== 0) warn(`the last frame is filled with ${counted(frame - (length % frame), 'zero byte')}`);
  yield sender.flush();
}
