// The specification gives no timer values. These follow from its frame lengths, and from the round trip that it says
// to measure (appendix A, note 6). Times are in seconds.
import { bandwidthOfIdle } from '../control.js';
import type { ModemFrame } from '../modem/frame.js';
import { frameSamples, PSK_SYMBOL, SAMPLE_RATE } from '../modes.js';
import type { HeardData } from './events.js';
import { ACTIVE, givesWay, hasOutbound, type Link } from './state.js';

/** The worksheet's "Rx + Tx + O": the round trip that the timers allow for as they stand. What exceeds it is lag. */
const USUAL_ROUND_TRIP = 0.3;
/** The most lag, which is 1.5 s each way. It is assumed until the round trip has been measured. */
const MAX_LAG = 3;
/** Time to hear two data frames and the gap between them, as the idle station of scenario 7.2 keeps quiet that long. */
const LONG_WAIT = 15;
/** The station that gives way waits this much longer, so that the two do not repeat in step. */
const STAGGER = 0.7;
/** After this many unanswered frames a station waits longer: the lag may have grown, or the other be sending too. */
const LISTEN_EVERY = 4;
/** While it calls, time to hear two connect requests is enough for that. */
const CALL_WAIT = 11;
/** The stagger of an idle, which must not pass for the answer to the other station's. */
const IDLE_STAGGER = 4;
/** A frame can be read with this much of its leader lost under the station's own. */
const OVERLAP = 0.25;

/** The length of a frame, not counting a leader extension. */
export function durationOf(frame: ModemFrame | HeardData): number {
  return frameSamples(frame.kind === 'data' ? frame.modulation : frame.kind) / SAMPLE_RATE;
}

/** The longest that a frame of some kind can last. */
export function longestOf(kind: ModemFrame['kind']): number {
  return frameSamples(kind === 'data' ? '4fsk-long' : kind) / SAMPLE_RATE;
}

/** When a frame that is decided on now is on the air. */
export function airTime({ now, sent, settings }: Link, frame: ModemFrame): { start: number; end: number } {
  const start = Math.max(now, sent?.end ?? 0) + settings.turnaround;
  return { start, end: start + (settings.leaderExtension * PSK_SYMBOL) / SAMPLE_RATE + durationOf(frame) };
}

/**
 * Whether a frame that ends now began after the station's own. An ACK has no sequence number, so only this tells
 * the answer to the last frame from a second copy of the answer before it.
 */
export function beganInTime(link: Link, frame: ModemFrame | HeardData): boolean {
  return quietFor(link) >= durationOf(frame) - OVERLAP;
}

/** From the end of the station's frame to the start of a short one that ends now, if that can be its answer. */
export function roundTripNow(link: Link): number | undefined {
  return quietFor(link) <= answerWait(link, MAX_LAG) ? Math.max(0, quietFor(link) - longestOf('ack')) : undefined;
}

/** Whether a short frame that ends now answers the station's own, and is not a repeat after the long wait. */
export function isAnswer(link: Link): boolean {
  return quietFor(link) <= answerWait(link) + OVERLAP;
}

/** Whether an answer sent now could end after a data frame that this station has missed, and so pass for its ACK. */
export function couldPassForAck(link: Link): boolean {
  return quietFor(link) >= frameSamples('4fsk') / SAMPLE_RATE - OVERLAP;
}

/** Whether the station's last frame was an idle. */
export function sentIdle({ sent }: Link): boolean {
  return sent?.frame.kind === 'control' && bandwidthOfIdle(sent.frame.code) !== undefined;
}

/** Whether the time for an answer has passed, and nobody is sending. */
export function isChannelFree(link: Link): boolean {
  return link.now >= link.busyUntil && quietFor(link) >= answerWait(link);
}

/** Whether the last frame should go out again. An idle without repeat does too, if the station has a reason to poll. */
export function isRepeatDue(link: Link): boolean {
  const { sent, session } = link;
  if (!sent || !isChannelFree(link)) return false;
  const polls = hasOutbound(link) || session.ending !== undefined;
  return (sent.repeat || polls) && quietFor(link) >= repeatWait(link, sent.repeats);
}

function repeatWait(link: Link, repeats: number): number {
  const { phase } = link;
  const yields = givesWay(link);
  const longWait = LONG_WAIT + lagOf(link);
  if (phase === 'idle') return longWait + (yields ? IDLE_STAGGER + lagOf(link) : 0);
  const listens = phase !== 'disconnecting' && (repeats + 1) % LISTEN_EVERY === 0;
  if (!listens) return answerWait(link) + (yields ? STAGGER : 0);
  if (!yields) return answerWait(link, MAX_LAG);
  return phase === 'connecting' ? CALL_WAIT : longWait;
}

/** Whether a wait, a call or a session has run out of time. An abort cuts that time to nothing. */
export function isOverdue({ phase, now, session, settings }: Link): boolean {
  if (!ACTIVE.includes(phase)) return false;
  const { busyTimeout, callTimeout, timeout } = settings;
  const allowed = phase === 'waiting' ? busyTimeout : phase === 'connecting' ? callTimeout : timeout;
  return session.ending === 'aborted' || now >= session.progressAt + allowed;
}

function quietFor({ now, sent }: Link): number {
  return now - (sent?.end ?? -Infinity);
}

function answerWait(link: Link, lag = lagOf(link)): number {
  return link.settings.answerDelay + lag + longestOf('ack');
}

function lagOf({ session: { roundTrip = Infinity } }: Link): number {
  return Math.min(MAX_LAG, Math.max(0, roundTrip - USUAL_ROUND_TRIP));
}
