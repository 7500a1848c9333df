// One link on its own, with the test playing the other station.
import { createRandom } from '../../../src/core/random.js';
import { initialLink } from '../../../src/winmor/arq/state.js';
import { allRules, step } from '../../../src/winmor/arq/step.js';
import { durationOf } from '../../../src/winmor/arq/timers.js';
import { CONTROL_CODES, LAST_PSN_FLAG } from '../../../src/winmor/control.js';
import { CLIENT, SERVER } from './air.js';

// The table is built once. Built here, it counts as covered by every test, and not only by the first.
allRules();

const control = (code) => ({ kind: 'control', code });

export const CONNECT = { kind: 'connect', caller: CLIENT, target: SERVER };
export const IDLE = control(CONTROL_CODES.idle500);
export const BREAK = control(CONTROL_CODES.break);
export const DISCONNECT = control(CONTROL_CODES.disconnect);
export const REQUEST = control(CONTROL_CODES.requestLastPsn);
export const ack = (bits) => ({ kind: 'ack', bits });
/** The three carriers of a 500 Hz session, which are 1375, 1500 and 1625 Hz. */
export const ACK_ALL = ack(0x01c0);
export const lastPsn = (psn) => ack(LAST_PSN_FLAG | psn);
/** A data frame whose blocks each hold their own PSN. `undefined` is a carrier that was lost. */
export const data = (...psns) => ({
  kind: 'data',
  modulation: '4psk',
  blocks: psns.map((psn) => (psn === undefined ? undefined : { psn, data: Uint8Array.of(psn) })),
});
export const PAYLOAD = createRandom(1).bytes(4000);

/** Each method gives `{ rules, phase, sent, reports }` for the last event that it caused. */
export function probe({ roundTrip = 0.15, ...options }) {
  const link = {
    roundTrip,
    state: initialLink({ bandwidth: 500, ...options }),
    give(event) {
      const { state, actions, rules } = step(link.state, event);
      link.state = state;
      const sent = actions.find((action) => action.event === 'send')?.frame;
      return { rules, phase: state.phase, sent, reports: actions.filter((action) => action.event !== 'send') };
    },
    write: (length) => link.give({ event: 'write', data: PAYLOAD.subarray(0, length) }),
    /** Hears a frame that starts `link.roundTrip` after the link's own has ended. */
    hear(frame, detected = frame.kind !== 'connect' || link.state.phase !== 'disconnected') {
      const start = Math.max(link.state.now, link.state.sent?.end ?? 0) + link.roundTrip;
      link.give({ event: 'tick', now: start });
      if (detected) link.give({ event: 'detect', kind: frame.kind });
      link.state = { ...link.state, now: start + durationOf(frame) };
      return link.give({ event: 'frame', ...frame });
    },
    /** Lets time pass until a rule applies. `waited` counts from the end of the link's last frame. */
    wait(limit = 1000) {
      const from = link.state.sent?.end ?? link.state.now;
      for (;;) {
        const result = link.give({ event: 'tick', now: link.state.now + 0.05 });
        const waited = link.state.now - from;
        if (result.rules.length > 0 || waited > limit) return { ...result, waited };
      }
    },
    /** Lets time pass until the link is in another phase. */
    waitOut() {
      for (const { phase } = link.state; ; ) {
        const result = link.wait();
        if (result.phase !== phase || result.rules.length === 0) return result;
      }
    },
  };
  return link;
}

export const disconnected = (options) => probe({ callsign: SERVER, ...options });

export function connecting(options) {
  const link = probe({ callsign: CLIENT, ...options });
  link.give({ event: 'connect', target: SERVER });
  return link;
}

export const waiting = (options) => connecting({ waitForClear: true, ...options });

/** The answering station, or with `caller` the other, just after the opening idles. */
export function idle({ caller = false, ...options } = {}) {
  const link = caller ? connecting(options) : disconnected(options);
  if (!caller) link.hear(CONNECT);
  link.hear(IDLE);
  return link;
}

/** A station that has sent the first frame of `length` bytes: 24 on each of three carriers. */
export function iss(length, options) {
  const link = idle({ speed: '4psk', ...options });
  link.write(length);
  link.hear(IDLE);
  return link;
}

/** A station whose first frame was acknowledged, and which wants to go from 4PSK to 8PSK. */
export function issModeShift() {
  const link = iss(4000, { speed: 'auto' });
  link.hear(ACK_ALL);
  return link;
}

export function irs(first = data(1, 2, 3), options = {}) {
  const link = idle(options);
  link.hear(first);
  return link;
}

export function irsModeShift() {
  const link = irs();
  link.hear(REQUEST);
  return link;
}

export function disconnecting() {
  const link = idle({ caller: true });
  link.give({ event: 'close' });
  link.hear(IDLE);
  return link;
}

/** A sent data frame in brief, such as `4psk 1 2s 3`, where `s` marks strong parity. */
export const brief = ({ modulation, blocks }) =>
  [modulation, ...blocks.map(({ psn, parity }) => psn + (parity === 'strong' ? 's' : ''))].join(' ');
