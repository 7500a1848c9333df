// Listen before talk, which the specification leaves to the operator. Times are in seconds.
import type { WaitCause } from './events.js';
import type { Link, Phase } from './state.js';

/** When the channel counts as clear if nothing more is heard, and why not before. */
export interface Occupancy {
  readonly cause: WaitCause;
  readonly clearAt: number;
}

/**
 * The quiet that must follow. A station that hears only one end of a session hears nothing for a data frame and a
 * round trip, which make up to 9.4 s. A session that has lost an idle is silent until it is repeated, as a rule within 19 s.
 */
const QUIET: Readonly<Record<WaitCause, number>> = { listening: 10, signal: 10, winmor: 20 };

/** The phases in which what is heard comes from others. */
const WATCHING: readonly Phase[] = ['disconnected', 'connect-pending', 'waiting'];

/** What a station knows when it has just been switched on. */
export function initialOccupancy(): Occupancy {
  return { cause: 'listening', clearAt: QUIET.listening };
}

/** The link after it has heard something or, with a tick, nothing. Its own session does not count as listening. */
export function watch(link: Link, heard?: WaitCause): Link {
  const cause = WATCHING.includes(link.phase) ? heard : 'listening';
  if (!cause) return link;
  const clearAt = link.now + QUIET[cause];
  return cause === 'listening' || clearAt > link.occupancy.clearAt ? { ...link, occupancy: { cause, clearAt } } : link;
}

/** Whether a call must not go out yet. */
export function mustWait({ settings, now, occupancy }: Link): boolean {
  return settings.waitForClear && now < occupancy.clearAt;
}
