// The events of the WINMOR and ARDOP demodulators as frames to show, listed by session.
import * as ardop from '../../../ardop/index.js';
import type { FrameDetail, Stage } from '../../../dsp/index.js';
import { decode } from '../../../vectors/index.js';
import * as winmor from '../../../winmor/index.js';
import { amount, hexNumber, listed } from '../../text.js';
import type { Saved, Tone } from '../display.js';
import type { HeardFrame, Listener, Protocol, Transmission } from './listener.js';

const CENTRE_HZ = 1500;

interface ModemEvent {
  readonly event: string;
  readonly start: number;
  readonly end: number;
  readonly offsetHz: number;
  readonly detail?: FrameDetail;
  readonly caller?: string;
  readonly target?: string;
}

/** What differs between the two. */
interface Modem<Event> {
  readonly protocol: Protocol;
  createDemodulator(options: { sampleRate: number; detail: boolean }): Stage<Float32Array, Event[]>;
  describeEvent(event: Event): string[];
  toneOf(event: Event): Tone;
  /** The name of its session, if it or the next event tells. */
  sessionOf(event: Event, next?: Event): string | undefined;
  savesOf(events: readonly Event[]): Transmission['saves'];
}

const WINMOR: Modem<winmor.ModemEvent> = {
  ...winmor,
  protocol: 'WINMOR',
  toneOf(event) {
    if (event.event !== 'frame') return 'bad';
    if (event.kind === 'data' && !event.blocks.every(Boolean)) return 'bad';
    if (event.kind !== 'data' && !event.verified) return 'quiet';
    const heard = event.detail?.wires.map(({ codec, wire, options }) => decode(codec, wire, options));
    return heard?.every((each) => each.ok && each.corrected === 0) ? 'good' : 'repaired';
  },
  sessionOf: (event) =>
    event.event === 'frame' && event.sessionId !== undefined ? `session ${hexNumber(event.sessionId, 4)}` : undefined,
  savesOf: (events): Transmission['saves'] =>
    events.some(({ kind }) => kind === 'data') ? { 'Save data': () => winmorData(events) } : {},
};

const ARDOP: Modem<ardop.ModemEvent> = {
  ...ardop,
  protocol: 'ARDOP',
  toneOf(event) {
    if (event.event === 'error') return 'bad';
    if (!event.verified) return 'quiet';
    return event.corrected > 0 || event.combined ? 'repaired' : 'good';
  },
  sessionOf(event, next) {
    // An ID frame closes a session, but opens a broadcast.
    const opens = event.kind === 'id' && next && ardopSession(next) === ardop.NO_SESSION;
    const session = ardopSession(opens ? next : event);
    if (session === undefined) return undefined;
    return session === ardop.NO_SESSION ? 'broadcast' : `session ${hexNumber(session, 2)}`;
  },
  savesOf: (events) =>
    Object.fromEntries(
      ardop.reassemble(events).map((transfer, i, all) => {
        const warnings = transfer.holes.map((hole) => ardop.describeHole(transfer, hole));
        if (!transfer.ended) warnings.push('no end was heard, so the data may go on');
        const [number, ending] = all.length > 1 ? [` ${i + 1}`, `-${i + 1}.bin`] : ['', '.bin'];
        return [`Save data${number}`, () => ({ name: ending, blob: new Blob([transfer.data]), warnings })];
      }),
    ),
};

function ardopSession(event: ardop.ModemEvent): number | undefined {
  if (event.event === 'frame' && event.kind === 'connect') return ardop.sessionIdOf(event.caller, event.target);
  return 'session' in event && !event.sessionInDoubt ? event.session : undefined;
}

function winmorData(events: readonly winmor.ModemEvent[]): Saved {
  const reassembler = winmor.createReassembler();
  const found = [...events.flatMap((event) => reassembler.push(event)), ...reassembler.flush()];
  for (const each of found) if (each.event === 'error') throw each.error;
  return {
    name: '.bin',
    blob: new Blob(found.flatMap((each) => (each.event === 'data' ? each.data : []))),
    warnings: found.flatMap((each) => (each.event === 'warning' ? each.message : [])),
  };
}

export function hfListeners(sampleRate: number): Listener<Float32Array>[] {
  return [listenerOf(WINMOR, sampleRate), listenerOf(ARDOP, sampleRate)];
}

function listenerOf<Event extends ModemEvent>(modem: Modem<Event>, sampleRate: number): Listener<Float32Array> {
  const demodulator = modem.createDemodulator({ sampleRate, detail: true });
  const frames: HeardFrame[] = [];
  const events: Event[] = [];

  function take(event: Event): void {
    if (event.event === 'detect') return;
    const { widthHz = 200, carriers = [], wires = [] } = event.detail ?? {};
    const middle = CENTRE_HZ + event.offsetHz;
    events.push(event);
    frames.push({
      time: event.start / sampleRate,
      duration: (event.end - event.start) / sampleRate,
      band: [middle - widthHz / 2, middle + widthHz / 2],
      tone: modem.toneOf(event),
      lines: modem.describeEvent(event),
      plots: carriers,
      wires,
    });
  }

  function finish(): Transmission[] {
    demodulator.flush().forEach(take);
    // A frame that names no session is listed with the one before it, or at the start with the first that does.
    const names = events.map((event, i) => modem.sessionOf(event, events[i + 1]));
    const sessions = new Map<string, number[]>();
    let name = names.find(Boolean) ?? 'no session';
    for (const index of events.keys()) {
      name = names[index] ?? name;
      if (!sessions.get(name)?.push(index)) sessions.set(name, [index]);
    }
    return Array.from(sessions, ([title, places]) => {
      const [own, heard] = [places.map((i) => events[i]), places.map((i) => frames[i])];
      const { caller, target } = own.find((each) => each.caller) ?? {};
      const lost = heard.filter(({ tone }) => tone === 'bad').length;
      return {
        title: caller ? `${caller}${target ? ` to ${target}` : ''}` : title,
        contents: listed([amount(heard.length, 'frame'), lost > 0 && `${lost} damaged`, caller && title]),
        tone: lost === 0 ? 'good' : lost < heard.length ? 'repaired' : 'bad',
        log: [],
        frames: heard,
        saves: modem.savesOf(own),
      };
    });
  }

  return { protocol: modem.protocol, frames, push: (samples) => demodulator.push(samples).forEach(take), finish };
}
