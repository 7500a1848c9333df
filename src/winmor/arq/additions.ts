// The rules that fill the holes in appendix C. They are tried before the printed ones. A comment is of the next rule.
import { identify, identifyAfterPeer } from './identify.js';
import { contradicts, isPastWindow } from './inbound.js';
import {
  beginCall,
  endBreak,
  endSession,
  needsShift,
  noteDoubt,
  noteRestart,
  repeatConnect,
  repeatData,
  repeatDisconnect,
  repeatIdle,
  repeatPsnRequest,
  reportWait,
  sendAckZero,
  sendBreak,
  sendLastPsn,
  shiftSpeed,
} from './moves.js';
import { mustWait } from './occupancy.js';
import { type Rule, rule } from './rule.js';
import type { Signal } from './signal.js';
import { ACTIVE, CONNECTED, givesWay, hasOutbound, type Link, type Phase, RECEIVING } from './state.js';
import { couldPassForAck, isAnswer, sentIdle } from './timers.js';

const SENDING: readonly Phase[] = ['iss', 'iss-mode-shift'];
const LISTENING: readonly Phase[] = ['disconnected', 'connect-pending'];

const isAborted = ({ session }: Link): boolean => session.ending === 'aborted';
const isBreaking = ({ session }: Link): boolean => session.breaking;
const isShifting = ({ session }: Link): boolean => session.shifting;
const isAckZero = (_: Link, { carriers }: Signal<'ack'>): boolean => !carriers.includes(true);

const isCrossedCall = (link: Link, { caller }: Signal<'connect'>): boolean =>
  caller === link.session.peer && (link.phase === 'waiting' || givesWay(link));

/** One connect request may be stale. A station that goes on calling has lost the session. */
const keepsCalling = ({ session }: Link): boolean =>
  session.calls >= 2 && (session.caller || session.outbound.next > 0 || session.inbound.blocks.size > 0);

const isOtherSession = ({ session }: Link, { blocks }: Signal<'data'>): boolean =>
  blocks.some((block) => contradicts(session.inbound, block));

const isTooFarAhead = ({ session }: Link, { blocks }: Signal<'data'>): boolean =>
  blocks.some((block) => isPastWindow(session.inbound, block));

/** The peer was offered the turn and gave it back. A caller's first idle proves nothing, as rule 3.1 always sends it. */
function isFinished(link: Link): boolean {
  const { ending, caller, heard } = link.session;
  return ending === 'closed' && !hasOutbound(link) && sentIdle(link) && isAnswer(link) && (caller || heard > 1);
}

/** The sender may have misheard an ACK. */
const doubtsSender = ({ session }: Link): boolean => session.inbound.doubtful;

/** The rules that we add. */
export function addedRules(): Rule[] {
  return [...connectRules(), ...turnRules(), ...repeatRules(), ...lastPsnRules(), ...disconnectRules()];
}

function connectRules(): Rule[] {
  // biome-ignore format: one rule a line reads as the table that it is
  return [
    rule({ id: 'online', from: ['offline'], on: ['online'], act: [], to: 'disconnected' }),
    // Section 6.3.1.
    rule({ id: 'offline', from: LISTENING, on: ['offline'], act: [], to: 'offline' }),
    // The peer is told nothing.
    rule({ id: 'offline-in-session', from: [...ACTIVE, 'disconnecting'], on: ['offline'], act: [endSession('aborted')], to: 'offline' }),
    rule({ id: 'wait', from: LISTENING, on: ['call'], when: mustWait, act: [beginCall, reportWait], to: 'waiting' }),
    rule({ id: 'still-busy', from: ['waiting'], on: ['still-busy'], act: [reportWait], to: 'waiting' }),
    rule({ id: 'wait-aborted', from: ['waiting'], on: ['timeout'], when: isAborted, act: [endSession()], to: 'disconnected' }),
    rule({ id: 'never-clear', from: ['waiting'], on: ['timeout'], act: [endSession('busy')], to: 'disconnected' }),
    rule({ id: 'call', from: [...LISTENING, 'waiting'], on: ['call'], act: [beginCall, repeatConnect], to: 'connecting' }),
    rule({ id: 'call-aborted', from: ['connecting'], on: ['timeout'], when: isAborted, act: [endSession(), identify], to: 'disconnected' }),
    // A faint frame may decode without being announced. Rule 4.1 follows.
    rule({ id: 'undetected-call', from: ['disconnected'], on: ['connect'], act: [], to: 'connect-pending', again: true }),
    // A waiting station answers, or else the one with the lower callsign.
    rule({ id: 'crossed-calls', from: ['waiting', 'connecting'], on: ['connect'], when: isCrossedCall, act: [], to: 'connect-pending', again: true }),
    // Two calls in a row mean that the peer has restarted its PSNs.
    rule({ id: 'peer-calls-again', from: CONNECTED, on: ['connect'], when: keepsCalling, act: [endSession('restarted')], to: 'connect-pending', again: true }),
    // Two stations always have the same session ID, so a known PSN with other contents is the only sign.
    rule({ id: 'other-session', from: RECEIVING, on: ['data'], when: isOtherSession, act: [noteRestart, repeatDisconnect], to: 'disconnecting' }),
  ];
}

