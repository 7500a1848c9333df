// The frames of a broadcast (appendix D, FEC session rules).
import type { Fresh } from '../core/arrays.js';
import { copyBytes } from '../core/bytes.js';
import { checkBytes, checkInteger, checkObject } from '../core/check.js';
import { NO_SESSION } from './callsign.js';
import { encodeFrame } from './frame.js';
import { type ModeName, modeNamed, SAMPLE_RATE } from './modes.js';
import { type DataFrame, frameLength, type IdFrame } from './types.js';

/** Options of {@link broadcastFrames}. */
export interface BroadcastOptions {
  /** The sending station. */
  readonly caller: string;
  readonly grid?: string;
  /** Default `4PSK.500.100`. */
  readonly mode?: ModeName;
  /** How often each data frame is sent again: 0 (the default) to 5. */
  readonly repeats?: number;
}

export const DEFAULT_MODE: ModeName = '4PSK.500.100';
export const MAX_REPEATS = 5;
/** A station identifies itself every ten minutes. This much air time leaves room for pauses and long leaders. */
const ID_SECONDS = 300;

/** An ID frame, and then the data in frames that are even and odd by turns, each followed by its repeats. */
export function broadcastFrames(data: Uint8Array, options: BroadcastOptions): Fresh<IdFrame | DataFrame>[] {
  const { caller, grid, mode: name = DEFAULT_MODE, repeats = 0 } = checkObject('options', options);
  checkBytes('data', data);
  checkInteger('repeats', repeats, 0, MAX_REPEATS);
  const id: IdFrame = grid === undefined ? { kind: 'id', caller } : { kind: 'id', caller, grid };
  encodeFrame(id);
  const mode = modeNamed(name);
  const size = mode.blocks * mode.data;
  const perId = Math.floor((ID_SECONDS * SAMPLE_RATE) / frameLength(mode.type) / (1 + repeats));
  return Array.from({ length: Math.max(1, Math.ceil(data.length / size)) }, (_, i) => {
    const part = copyBytes(data, i * size, (i + 1) * size);
    const frame = { kind: 'data', session: NO_SESSION, mode: name, odd: i % 2 === 1, data: part } as const;
    return [...(i % perId === 0 ? [id] : []), ...new Array<typeof frame>(1 + repeats).fill(frame)];
  }).flat();
}
