// The actions that the rules name.
import type { Fresh } from '../../core/arrays.js';
import { sessionIdOf } from '../callsign.js';
import { ackBitsOf, CONTROL_CODES, idleCode, LAST_PSN_FLAG } from '../control.js';
import type { ControlFrame } from '../frame.js';
import type { ModemFrame } from '../modem/frame.js';
import type { Bandwidth } from '../modes.js';
import type { EndReason, LinkAction } from './events.js';
import { dropHeld, lastPsn, receive } from './inbound.js';
import { nextBlocks, pendingBytes, restartParity } from './outbound.js';
import type { Signal, SignalKind } from './signal.js';
import { bestRung, gearboxOf, modeOf, shiftTo } from './speed.js';
import { acknowledgedBytes, blankSession, type Link, type Session, withSession } from './state.js';
import { airTime } from './timers.js';

/** A link after an action, and what its caller must do for it. */
export interface Outcome {
  readonly state: Link;
  readonly actions: readonly LinkAction[];
}

/** One action of a rule. */
export type Move<Kind extends SignalKind = SignalKind> = (link: Link, signal: Signal<Kind>) => Outcome;

const REPEAT = true;
const ONCE = false;

function change(link: Link, changes: Partial<Session>, ...actions: LinkAction[]): Outcome {
  return { state: withSession(link, changes), actions };
}

function send(link: Link, signal: Signal, frame: Fresh<ModemFrame>, repeat: boolean): Outcome {
  const { start, end } = airTime(link, frame);
  const repeats = signal.kind === 'silence' ? (link.sent?.repeats ?? 0) + 1 : 0;
  const { id: sessionId, bandwidth } = link.session;
  const again = signal.kind === 'silence' && frame.kind === link.sent?.frame.kind;
  return {
    state: { ...link, sent: { frame, end, repeat, repeats } },
    actions: [{ event: 'send', frame, sessionId, bandwidth, repeat: again, start, end }],
  };
}

function control(code: number): ControlFrame {
  return { kind: 'control', code };
}

/** Sends the bandwidth's idle, with no repeat. */
export const sendIdle: Move = (link, signal) => send(link, signal, control(idleCode(link.session.bandwidth)), ONCE);

/** Sends the bandwidth's idle, with repeat. */
export const repeatIdle: Move = (link, signal) => send(link, signal, control(idleCode(link.session.bandwidth)), REPEAT);

/** Sends a connect request, with repeat. */
export const repeatConnect: Move = (link, signal) =>
  send(link, signal, { kind: 'connect', caller: link.settings.callsign, target: link.session.peer }, REPEAT);

/** Sends a disconnect request, with repeat. */
export const repeatDisconnect: Move = (link, signal) => {
  const timedOut = signal.kind === 'timeout' && link.session.ending !== 'aborted';
  const ending = timedOut ? withSession(link, { ending: 'timeout' }) : link;
  return send(ending, signal, control(CONTROL_CODES.disconnect), REPEAT);
};

/** Sends ACK(0), which answers a disconnect request. */
export const sendAckZero: Move = (link, signal) => send(link, signal, { kind: 'ack', bits: 0 }, ONCE);

/** Sends a break. The data frame that follows if it is lost draws another. */
export const sendBreak: Move = (link, signal) => send(link, signal, control(CONTROL_CODES.break), ONCE);

/** Sends the last PSN. */
export const sendLastPsn: Move = (link, signal) =>
  send(link, signal, { kind: 'ack', bits: LAST_PSN_FLAG | lastPsn(link.session.inbound) }, ONCE);

/** Asks for the last PSN, with repeat. */
export const repeatPsnRequest: Move = (link, signal) =>
  send(withSession(link, { shifting: true }), signal, control(CONTROL_CODES.requestLastPsn), REPEAT);

/** Appendix C's "speed shift required". */
export function needsShift({ settings, session: { gearbox, outbound } }: Link): boolean {
  const pending = pendingBytes(outbound);
  return pending > 0 && (gearbox.speed !== settings.speed || bestRung(gearbox, pending) !== gearbox.current);
}

