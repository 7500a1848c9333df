// What goes into `step` and what comes out of it.
import type { Bytes, Fresh } from '../../core/arrays.js';
import type { Block } from '../block.js';
import type { Frame } from '../frame.js';
import type { ModemFrame } from '../modem/frame.js';
import type { Bandwidth, Modulation } from '../modes.js';
import type { Speed } from './speed.js';

/** What the program that uses the link may ask of it. */
export type LinkCommand =
  /** Calls another station, with `waitForClear` once the channel is clear. The link must be disconnected. */
  | { readonly event: 'connect'; readonly target: string }
  /** Queues bytes for this session or, if there is none, the next. */
  | { readonly event: 'write'; readonly data: Uint8Array }
  /** Disconnects once neither station has anything left to send. */
  | { readonly event: 'close' }
  /** Disconnects as soon as the channel is free. */
  | { readonly event: 'abort' }
  /** Makes the other station pause its data and offer the turn. It has no effect unless that station is sending. */
  | { readonly event: 'break' }
  /** Changes the option `speed`. In a session, the shift follows the next answer that leaves data to send. */
  | { readonly event: 'speed'; readonly speed: Speed }
  /** Drops any session without a word, and neither sends nor receives until `online` (section 6.3.1). */
  | { readonly event: 'offline' }
  | { readonly event: 'online' };

/** A block from the demodulator. */
export interface HeardBlock extends Block {
  /** Whether memory ARQ needed earlier frames to decode it. */
  readonly combined?: boolean;
}

/** A data frame from the demodulator. */
export interface HeardData {
  readonly kind: 'data';
  readonly modulation: Modulation;
  /** For each carrier, lowest first, its block, or `undefined` if that was lost. */
  readonly blocks: readonly (HeardBlock | undefined)[];
  /** Whether the ID bits are a good match for the session. Default true. */
  readonly matchesSession?: boolean;
}

/** A frame that has just ended. */
export type HeardFrame = (Frame | HeardData) & {
  readonly event: 'frame';
  /** The session that it belongs to. Default: the link's. */
  readonly sessionId?: number;
  /** False if its CRC could not be checked. Default true. */
  readonly verified?: boolean;
};

/** A command, the passing of time, or news from the demodulator, whose events can be passed on as they are. */
export type LinkEvent =
  | LinkCommand
  /** The time in seconds, which starts at 0 and never goes back. Every other event happens at the latest tick. */
  | { readonly event: 'tick'; readonly now: number }
  /** A frame has begun. */
  | { readonly event: 'detect'; readonly kind: ModemFrame['kind'] }
  | HeardFrame
  /** A frame has ended, and could not be read. */
  | { readonly event: 'error' }
  /** Something other than noise is on the channel. It matters only with `waitForClear`. */
  | { readonly event: 'busy' };

/**
 * Why a session ended.
 *
 * - `closed`: this station closed it, with nothing left to send on either side.
 * - `aborted`: this station was told to abort, or to go offline.
 * - `peer`: the other station asked to disconnect.
 * - `no-answer`: nobody answered the call.
 * - `busy`: the channel did not clear in time, so no call was made.
 * - `timeout`: no data got through for too long.
 * - `restarted`: the other station has lost this session and begun another.
 */
export type EndReason = 'closed' | 'aborted' | 'peer' | 'no-answer' | 'busy' | 'timeout' | 'restarted';

/** Why a call waits: the station has not listened long enough yet, or has heard a WINMOR frame or another signal. */
export type WaitCause = 'listening' | 'winmor' | 'signal';

/** How a session, or an attempt at one, ended. Bytes that were not acknowledged are not kept for the next. */
export interface SessionEnd {
  readonly reason: EndReason;
  /** Whether every byte written is known to have arrived. */
  readonly complete: boolean;
  /** The bytes written for this session. */
  readonly written: number;
  /** How many of those, from the first on, the other station acknowledged. */
  readonly acknowledged: number;
  /** The bytes delivered from the other station. */
  readonly received: number;
}

/** What the link tells the program that uses it. */
export type LinkReport =
  /** A call waits for a clear channel. This comes again if the cause changes. */
  | { readonly event: 'waiting'; readonly cause: WaitCause }
  | { readonly event: 'connected'; readonly peer: string; readonly bandwidth: Bandwidth }
  /** The next bytes from the other station, in order and exactly once. */
  | { readonly event: 'data'; readonly data: Bytes }
  | ({ readonly event: 'disconnected' } & SessionEnd);

/** A frame to put on the air. */
export interface Transmission {
  readonly event: 'send';
  readonly frame: Fresh<ModemFrame>;
  readonly sessionId: number;
  readonly bandwidth: Bandwidth;
  /** Whether it is sent again because no answer came. */
  readonly repeat: boolean;
  /** When it starts, in seconds, which leaves the radios time to switch. */
  readonly start: number;
  /** When it ends. The link takes no notice of a frame that began before then. */
  readonly end: number;
}

/** A callsign to put on the air in Morse (rule 1.4). It comes only with the option `morseId`. */
export interface Identification {
  readonly event: 'identify';
  readonly text: string;
  /** In words a minute. */
  readonly wpm: number;
  /** When it starts, in seconds. */
  readonly start: number;
  /** When it ends. The link neither sends nor takes notice of a frame before then. */
  readonly end: number;
}

/** What `step` asks its caller to do: send something, or pass on a report. */
export type LinkAction = Transmission | Identification | LinkReport;
