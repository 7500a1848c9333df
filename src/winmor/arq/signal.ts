// The events of appendix C, told apart from ticks and from the demodulator's news.
import { bandwidthOfIdle, CONTROL_CODES, carriersOfAck, lastPsnOfAck } from '../control.js';
import type { Bandwidth } from '../modes.js';
import type { HeardData, HeardFrame } from './events.js';
import { mustWait } from './occupancy.js';
import { modeOf } from './speed.js';
import type { Link } from './state.js';
import { isChannelFree, isOverdue, isRepeatDue } from './timers.js';

/** What each event of the rules carries. */
interface Details {
  /** The commands that change the phase. */
  call: { readonly target: string };
  offline: unknown;
  online: unknown;
  /** The pilot of a connect request. */
  'connect-detected': unknown;
  /** A connect request to this station. */
  connect: { readonly caller: string };
  idle: { readonly bandwidth: Bandwidth };
  break: unknown;
  disconnect: unknown;
  'psn-request': unknown;
  'last-psn': { readonly psn: number };
  ack: { readonly carriers: readonly boolean[] };
  data: { readonly blocks: HeardData['blocks'] };
  /** A data frame whose ID bits are a poor match. */
  'foreign-data': unknown;
  /** A frame that failed its sumcheck, is for another station, or makes no sense. */
  unreadable: unknown;
  /** A call waits for another reason than before. */
  'still-busy': unknown;
  /** No answer has come. */
  silence: unknown;
  timeout: unknown;
}

/** The name of an event of the rules. */
export type SignalKind = keyof Details;

/** An event of the rules. */
export type Signal<Kind extends SignalKind = SignalKind> = { [K in Kind]: { readonly kind: K } & Details[K] }[Kind];

/** The frames that show the peer to be in this session. */
export const SESSION_FRAMES: readonly SignalKind[] = ['idle', 'break', 'psn-request', 'last-psn', 'ack', 'data'];

/** What a tick means, if anything. */
export function signalOfTick(link: Link): Signal | undefined {
  if (link.phase === 'waiting') return signalOfWait(link);
  if (isOverdue(link) && isChannelFree(link)) return { kind: 'timeout' };
  const silent = link.phase === 'connect-pending' ? link.now >= link.busyUntil : isRepeatDue(link);
  return silent ? { kind: 'silence' } : undefined;
}

function signalOfWait(link: Link): Signal | undefined {
  const { ending, peer, waitsFor } = link.session;
  if (!mustWait(link) && ending !== 'aborted') return { kind: 'call', target: peer };
  if (isOverdue(link)) return { kind: 'timeout' };
  return link.occupancy.cause === waitsFor ? undefined : { kind: 'still-busy' };
}

/** What a frame means to this station. */
export function signalOfFrame({ settings, session }: Link, frame: HeardFrame): Signal {
  if (frame.kind === 'connect') {
    return frame.target === settings.callsign ? { kind: 'connect', caller: frame.caller } : { kind: 'unreadable' };
  }
  const ours = session.peer !== '' && (frame.sessionId ?? session.id) === session.id && frame.verified !== false;
  if (frame.kind === 'data') {
    return ours && frame.matchesSession !== false ? { kind: 'data', blocks: frame.blocks } : { kind: 'foreign-data' };
  }
  if (!ours) return { kind: 'unreadable' };
  return frame.kind === 'control'
    ? signalOfCode(frame.code)
    : signalOfAck(frame.bits, modeOf(session.gearbox).carriers);
}

function signalOfCode(code: number): Signal {
  const bandwidth = bandwidthOfIdle(code);
  if (bandwidth) return { kind: 'idle', bandwidth };
  if (code === CONTROL_CODES.requestLastPsn) return { kind: 'psn-request' };
  if (code === CONTROL_CODES.break) return { kind: 'break' };
  return { kind: code === CONTROL_CODES.disconnect ? 'disconnect' : 'unreadable' };
}

function signalOfAck(bits: number, count: number): Signal {
  const psn = lastPsnOfAck(bits);
  if (psn !== undefined) return { kind: 'last-psn', psn };
  const carriers = carriersOfAck(bits, count);
  return carriers ? { kind: 'ack', carriers } : { kind: 'unreadable' };
}
