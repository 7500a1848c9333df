// Two links joined at the level of frames, on simulated time. A channel function decides the fate of each frame.

import { initialLink } from '../../../src/winmor/arq/state.js';
import { allRules, stepBy } from '../../../src/winmor/arq/step.js';
import { CONTROL_CODES } from '../../../src/winmor/control.js';

export const CLIENT = 'N0CALL';
export const SERVER = 'AB1CD-15';

const TICK = 0.35;
const DECODING = 0.05;
const PILOT = 0.45;

/** A frame as the demodulator reports it when nothing is damaged. */
export const asHeard = (frame) => ({ event: 'frame', ...frame });

/** A frame's name, as section 7 prints it. */
export function nameOf(frame) {
  if (frame.kind === 'connect') return 'CONREQ';
  if (frame.kind === 'data') return 'DATA';
  if (frame.kind === 'ack') return frame.bits === 0 ? 'ACK(0)' : frame.bits & 0x8000 ? 'LAST PSN' : 'ACK';
  const names = { [CONTROL_CODES.disconnect]: 'DISCONNECT REQ', [CONTROL_CODES.break]: 'BREAK' };
  return frame.code === CONTROL_CODES.requestLastPsn ? 'REQUEST PSN' : (names[frame.code] ?? 'IDLE');
}

/**
 * `channel(transmission, from)` gives `{ heard, detected, copies }`: the event at the frame's end, if any; whether
 * its pilot is noticed; and the delays after which `heard` comes again. A station that is sending hears nothing but
 * copies. A copy never overtakes a later frame. Each frame takes `delay` seconds to arrive.
 */
export function createAir({ client = {}, server = {}, channel, delay = 0, rules = allRules() } = {}) {
  const stations = [
    { name: 'client', state: initialLink({ callsign: CLIENT, ...client }) },
    { name: 'server', state: initialLink({ callsign: SERVER, ...server }) },
  ].map((station) => ({ ...station, sent: [], sessions: [], ends: [], lastHeard: undefined }));
  const agenda = [];
  const log = [];
  const fired = new Set();
  let now = 0;

  function at(time, run) {
    const index = agenda.findIndex((entry) => entry.time > time);
    agenda.splice(index < 0 ? agenda.length : index, 0, { time, run });
  }

  function feed(station, event) {
    const before = station.state.phase;
    const { state, actions, rules: applied } = stepBy(rules, station.state, event);
    station.state = state;
    for (const id of applied) fired.add(id);
    for (const action of actions) {
      if (action.event === 'connected') station.sessions.push([]);
      if (action.event === 'data') station.sessions.at(-1).push(action.data);
      if (action.event === 'disconnected') station.ends.push({ ...action, time: now });
      if (action.event !== 'send') continue;
      log.push({ ...action, from: station.name, before, after: state.phase, name: nameOf(action.frame) });
      transmit(station, action);
    }
  }

  function tell(station, event) {
    feed(station, { event: 'tick', now });
    feed(station, event);
  }

  function transmit(from, transmission) {
    const { frame, sessionId } = transmission;
    const [start, end] = [transmission.start + delay, transmission.end + delay];
    const to = stations.find((station) => station !== from);
    from.sent.push(transmission);
    const fate = channel?.(transmission, from.name) ?? { heard: asHeard(frame), detected: true };
    const isClear = (until) => !to.sent.slice(-3).some((own) => own.start < until && own.end > start + 0.1);
    if (fate.detected) at(start + PILOT, () => isClear(now) && tell(to, { event: 'detect', kind: frame.kind }));
    if (!fate.heard) return;
    const heard = { sessionId, ...fate.heard };
    at(end + DECODING, () => {
      if (!isClear(end)) return;
      to.lastHeard = heard;
      tell(to, heard);
      for (const lag of fate.copies ?? []) at(now + lag, () => to.lastHeard === heard && tell(to, heard));
    });
  }

  const isOver = () => agenda.length === 0 && stations.every(({ state }) => state.phase === 'disconnected');

  return {
    client: stations[0],
    server: stations[1],
    log,
    fired,
    /** Gives a station an event at some time. */
    plan: (time, name, event) => at(time, () => tell(stations[name === 'client' ? 0 : 1], event)),
    /** Runs until both stations are disconnected and nothing is planned, and tells whether that came in time. */
    run(limit = 3600) {
      while (!isOver() && now < limit) {
        if (agenda[0]?.time <= now + TICK) {
          now = Math.max(now, agenda[0].time);
          agenda.shift().run();
          continue;
        }
        now += TICK;
        for (const station of stations) {
          if (!(station.sent.at(-1)?.end > now)) feed(station, { event: 'tick', now });
        }
      }
      return isOver();
    },
  };
}
