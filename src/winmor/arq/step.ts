import { checkBytes, checkChoice, checkNumber, checkObject, refuse } from '../../core/check.js';
import { CodecError } from '../../core/errors.js';
import { lazy } from '../../core/lazy.js';
import { canonicalCallsign } from '../callsign.js';
import type { Frame } from '../frame.js';
import type { ModemFrame } from '../modem/frame.js';
import { addedRules } from './additions.js';
import { printedRules } from './appendix-c.js';
import type { EndReason, HeardData, LinkAction, LinkEvent } from './events.js';
import { learn } from './learn.js';
import { watch } from './occupancy.js';
import { pendingBytes } from './outbound.js';
import { append } from './queue.js';
import { apply, type Rule } from './rule.js';
import { SESSION_FRAMES, type Signal, signalOfFrame, signalOfTick } from './signal.js';
import { SPEEDS } from './speed.js';
import { ACTIVE, CONNECTED, hasOutbound, type Link, type LinkState, linkOf, RECEIVING, withSession } from './state.js';
import { beganInTime, isOverdue, longestOf } from './timers.js';

/** The result of one event. */
export interface Transition {
  readonly state: LinkState;
  readonly actions: readonly LinkAction[];
  /** The rules that applied, for logs and tests: numbers from appendix C, and the names of our additions. */
  readonly rules: readonly string[];
}

/** The most bytes that may wait to be sent, which the fastest mode needs 23 hours for. */
export const MAX_PENDING = 16 * 1024 * 1024;

/** Stands for a frame that could not be read. */
const SHORTEST_FRAME: Frame = { kind: 'ack', bits: 0 };

/** Every rule, in the order in which they are tried. */
export const allRules: () => readonly Rule[] = /* @__PURE__ */ lazy(() => [...addedRules(), ...printedRules()]);

/**
 * The link's next state and what it does, after one event (section 6.3 and appendix C). It changes neither argument.
 * A command that cannot be obeyed throws `CodecError`; nothing from the air does.
 */
export function step(state: LinkState, event: LinkEvent): Transition {
  return stepBy(allRules(), state, event);
}

/** {@link step} with any table of rules. */
export function stepBy(rules: readonly Rule[], state: LinkState, event: LinkEvent): Transition {
  const { link, signal } = interpret(linkOf(state), checkObject('event', event));
  if (!signal) return { state: link, actions: [], rules: [] };
  const learned = learn(link, signal);
  // Two stations that answer each other at once never leave the channel free for a tick to find them overdue.
  const overdue = CONNECTED.includes(link.phase) && SESSION_FRAMES.includes(signal.kind) && isOverdue(learned);
  return apply(rules, learned, overdue ? { kind: 'timeout' } : signal);
}

/** The link with what an event changes at once, and the event for the rules, if it is one. */
interface Interpreted {
  readonly link: Link;
  readonly signal?: Signal;
}

function interpret(link: Link, event: LinkEvent): Interpreted {
  switch (event.event) {
    case 'tick':
      return tick(watch({ ...link, now: checkNumber('now', event.now, link.now, Number.MAX_SAFE_INTEGER) }));
    case 'detect':
      return detect(link, event.kind);
    case 'frame':
      return hear(link, event, signalOfFrame(link, event));
    case 'error':
      return hear(link, SHORTEST_FRAME, { kind: 'unreadable' });
    case 'busy':
      return { link: watch(link, 'signal') };
    case 'connect':
      return { link, signal: { kind: 'call', target: checkTarget(link, event.target) } };
    case 'write':
      return { link: write(link, checkBytes('data', event.data)) };
    case 'close':
      return { link: askToEnd(link, link.session.ending ?? 'closed') };
    case 'abort':
      return { link: askToEnd(link, 'aborted') };
    case 'break':
      return { link: RECEIVING.includes(link.phase) ? withSession(link, { breaking: true }) : link };
    case 'speed':
      return { link: { ...link, settings: { ...link.settings, speed: checkChoice('speed', event.speed, SPEEDS) } } };
    case 'offline':
    case 'online':
      return { link, signal: { kind: event.event } };
    default:
      return refuse('event', 'the name of a link event', (event as { event: unknown }).event);
  }
}

function tick(link: Link): Interpreted {
  return { link, signal: signalOfTick(link) };
}

function detect(link: Link, kind: ModemFrame['kind']): Interpreted {
  const busy = { ...watch(link, 'winmor'), busyUntil: link.now + longestOf(kind) };
  return kind === 'connect' ? { link: busy, signal: { kind: 'connect-detected' } } : { link: busy };
}

function hear(link: Link, frame: Frame | HeardData, signal: Signal): Interpreted {
  const free = { ...watch(link, 'winmor'), busyUntil: link.now };
  return beganInTime(link, frame) ? { link: free, signal } : { link: free };
}

function askToEnd(link: Link, ending: EndReason): Link {
  return ACTIVE.includes(link.phase) ? withSession(link, { ending }) : link;
}

function checkTarget({ phase, settings }: Link, target: string): string {
  if (phase !== 'disconnected' && phase !== 'connect-pending') {
    throw new CodecError('bad-value', `the link must be disconnected to make a call, but is ${phase}`);
  }
  const callsign = canonicalCallsign('target', target);
  return callsign === settings.callsign ? refuse('target', 'another station', target) : callsign;
}

function write(link: Link, data: Uint8Array): Link {
  const { outbound, written, progressAt } = link.session;
  const pending = pendingBytes(outbound) + data.length;
  if (pending > MAX_PENDING) {
    throw new CodecError('over-limit', `at most ${MAX_PENDING} bytes may wait to be sent, but ${pending} would`);
  }
  if (data.length === 0) return link;
  return withSession(link, {
    outbound: { ...outbound, queue: append(outbound.queue, data) },
    written: written + data.length,
    // New data on an idle link gets the whole timeout.
    progressAt: link.phase === 'idle' && !hasOutbound(link) ? link.now : progressAt,
  });
}
