// Frames to data. Each frame goes to `broadcasts` or to its `session`, which work out who sent it; that sender's
// `sequence` then drops repeats and finds holes.
import { concatBytes } from '../../core/bytes.js';
import { checkList, checkObject } from '../../core/check.js';
import { renewing, type Stage } from '../../core/stage.js';
import { NO_SESSION, sessionIdOf } from '../callsign.js';
import type { ModemEvent } from '../modem/receiver/events.js';
import { Broadcasts } from './broadcasts.js';
import type { Hole, Parties, Transfer, TransferEvent } from './events.js';
import type { Heard, Log } from './sequence.js';
import { Session } from './session.js';

/** Whether two session IDs are one wrong symbol apart. */
const areNeighbours = (a: number, b: number): boolean => [3, 0xc, 0x30, 0xc0].some((mask) => ((a ^ b) & ~mask) === 0);

/**
 * Takes a demodulator's events, and gives the data of each broadcast and of each direction of each session, in order
 * and without repeats, with the holes that it can tell.
 */
export function createReassembler(): Stage<ModemEvent, TransferEvent[]> {
  return renewing(() => {
    const log: Log = { events: [], transfers: 0 };
    const broadcasts = new Broadcasts(log);
    const sessions = new Map<number, Session>();
    let latest: number | undefined;

    function close(id: number, ended: boolean): void {
      sessions.get(id)?.close(ended);
      sessions.delete(id);
    }

    function take(event: ModemEvent): void {
      if (event.event === 'frame' && event.kind === 'id')
        broadcasts.identify(event.caller, event.seconds + event.duration);
      if (event.event === 'frame' && event.kind === 'connect') {
        latest = sessionIdOf(event.caller, event.target);
        close(latest, false);
        sessions.set(latest, new Session(log, latest, event));
      }
      if (!('session' in event) || event.session === undefined) return;
      const isMisheard = event.sessionInDoubt && latest !== undefined && areNeighbours(event.session, latest);
      const id = isMisheard && !sessions.has(event.session) ? (latest as number) : event.session;
      latest = id;
      if (id === NO_SESSION) {
        if (event.kind === 'data') broadcasts.take(event as Heard);
      } else {
        // The same two stations have connected again, and the request was missed.
        if (event.kind === 'connect-ack' && sessions.get(id)?.hasData) close(id, false);
        const session = sessions.get(id) ?? new Session(log, id);
        sessions.set(id, session);
        session.take(event);
        if (event.kind === 'disc' || event.kind === 'end') close(id, true);
      }
    }

    return {
      push(event) {
        take(checkObject('event', event));
        return log.events.splice(0);
      },
      flush() {
        broadcasts.close();
        for (const session of sessions.values()) session.close(false);
        return log.events;
      },
    };
  });
}

/** The transfers in all the events of a recording, in the order in which they begin. */
export function reassemble(events: readonly ModemEvent[]): Transfer[] {
  const reassembler = createReassembler();
  const found = [...checkList('events', events).flatMap((event) => reassembler.push(event)), ...reassembler.flush()];
  const transfers: (Parties & { seconds: number; parts: Uint8Array[]; holes: Hole[]; ended: boolean })[] = [];
  for (const { transfer, ...fields } of found) {
    if (fields.event === 'open') transfers[transfer] = { ...withoutName(fields), parts: [], holes: [], ended: false };
    else if (fields.event === 'data') transfers[transfer].parts.push(fields.data);
    else if (fields.event === 'hole') transfers[transfer].holes.push(withoutName(fields));
    else transfers[transfer].ended = fields.ended;
  }
  return transfers.map(({ parts, ...transfer }) => ({ ...transfer, data: concatBytes(parts) }));
}

function withoutName<Event extends { event: string }>({ event: _, ...fields }: Event): Omit<Event, 'event'> {
  return fields;
}
