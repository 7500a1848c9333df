// What a station learns from an event before a rule is chosen. Appendix C tests its conditions "after ACK processed".
import { acknowledge, firstMissing, indexAfter, pendingBytes, rewind } from './outbound.js';
import { SESSION_FRAMES, type Signal, type SignalKind } from './signal.js';
import { observe } from './speed.js';
import { ACTIVE, acknowledgedBytes, hasOutbound, type Link, type Session, withSession } from './state.js';
import { roundTripNow } from './timers.js';

/** The frames that no timer sends. */
const ANSWERS: readonly SignalKind[] = ['ack', 'last-psn', 'break'];

/** The link with all that an event tells it, before it answers. */
export function learn(link: Link, signal: Signal): Link {
  const learned = withSession(link, {
    ...countFrame(link.session, signal),
    ...timeAnswer(link, signal),
    ...newsOfOutbound(link, signal),
  });
  return acknowledgedBytes(learned) > acknowledgedBytes(link)
    ? withSession(learned, { progressAt: link.now })
    : learned;
}

function countFrame(session: Session, signal: Signal): Partial<Session> {
  if (signal.kind === 'connect' && signal.caller === session.peer) return { heard: 0, calls: session.calls + 1 };
  return SESSION_FRAMES.includes(signal.kind) ? { heard: session.heard + 1, calls: 0 } : {};
}

/** Times only what must be an answer (Karn's algorithm): an idle after a repeat may be the peer's own repeat. */
function timeAnswer(link: Link, { kind }: Signal): Partial<Session> {
  const { phase, sent, session } = link;
  const answers = kind === 'idle' ? sent?.repeats === 0 : ANSWERS.includes(kind);
  const seconds = answers && ACTIVE.includes(phase) ? roundTripNow(link) : undefined;
  return seconds === undefined ? {} : { roundTrip: Math.max(seconds, session.roundTrip ?? 0) };
}

function newsOfOutbound(link: Link, signal: Signal): Partial<Session> {
  const { phase, session } = link;
  if (phase === 'iss' && signal.kind === 'silence') return { gearbox: observe(session.gearbox, undefined) };
  if (phase === 'iss' && signal.kind === 'ack') {
    const { outbound, share } = acknowledge(session.outbound, signal.carriers);
    return { outbound, gearbox: observe(session.gearbox, share) };
  }
  if (phase === 'iss-mode-shift' && signal.kind === 'last-psn') return newsOfShift(session, signal.psn);
  if ((phase === 'iss' || phase === 'idle') && signal.kind === 'last-psn') {
    return { unexpectedPsn: signal.psn, confirmed: indexAfter(session.outbound, signal.psn) === session.outbound.next };
  }
  // A receiver that may lack something neither takes the turn nor gives it back.
  const movesOn = signal.kind === 'idle' || signal.kind === 'data' || signal.kind === 'psn-request';
  return phase === 'idle' && movesOn && !hasOutbound(link) ? { confirmed: true } : {};
}

/** A wrong last PSN would lose or double bytes unseen, and has only an 8-bit CRC. A surprise must be heard twice. */
function newsOfShift({ outbound, unexpectedPsn }: Session, psn: number): Partial<Session> {
  const index = indexAfter(outbound, psn);
  if (index === undefined || (index !== firstMissing(outbound) && psn !== unexpectedPsn)) return { unexpectedPsn: psn };
  const rewound = rewind(outbound, index);
  return { outbound: rewound, shifting: false, unexpectedPsn: undefined, confirmed: pendingBytes(rewound) === 0 };
}
