// What the one field of a control frame and of an ACK means (sections 6.2.1 and 6.2.2, rule 6.3 of appendix C).
import { BANDWIDTHS, type Bandwidth } from './modes.js';

/** The codes of a control frame. The text gives none for the request of the last PSN, so that one is our choice. */
export const CONTROL_CODES = {
  idle200: 0x00,
  idle500: 0x01,
  idle1000: 0x02,
  idle2000: 0x04,
  requestLastPsn: 0x11,
  break: 0xaa,
  disconnect: 0xff,
} as const;

/** Marks an ACK whose low byte is the last PSN. */
export const LAST_PSN_FLAG = 0x8000;

/** The ACK bit of the pilot's frequency. */
const PILOT_BIT = 7;

/** The idle code that names a bandwidth. */
export function idleCode(bandwidth: Bandwidth): number {
  return CONTROL_CODES[`idle${bandwidth}`];
}

/** The bandwidth that a control code names, if it is an idle. */
export function bandwidthOfIdle(code: number): Bandwidth | undefined {
  return BANDWIDTHS.find((bandwidth) => idleCode(bandwidth) === code);
}

/** The ACK bits for a frame's carriers, lowest first. A bit belongs to a frequency, and bit 0 is the highest. */
export function ackBitsOf(acknowledged: readonly boolean[]): number {
  return acknowledged.reduce((bits, good, i) => (good ? bits | bitOf(i, acknowledged.length) : bits), 0);
}

/** Which of a frame's carriers an ACK acknowledges. One with any other bit set cannot be the answer to that frame. */
export function carriersOfAck(bits: number, carriers: number): boolean[] | undefined {
  const acknowledged = Array.from({ length: carriers }, (_, i) => (bits & bitOf(i, carriers)) !== 0);
  return ackBitsOf(acknowledged) === bits ? acknowledged : undefined;
}

/** The last PSN in an ACK, if it holds one. */
export function lastPsnOfAck(bits: number): number | undefined {
  return (bits & 0xff00) === LAST_PSN_FLAG ? bits & 0xff : undefined;
}

function bitOf(carrier: number, carriers: number): number {
  return 1 << (PILOT_BIT + (carriers - 1) / 2 - carrier);
}
