import { checkObject, refuse } from '../../core/check.js';
import type { ModemFrame } from '../modem/frame.js';
import type { Bandwidth } from '../modes.js';
import type { EndReason, WaitCause } from './events.js';
import { emptyInbound, type Inbound } from './inbound.js';
import { initialOccupancy, type Occupancy } from './occupancy.js';
import { type LinkOptions, settingsOf } from './options.js';
import { type Outbound, outboundOf, pendingBytes } from './outbound.js';
import { type Gearbox, gearboxOf } from './speed.js';

/** The states of figure 6-1 and appendix C, and `waiting`, in which a call waits for a clear channel. */
export type Phase =
  | 'offline'
  | 'disconnected'
  | 'connect-pending'
  | 'waiting'
  | 'connecting'
  | 'idle'
  | 'iss'
  | 'iss-mode-shift'
  | 'irs'
  | 'irs-mode-shift'
  | 'disconnecting';

/** The phases between a call's answer and the request to disconnect. */
export const CONNECTED: readonly Phase[] = ['idle', 'iss', 'iss-mode-shift', 'irs', 'irs-mode-shift'];

/** The phases from the command to call until the request to disconnect, which a timeout or an abort can end. */
export const ACTIVE: readonly Phase[] = ['waiting', 'connecting', ...CONNECTED];

/** The phases of the IRS. */
export const RECEIVING: readonly Phase[] = ['irs', 'irs-mode-shift'];

/** The frame that a station sent last. */
export interface LastSent {
  readonly frame: ModemFrame;
  /** When it ends, or the Morse that follows it. */
  readonly end: number;
  /** Whether it goes out again if no answer comes. */
  readonly repeat: boolean;
  /** How many frames before it went unanswered, in a row. */
  readonly repeats: number;
}

/** All that a link knows of one session. */
export interface Session {
  /** The other station, or nothing before the first session. */
  readonly peer: string;
  readonly id: number;
  /** Whether this station made the call. */
  readonly caller: boolean;
  /** Why the call waits, as last reported. */
  readonly waitsFor?: WaitCause;
  readonly bandwidth: Bandwidth;
  /** The bytes written for it. */
  readonly written: number;
  /** The bytes that it has delivered. */
  readonly received: number;
  /** When it began, or data last got through. */
  readonly progressAt: number;
  /** The longest time yet from the end of this station's frame to the start of the answer. */
  readonly roundTrip?: number;
  /** The frames heard from the peer since its last connect request. */
  readonly heard: number;
  /** The connect requests heard from the peer since its last other frame. */
  readonly calls: number;
  readonly outbound: Outbound;
  readonly inbound: Inbound;
  readonly gearbox: Gearbox;
  /** No data may be sent before a last-PSN exchange has ended. */
  readonly shifting: boolean;
  /** A last PSN that the ACKs did not lead this station to expect. */
  readonly unexpectedPsn?: number;
  /** The peer has had the chance to dispute every ACK. */
  readonly confirmed: boolean;
  readonly breaking: boolean;
  /** Why it is to end. `closed` waits for the data. */
  readonly ending?: EndReason;
}

/** The state of a link, as `initialLink` and `step` give it. It is plain data, and holds more than it shows here. */
export interface LinkState {
  readonly phase: Phase;
  /** The time of the latest tick. */
  readonly now: number;
}

/** All of a {@link LinkState}. */
export interface Link extends LinkState {
  readonly settings: Required<LinkOptions>;
  /** The session in progress. Between two, it has the last one's peer and ID (rule 2.2) and the next one's queue. */
  readonly session: Session;
  readonly sent?: LastSent;
  /** A frame is on the air, at the latest until this time. */
  readonly busyUntil: number;
  readonly occupancy: Occupancy;
}

/** A disconnected link at time 0, which answers calls to its callsign. */
export function initialLink(options: LinkOptions): LinkState {
  const settings = settingsOf(options);
  const session = blankSession(settings);
  const link: Link = { phase: 'disconnected', now: 0, settings, session, busyUntil: 0, occupancy: initialOccupancy() };
  return link;
}

/** Requires a state that came from `initialLink` or `step`, and shows all of it. */
export function linkOf(state: LinkState): Link {
  if (!('session' in checkObject('state', state))) refuse('state', 'from initialLink or step', state);
  return state as Link;
}

/** A session in which nothing has happened. */
export function blankSession({ bandwidth, speed }: Required<LinkOptions>): Session {
  return {
    peer: '',
    id: 0,
    caller: false,
    bandwidth,
    written: 0,
    received: 0,
    progressAt: 0,
    heard: 0,
    calls: 0,
    outbound: outboundOf([]),
    inbound: emptyInbound(),
    gearbox: gearboxOf(bandwidth, speed),
    shifting: false,
    confirmed: true,
    breaking: false,
  };
}

/** The link with some fields of its session changed. */
export function withSession(link: Link, changes: Partial<Session>): Link {
  return { ...link, session: { ...link.session, ...changes } };
}

/** How many of the bytes written for this session, from the first on, the other station has acknowledged. */
export function acknowledgedBytes(state: LinkState): number {
  const { session } = linkOf(state);
  return session.written - pendingBytes(session.outbound);
}

/** The longest time in this session from the end of a frame to the start of its answer, once one has been timed. */
export function roundTripSeconds(state: LinkState): number | undefined {
  return linkOf(state).session.roundTrip;
}

/** Appendix C's "outbound pending". */
export function hasOutbound({ session }: Link): boolean {
  return session.shifting || pendingBytes(session.outbound) > 0;
}

/** Whether this station gives way when both send: the one that answered or, if both call, the lower callsign. */
export function givesWay({ phase, session, settings }: Link): boolean {
  return phase === 'connecting' ? settings.callsign < session.peer : !session.caller;
}
