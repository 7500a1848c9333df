// The demodulator's events as `winmor decode` prints them.
import { hexDigits, toHex } from '../../core/hex.js';
import { CONTROL_CODES, lastPsnOfAck } from '../../winmor/control.js';
import type { Frame } from '../../winmor/frame.js';
import type { DataFrameEvent, DetectEvent, ModemEvent, ReceivedBlock } from '../../winmor/modem/receiver/events.js';
import { carrierHz } from '../../winmor/modes.js';
import { counted } from '../io/terminal.js';

/** The events that end a frame. */
export type Outcome = Exclude<ModemEvent, DetectEvent>;

/** The JSON lines of an event. A data frame's line is followed by one for each block that decoded. */
export function jsonOf(event: Outcome, sampleRate: number): object[] {
  const seconds = Math.round((1000 * event.start) / sampleRate) / 1000;
  if (event.event === 'error' || event.kind !== 'data') return [{ ...event, seconds }];
  const { blocks, ...frame } = event;
  const { modulation, sessionId } = frame;
  return [
    { ...frame, decoded: blocks.map(Boolean), seconds },
    ...blocks.flatMap((block, carrier) => (block ? { event: 'block', ...block, carrier, modulation, sessionId } : [])),
  ];
}

/** The same for people. */
export function linesOf(event: Outcome, sampleRate: number): string[] {
  const time = `${(Math.max(0, event.start) / sampleRate).toFixed(2).padStart(8)} s`;
  if (event.event === 'error') return [`${time}  lost: ${event.error.message}`];
  const session = event.sessionId === undefined ? 'unverified' : `session 0x${hexDigits(event.sessionId, 4)}`;
  const notes = `(${session}, ${event.snrDb.toFixed(1)} dB, ${event.offsetHz.toFixed(1)} Hz off)`;
  if (event.kind !== 'data') return [`${time}  ${describeFrame(event)} ${notes}`];
  return [`${time}  data ${event.carriers} x ${event.modulation.toUpperCase()} ${notes}`, ...blockLines(event)];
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

function blockLines({ blocks, carriers }: DataFrameEvent): string[] {
  return blocks.map(
    (block, i) => `${`${carrierHz(i, carriers)} Hz`.padStart(19)}  ${block ? describeBlock(block) : 'lost'}`,
  );
}

function describeBlock({ psn, data, parity, combined }: ReceivedBlock): string {
  if (psn === 0 && data.length === 0) return 'empty';
  const how = `${parity === 'strong' ? ', strong parity' : ''}${combined ? ', with earlier frames' : ''}`;
  const text = new TextDecoder().decode(data);
  // A block may begin and end inside a character, but more faults than that mean that it is not text.
  const isText = !/[\ufffd]|[^\P{Cc}\t\r\n]/u.test(text.replace(/^\ufffd{1,3}|\ufffd$/g, '')) && /[^\ufffd]/.test(text);
  return `PSN ${psn}, ${counted(data.length, 'byte')}${how}: ${isText ? `"${text}"` : toHex(data)}`;
}
