// The rules of appendix C, in its order. It numbers those of ISS MODE SHIFT 7.1 to 7.4 a second time; here they are 9.
import { identify } from './identify.js';
import {
  acceptAnswer,
  acceptCall,
  acknowledgeData,
  dropHeldBlocks,
  endBreak,
  endSession,
  needsShift,
  repeatData,
  repeatDisconnect,
  repeatIdle,
  repeatPsnRequest,
  sendAckZero,
  sendIdle,
  sendLastPsn,
  shiftSpeed,
  takeTurn,
} from './moves.js';
import { type Rule, rule } from './rule.js';
import type { Signal } from './signal.js';
import { hasOutbound, type Link } from './state.js';
import { isAnswer } from './timers.js';

const DISCONNECT_REPEATS = 5;

const noOutbound = (link: Link): boolean => !hasOutbound(link);
const mayRepeat = (link: Link): boolean => (link.sent?.repeats ?? 0) < DISCONNECT_REPEATS;
const needsNoShift = (link: Link): boolean => hasOutbound(link) && !needsShift(link);

/** The same call again. After any data it would be a new session with the old one's ID and PSNs. */
function isSameCall({ session }: Link, { caller }: Signal<'connect'>): boolean {
  return caller === session.peer && !session.caller && session.outbound.next === 0 && session.inbound.blocks.size === 0;
}

/** The rules as printed. */
export function printedRules(): Rule[] {
  // biome-ignore format: one rule a line reads as the table that it is
  return [
    rule({ id: '1.1', from: ['idle'], on: ['connect'], when: isSameCall, act: [sendIdle], to: 'idle' }),
    rule({ id: '1.2', from: ['idle'], on: ['idle'], when: noOutbound, act: [sendIdle], to: 'idle' }),
    rule({ id: '1.3', from: ['idle'], on: ['idle'], when: hasOutbound, act: [takeTurn, repeatData], to: 'iss' }),
    rule({ id: '1.4', from: ['idle'], on: ['disconnect'], act: [sendAckZero, endSession('peer'), identify], to: 'disconnected' }),
    rule({ id: '1.5', from: ['idle'], on: ['timeout'], act: [repeatDisconnect], to: 'disconnecting' }),

    rule({ id: '2.1', from: ['disconnected'], on: ['connect-detected'], act: [], to: 'connect-pending' }),
    rule({ id: '2.2', from: ['disconnected'], on: ['disconnect'], act: [sendAckZero], to: 'disconnected' }),

    rule({ id: '3.1', from: ['connecting'], on: ['idle'], act: [acceptAnswer, repeatIdle], to: 'idle' }),
    rule({ id: '3.2', from: ['connecting'], on: ['timeout'], act: [endSession('no-answer'), identify], to: 'disconnected' }),

    rule({ id: '4.1', from: ['connect-pending'], on: ['connect'], act: [acceptCall, sendIdle], to: 'idle' }),
    rule({ id: '4.2', from: ['connect-pending'], on: ['unreadable', 'silence'], act: [], to: 'disconnected' }),

    rule({ id: '5.1', from: ['disconnecting'], on: ['silence'], when: mayRepeat, act: [repeatDisconnect], to: 'disconnecting' }),
    rule({ id: '5.2', from: ['disconnecting'], on: ['silence'], act: [endSession(), identify], to: 'disconnected' }),

    rule({ id: '6.1', from: ['irs'], on: ['data'], act: [acknowledgeData], to: 'irs' }),
    rule({ id: '6.2', from: ['irs'], on: ['foreign-data'], act: [], to: 'irs' }),
    rule({ id: '6.3', from: ['irs'], on: ['psn-request'], act: [dropHeldBlocks, sendLastPsn], to: 'irs-mode-shift' }),

    rule({ id: '7.1', from: ['irs-mode-shift'], on: ['data'], act: [acknowledgeData], to: 'irs' }),
    rule({ id: '7.2', from: ['irs-mode-shift'], on: ['idle'], act: [endBreak, sendIdle], to: 'idle' }),

    rule({ id: '8.1', from: ['iss'], on: ['ack'], when: needsNoShift, act: [repeatData], to: 'iss' }),
    rule({ id: '8.2', from: ['iss'], on: ['ack'], when: needsShift, act: [shiftSpeed, repeatPsnRequest], to: 'iss-mode-shift' }),
    rule({ id: '8.3', from: ['iss'], on: ['ack'], when: noOutbound, act: [repeatIdle], to: 'idle' }),

    rule({ id: '9.1', from: ['iss-mode-shift'], on: ['last-psn'], when: hasOutbound, act: [repeatData], to: 'iss' }),
    rule({ id: '9.2', from: ['iss-mode-shift'], on: ['last-psn'], when: noOutbound, act: [repeatIdle], to: 'idle' }),
    rule({ id: '9.3', from: ['iss-mode-shift'], on: ['idle', 'unreadable'], when: isAnswer, act: [repeatPsnRequest], to: 'iss-mode-shift' }),
    rule({ id: '9.4', from: ['iss-mode-shift'], on: ['timeout'], act: [repeatDisconnect], to: 'disconnecting' }),
  ];
}