function turnRules(): Rule[] {
  // biome-ignore format: one rule a line reads as the table that it is
  return [
    rule({ id: 'data-in-idle', from: ['idle'], on: ['data', 'psn-request'], act: [], to: 'irs', again: true }),
    // A block was lost or heard twice. The last PSN is sent until the sender asks for it.
    rule({ id: 'idle-in-doubt', from: ['irs'], on: ['idle'], when: doubtsSender, act: [sendLastPsn], to: 'irs' }),
    // Rule 1.2 or 1.3 follows.
    rule({ id: 'idle-in-irs', from: ['irs'], on: ['idle'], act: [endBreak], to: 'idle', again: true }),
    // Rule 7.2 would decline the turn. Rule 1.3 follows.
    rule({ id: 'turn-after-shift', from: ['irs-mode-shift'], on: ['idle'], when: hasOutbound, act: [endBreak], to: 'idle', again: true }),
    // After the command, a break takes the place of the ACK.
    rule({ id: 'send-break', from: RECEIVING, on: ['data'], when: isBreaking, act: [sendBreak], to: 'irs' }),
    // Unacknowledged data waits for the next turn.
    rule({ id: 'break', from: ['iss'], on: ['break'], act: [repeatIdle], to: 'idle' }),
    // The station that answered the call gives way.
    rule({ id: 'both-sending', from: SENDING, on: ['data', 'psn-request'], when: givesWay, act: [], to: 'irs', again: true }),
  ];
}

function repeatRules(): Rule[] {
  // biome-ignore format: one rule a line reads as the table that it is
  return [
    rule({ id: 'repeat-call', from: ['connecting'], on: ['silence'], act: [repeatConnect], to: 'connecting' }),
    // A station that has data or wants to close repeats even an idle that was not set to repeat.
    rule({ id: 'repeat-idle', from: ['idle'], on: ['silence'], act: [repeatIdle], to: 'idle' }),
    // As rule 8.2, so that a sender shifts down when nothing at all decodes.
    rule({ id: 'shift-unanswered', from: ['iss'], on: ['silence'], when: needsShift, act: [shiftSpeed, repeatPsnRequest], to: 'iss-mode-shift' }),
    // Each carrier has its other parity.
    rule({ id: 'repeat-data', from: ['iss'], on: ['silence'], act: [repeatData], to: 'iss' }),
    rule({ id: 'repeat-request', from: ['iss-mode-shift'], on: ['silence'], act: [repeatPsnRequest], to: 'iss-mode-shift' }),
  ];
}

function lastPsnRules(): Rule[] {
  // biome-ignore format: one rule a line reads as the table that it is
  return [
    // The request came again a data frame's length later: a sender that has moved on may take the answer for an ACK.
    rule({ id: 'late-request', from: ['irs-mode-shift'], on: ['psn-request'], when: couldPassForAck, act: [noteDoubt, sendLastPsn], to: 'irs' }),
    rule({ id: 'request-again', from: ['irs-mode-shift'], on: ['psn-request'], act: [sendLastPsn], to: 'irs-mode-shift' }),
    // A last PSN that the ACKs do not predict is believed when it comes twice.
    rule({ id: 'unexpected-psn', from: ['iss-mode-shift'], on: ['last-psn'], when: isShifting, act: [repeatPsnRequest], to: 'iss-mode-shift' }),
    // An unfinished exchange comes before any data.
    rule({ id: 'resume-shift', from: ['idle'], on: ['idle'], when: isShifting, act: [repeatPsnRequest], to: 'iss-mode-shift' }),
    rule({ id: 'past-window', from: ['irs'], on: ['data'], when: isTooFarAhead, act: [sendLastPsn], to: 'irs' }),
    // A last PSN that was not asked for is asked for, and the data goes on from there.
    rule({ id: 'psn-disputed', from: ['idle', 'iss'], on: ['last-psn'], act: [repeatPsnRequest], to: 'iss-mode-shift' }),
  ];
}

function disconnectRules(): Rule[] {
  // biome-ignore format: one rule a line reads as the table that it is
  return [
    // The peer has declined the turn.
    rule({ id: 'close', from: ['idle'], on: ['idle'], when: isFinished, act: [repeatDisconnect], to: 'disconnecting' }),
    // As rule 1.5, and for an abort too.
    rule({ id: 'inactivity', from: ['iss', ...RECEIVING], on: ['timeout'], act: [repeatDisconnect], to: 'disconnecting' }),
    // As rule 1.4.
    rule({ id: 'disconnect', from: [...SENDING, ...RECEIVING], on: ['disconnect'], act: [sendAckZero, endSession('peer'), identify], to: 'disconnected' }),
    rule({ id: 'disconnect-answered', from: ['disconnecting'], on: ['ack'], when: isAckZero, act: [endSession(), identifyAfterPeer], to: 'disconnected' }),
    rule({ id: 'both-disconnecting', from: ['disconnecting'], on: ['disconnect'], act: [sendAckZero, endSession(), identify], to: 'disconnected' }),
  ];
}
