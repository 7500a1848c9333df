// The demodulator's events in words.
import { checkObject } from '../../../core/check.js';
import { hexDigits } from '../../../core/hex.js';
import { preview } from '../../../core/preview.js';
import { counted } from '../../../core/text.js';
import { CONTROL_CODES, lastPsnOfAck } from '../../control.js';
import type { Frame } from '../../frame.js';
import { carrierHz } from '../../modes.js';
import type { ModemEvent, ReceivedBlock } from './events.js';

/** A line for a frame or an error, and then one for each carrier of a data frame. A `detect` has none. */
export function describeEvent(event: ModemEvent): string[] {
  checkObject('event', event);
  if (event.event === 'detect') return [];
  if (event.event === 'error') return [`lost: ${event.error.message}`];
  const session = event.sessionId === undefined ? 'unverified' : `session 0x${hexDigits(event.sessionId, 4)}`;
  const notes = `(${session}, ${event.snrDb.toFixed(1)} dB, ${event.offsetHz.toFixed(1)} Hz off)`;
  if (event.kind !== 'data') return [`${describeFrame(event)} ${notes}`];
  const { blocks, carriers, modulation } = event;
  return [
    `data ${carriers} x ${modulation.toUpperCase()} ${notes}`,
    ...blocks.map(
      (block, i) => `${`${carrierHz(i, carriers)}`.padStart(4)} Hz  ${block ? describeBlock(block) : 'lost'}`,
    ),
  ];
}

function describeFrame(frame: Frame): string {
  if (frame.kind === 'connect') return `connect ${frame.caller} to ${frame.target}`;
  if (frame.kind === 'ack') {
    const psn = lastPsnOfAck(frame.bits);
    return `ACK 0x${hexDigits(frame.bits, 4)}${psn === undefined ? '' : ` last PSN ${psn}`}`;
  }
  const [name = 'unassigned'] = Object.entries(CONTROL_CODES).find(([, code]) => code === frame.code) ?? [];
  return `control 0x${hexDigits(frame.code, 2)} ${name}`;
}

function describeBlock({ psn, data, parity, combined }: ReceivedBlock): string {
  if (psn === 0 && data.length === 0) return 'empty';
  const how = `${parity === 'strong' ? ', strong parity' : ''}${combined ? ', with earlier frames' : ''}`;
  return `PSN ${psn}, ${counted(data.length, 'byte')}${how}: ${preview(data)}`;
}
