// Finds the tracks that are the two sides of one call.
import type { Leg } from './legs.js';
import type { StreamPlan, TrackPlan } from './plan.js';

/** A track of one channel, with where and when it ran. */
export interface Side {
  readonly track: TrackPlan;
  readonly ssrc: string;
  readonly legs: readonly Leg[];
  readonly start: number;
  readonly end: number;
}

/**
 * Pairs tracks that run at the same time in opposite directions: between the same ports, or else between the same hosts
 * if there is no other to choose. The one that began first comes first, by at most `maxLead` seconds.
 */
export function findCalls(plans: readonly StreamPlan[], maxLead: number): [Side, Side][] {
  const byHosts = new Map<string, Set<Side>>();
  const hostsOf = ({ source, destination }: Leg, back = false): string =>
    (back ? [destination, source] : [source, destination]).map(({ address }) => address).join(' ');
  const sides = plans.flatMap(sidesOf).sort((a, b) => a.start - b.start);
  for (const side of sides) {
    for (const leg of side.legs) byHosts.set(hostsOf(leg), (byHosts.get(hostsOf(leg)) ?? new Set()).add(side));
  }
  const paired = new Set<Side>();
  const opposite = (side: Side): Side[] =>
    [...new Set(side.legs.flatMap((leg) => [...(byHosts.get(hostsOf(leg, true)) ?? [])]))].filter(
      (other) =>
        other.legs !== side.legs &&
        !paired.has(other) &&
        Math.max(side.start, other.start) <= Math.min(side.end, other.end) &&
        Math.abs(side.start - other.start) <= maxLead,
    );
  const calls: [Side, Side][] = [];
  for (const byPorts of [true, false]) {
    for (const side of sides) {
      const others = paired.has(side) ? [] : opposite(side);
      const other = byPorts
        ? others.find(({ legs }) => legs.some((leg) => side.legs.some((own) => own.answers(leg))))
        : others.find((each) => others.length === 1 && opposite(each).length === 1 && !isRelayOf(each, side));
      if (!other) continue;
      paired.add(side).add(other);
      calls.push(side.start <= other.start ? [side, other] : [other, side]);
    }
  }
  return calls;
}

/** On one host, every stream goes back the way that any other came. */
function isRelayOf(a: Side, b: Side): boolean {
  return [a, b].some(({ legs }) => legs.every(({ source, destination }) => source.address === destination.address));
}

function sidesOf({ tracks, ssrc, legs: byLeg }: StreamPlan): Side[] {
  const legs = [...byLeg.keys()];
  const last = legs.reduce((latest, leg) => Math.max(latest, leg.last.time), -Infinity);
  return tracks.flatMap((track, i) => {
    const start = track.parts[0].time;
    const next = tracks[i + 1]?.parts[0].time;
    const end = next !== undefined && next >= track.parts[track.parts.length - 1].time ? next - 1e-3 : last;
    return track.reading.channels === 1 ? { track, ssrc, legs, start, end } : [];
  });
}
