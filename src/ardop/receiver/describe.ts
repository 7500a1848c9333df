// Frames, transfers and holes in words.

import { hexDigits } from '../../core/hex.js';
import { preview } from '../../core/preview.js';
import { counted } from '../../core/text.js';
import { NO_SESSION } from '../callsign.js';
import type { FrameEvent, ModemEvent } from '../modem/receiver/events.js';
import type { Hole, Parties } from './events.js';

const sessionName = (session: number): string =>
  session === NO_SESSION ? 'broadcast' : `session 0x${hexDigits(session, 2)}`;

/** A line for a frame or for one that was lost, and a second line with its data, if any, as text or hex. */
export function describeEvent(event: ModemEvent): string[] {
  const session = 'session' in event ? event.session : undefined;
  const notes = [
    session !== undefined && `${sessionName(session)}${event.sessionInDoubt ? '?' : ''}`,
    event.event === 'frame' && !event.verified && 'unverified',
    event.event === 'frame' && event.combined && 'with earlier frames',
    `${event.snrDb.toFixed(1)} dB`,
    `${event.offsetHz.toFixed(1)} Hz off`,
  ].filter(Boolean);
  const what = event.event === 'error' ? `lost: ${event.error.message}` : describe(event);
  const line = `${what} (${notes.join(', ')})`;
  const hasData = event.event === 'frame' && event.kind === 'data' && event.data.length > 0;
  return hasData ? [line, preview(event.data)] : [line];
}

function describe(frame: FrameEvent): string {
  switch (frame.kind) {
    case 'data':
      return `data ${frame.mode} ${frame.odd ? 'odd' : 'even'}, ${counted(frame.data.length, 'byte')}`;
    case 'ack':
    case 'nak':
      return `${frame.kind}, quality ${frame.quality}`;
    case 'id':
      return `id ${frame.caller}${frame.grid ? ` in ${frame.grid}` : ''}`;
    case 'connect':
      return `connect ${frame.caller} to ${frame.target}, ${frame.forced ? 'only' : 'at most'} ${frame.bandwidth} Hz`;
    case 'connect-ack':
      return `connect-ack ${frame.bandwidth} Hz, leader heard for ${frame.leaderMs} ms`;
    case 'ping':
      return `ping ${frame.caller} to ${frame.target}`;
    case 'ping-ack':
      return `ping-ack, heard at ${frame.peerSnrDb} dB with quality ${frame.quality}`;
    default:
      return frame.kind;
  }
}

/** A name for a transfer, such as "session 0x07 from N0CALL to AB1CD". */
export function describeTransfer({ session, from, to }: Parties): string {
  return `${sessionName(session)}${from ? ` from ${from}` : ''}${to ? ` to ${to}` : ''}`;
}

/** A sentence on a hole in a transfer. */
export function describeHole(parties: Parties, { certain, offset, seconds, message }: Hole): string {
  const place = `after ${counted(offset, 'byte')}, at ${Math.max(0, seconds).toFixed(2)} s`;
  return `the ${describeTransfer(parties)} ${certain ? 'has' : 'may have'} a hole ${place}: ${message}`;
}