/** Sends a data frame, with repeat. A carrier whose block is unacknowledged sends its other parity. */
export const repeatData: Move = (link, signal) => {
  const mode = modeOf(link.session.gearbox);
  const { outbound, blocks } = nextBlocks(link.session.outbound, mode);
  const frame = { kind: 'data', modulation: mode.modulation, blocks } as const;
  return send(withSession(link, { outbound, confirmed: false }), signal, frame, REPEAT);
};

/** Chooses the speed that holds from the end of the last-PSN exchange. */
export const shiftSpeed: Move = (link) => {
  const { bandwidth, gearbox, outbound } = link.session;
  const { speed } = link.settings;
  if (gearbox.speed !== speed) return change(link, { gearbox: gearboxOf(bandwidth, speed) });
  return change(link, { gearbox: shiftTo(gearbox, bestRung(gearbox, pendingBytes(outbound))) });
};

/** Begins a turn as the sender. */
export const takeTurn: Move = (link) => change(link, { outbound: restartParity(link.session.outbound) });

/** Takes in a data frame, and acknowledges each carrier that was correct. */
export const acknowledgeData: Move<'data'> = (link, signal) => {
  const { inbound, acknowledged, data } = receive(link.session.inbound, signal.blocks);
  const ack = send(withSession(link, { inbound }), signal, { kind: 'ack', bits: ackBitsOf(acknowledged) }, ONCE);
  if (data.length === 0) return ack;
  const progress = { received: link.session.received + data.length, progressAt: link.now };
  return change(ack.state, progress, { event: 'data', data }, ...ack.actions);
};

/** Forgets the blocks that wait out of order. */
export const dropHeldBlocks: Move = (link) => change(link, { inbound: dropHeld(link.session.inbound) });

/** Notes that the sender may take a block for delivered that was never heard. */
export const noteDoubt: Move = (link) => change(link, { inbound: { ...link.session.inbound, doubtful: true } });

/** Ends a turn as the receiver, which is all that a break asks for. */
export const endBreak: Move = (link) => change(link, { breaking: false });

/** Begins a call. */
export const beginCall: Move<'call'> = (link, { target }) =>
  change(link, { peer: target, id: sessionIdOf(link.settings.callsign, target), caller: true, progressAt: link.now });

/** Says why the call waits. */
export const reportWait: Move = (link) =>
  change(link, { waitsFor: link.occupancy.cause }, { event: 'waiting', cause: link.occupancy.cause });

/** Opens the session that this station called for, at the bandwidth of the answer. */
export const acceptAnswer: Move<'idle'> = (link, { bandwidth }) => open(link, bandwidth);

/** Opens the session that another station calls for, at this station's bandwidth. */
export const acceptCall: Move<'connect'> = (link, { caller }) => {
  const answered = { peer: caller, id: sessionIdOf(caller, link.settings.callsign), caller: false, heard: 0, calls: 0 };
  return open(withSession(link, answered), link.settings.bandwidth);
};

function open(link: Link, bandwidth: Bandwidth): Outcome {
  const opened = { bandwidth, gearbox: gearboxOf(bandwidth, link.settings.speed), progressAt: link.now };
  return change(link, opened, { event: 'connected', peer: link.session.peer, bandwidth });
}

/** Ends the session and reports how. Without a reason, it is the one for which this station asked to disconnect. */
export function endSession(reason?: EndReason): Move {
  return (link) => {
    const { peer, id, bandwidth, written, received, confirmed, ending = 'closed' } = link.session;
    const acknowledged = acknowledgedBytes(link);
    const complete = confirmed && acknowledged === written;
    const report = { reason: reason ?? ending, complete, written, acknowledged, received };
    const session = { ...blankSession(link.settings), peer, id, bandwidth };
    return { state: { ...link, session }, actions: [{ event: 'disconnected', ...report }] };
  };
}

/** Notes that the session is to end because the peer is in another. */
export const noteRestart: Move = (link) => change(link, { ending: 'restarted' });
