// The frames as values, and the table of their type codes (section 7.2 and appendix B).
import { blockBytes } from './block.js';
import { TEXT_BYTES } from './callsign.js';
import {
  type Bandwidth,
  CONTROL_SIGNAL,
  HEADER_SYMBOLS,
  LEADER_SYMBOL,
  LEADER_SYMBOLS,
  type Mode,
  type ModeName,
  modeOfType,
  PSK_SYMBOL,
  SAMPLE_RATE,
  type Signal,
  symbolsOf,
  TRAILER_SYMBOLS,
} from './modes.js';

/** Data, in a session or, with session 0xff, in a broadcast. */
export interface DataFrame {
  readonly kind: 'data';
  readonly session: number;
  readonly mode: ModeName;
  /** Changes from one frame to the next, and stays the same in a repeat. */
  readonly odd: boolean;
  /** Up to the mode's `blocks` × `data` bytes. */
  readonly data: Uint8Array;
}

/** The answer to a data frame. */
export interface AckFrame {
  readonly kind: 'ack' | 'nak';
  readonly session: number;
  /** How well that frame was heard: an even number from 38 to 100. */
  readonly quality: number;
}

/** A frame whose type says all. */
export interface ControlFrame {
  readonly kind: 'break' | 'idle' | 'disc' | 'end' | 'reject-busy' | 'reject-bandwidth';
  readonly session: number;
}

/** A station's identification. */
export interface IdFrame {
  readonly kind: 'id';
  readonly caller: string;
  readonly grid?: string;
}

/** A connect request. */
export interface ConnectFrame {
  readonly kind: 'connect';
  readonly caller: string;
  readonly target: string;
  readonly bandwidth: Bandwidth;
  /** Whether the session must have this bandwidth. Otherwise it is the most that the caller allows. */
  readonly forced: boolean;
}

/** The answer to a connect request, and the caller's answer to that. */
export interface ConnectAckFrame {
  readonly kind: 'connect-ack';
  readonly session: number;
  readonly bandwidth: Bandwidth;
  /** How much of the other station's leader was heard: 0 to 2550, in steps of 10. */
  readonly leaderMs: number;
}

/** A request for a signal report. */
export interface PingFrame {
  readonly kind: 'ping';
  readonly caller: string;
  readonly target: string;
}

/** A report of how a ping was heard. */
export interface PingAckFrame {
  readonly kind: 'ping-ack';
  /** −10 to 21. */
  readonly peerSnrDb: number;
  /** 30 to 100, in steps of 10. */
  readonly quality: number;
}

/** Any frame. */
export type Frame =
  DataFrame | AckFrame | ControlFrame | IdFrame | ConnectFrame | ConnectAckFrame | PingFrame | PingAckFrame;

/** What follows the header: nothing, a byte three times, two texts with parity, or data blocks. */
export type Body = 'none' | 'thrice' | 'texts' | 'blocks';

/** For each kind but data: its first type code, how many it has, its body, and whether it names a session. */
export const KINDS: Readonly<
  Record<Exclude<Frame['kind'], 'data'>, readonly [first: number, codes: number, body: Body, hasSession: boolean]>
> = {
  nak: [0x00, 32, 'none', true],
  break: [0x23, 1, 'none', true],
  idle: [0x24, 1, 'none', true],
  disc: [0x29, 1, 'none', true],
  end: [0x2c, 1, 'none', true],
  'reject-busy': [0x2d, 1, 'none', true],
  'reject-bandwidth': [0x2e, 1, 'none', true],
  id: [0x30, 1, 'texts', false],
  connect: [0x31, 8, 'texts', false],
  'connect-ack': [0x39, 4, 'thrice', true],
  'ping-ack': [0x3d, 1, 'thrice', false],
  ping: [0x3e, 1, 'texts', false],
  ack: [0xe0, 32, 'none', true],
};

/** The Reed-Solomon bytes after two texts. Appendix B says 2, and appendix C, rightly, 4. */
export const TEXTS_PARITY = 4;

/** What a type code says of its frame. */
export interface Layout {
  readonly type: number;
  readonly kind: Frame['kind'];
  readonly body: Body;
  /** The length of the body. */
  readonly bytes: number;
  /** Without a session of its own, a frame is sent with 0xff. */
  readonly hasSession: boolean;
  readonly signal: Signal;
  /** Of a data frame. */
  readonly mode?: Mode;
}

/** The layout of one of the 121 type codes. */
export function layoutOf(type: number): Layout | undefined {
  const mode = modeOfType(type);
  if (mode) {
    const bytes = mode.blocks * blockBytes(mode);
    return { type, kind: 'data', body: 'blocks', bytes, hasSession: true, signal: mode, mode };
  }
  for (const [kind, [first, codes, body, hasSession]] of Object.entries(KINDS)) {
    if (type < first || type >= first + codes) continue;
    const bytes = body === 'texts' ? 2 * TEXT_BYTES + TEXTS_PARITY : body === 'thrice' ? 3 : 0;
    return { type, kind: kind as Frame['kind'], body, bytes, hasSession, signal: CONTROL_SIGNAL };
  }
  return undefined;
}

/** The layouts of all 121. */
export function allLayouts(): Layout[] {
  return Array.from({ length: 256 }, (_, type) => layoutOf(type) ?? []).flat();
}

/** The samples in a frame of one of those types. */
export function frameLength(type: number, leaderSymbols: number = LEADER_SYMBOLS.usual): number {
  const { signal, bytes } = layoutOf(type) as Layout;
  const body = (symbolsOf(signal, bytes) * SAMPLE_RATE) / signal.baud;
  return (leaderSymbols + HEADER_SYMBOLS) * LEADER_SYMBOL + body + TRAILER_SYMBOLS * PSK_SYMBOL;
}
