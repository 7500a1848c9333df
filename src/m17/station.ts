// "Address Encoding", Callsign Formats: a hyphen makes another station of the same operator, and a slash does not.
import { encodeAddress, readAddress } from './address.js';

/** An amateur callsign ends in a digit and then letters. A prefix such as DL or KH6 has none, and VP2E has only one. */
const CALLSIGN = /^[A-Z\d]+\d([A-Z]+)$/;

/** Whether two addresses name one station: AB1CD and AB1CD/M do, AB1CD and AB1CD-1 do not. */
export function isSameStation(a: string, b: string): boolean {
  return split(a).station === split(b).station;
}

/** Whether two addresses belong to one operator, as AB1CD, AB1CD-1 and AB1CD/M all do. */
export function isSameOperator(a: string, b: string): boolean {
  return split(a).operator === split(b).operator;
}

function split(address: string): { operator: string; station: string } {
  const text = readAddress(encodeAddress(address), 0);
  if (!/^[A-Z\d]/.test(text)) return { operator: text, station: text };
  const parts = text.split('/').map((part) => part.split('-')[0]);
  const letters = parts.map((part) => CALLSIGN.exec(part)?.[1].length ?? 0);
  const most = Math.max(...letters);
  // Where two parts could each be the callsign, both must match.
  const operator =
    most > 0
      ? parts
          .filter((_, i) => letters[i] === most)
          .sort()
          .join('/')
      : parts[0];
  return { operator, station: operator + (text.match(/-[^/]*/g) ?? []).join('') };
}
