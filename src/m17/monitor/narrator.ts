// The monitor's events as lines for people. Frames are told of only in the summary of their transmission.
import { hexDigits, toHex } from '../../core/hex.js';
import type { Stage } from '../../core/stage.js';
import { counted } from '../../core/text.js';
import type { SetupEvent as DraftSetup } from '../draft2020/receiver/events.js';
import { ENCRYPTION_TYPES, PADDING_TYPES, STREAM_TYPES } from '../draft2020/types.js';
import { layoutOf } from '../draft2020/voice.js';
import type { EndEvent } from '../events.js';
import type { MetaEvent, SetupEvent } from '../v2/receiver/events.js';
import type { DatagramEvent, HeardEvent, MonitorEvent, Place, TransmissionEvent } from './events.js';
import { opensStream } from './summary.js';

const ENDINGS: Readonly<Record<EndEvent['reason'], string>> = {
  sender: 'ended by the sender',
  lost: 'signal lost',
  replaced: 'another transmission began',
  flush: 'the input ended',
};

/**
 * Turns the monitor's events into the lines of a log, as `airwire m17 decode` prints them. Warnings and failures are
 * left to the caller. Text from the air is not escaped.
 */
export function createNarrator(): Stage<MonitorEvent, string[]> {
  /** For each transmission, what its lines start with. META takes turns, so its latest lines are not told again. */
  const open = new Map<number | undefined, { label: string; told: string[] }>();
  return {
    push(event) {
      if (!('time' in event)) return [];
      const state = open.get(event.transmission) ?? { label: labelOf(event), told: [] };
      if (event.event === 'transmission') open.delete(event.transmission);
      else if (event.transmission) open.set(event.transmission, state);
      const line = event.event === 'transmission' ? summaryLine(event) : lineOf(event);
      if (!line || state.told.includes(line)) return [];
      if (event.event === 'meta') state.told = [...state.told.slice(-3), line];
      return [state.label + line];
    },
    flush() {
      open.clear();
      return [];
    },
  };
}

/** Tells apart the lines of transmissions that may overlap. */
function labelOf({ offsetHz, streamId }: Place): string {
  if (offsetHz !== undefined) return `[${offsetHz <= -50 ? '-' : '+'}${(Math.abs(offsetHz) / 1000).toFixed(1)} kHz] `;
  return streamId === undefined ? '' : `[stream 0x${hexDigits(streamId, 4)}] `;
}

/** Seconds as minutes, seconds and tenths, after hours if there are any. */
function clockOf(time: number): string {
  const tenths = Math.round(10 * Math.abs(time));
  const [hours, minutes] = [Math.floor(tenths / 36_000), Math.floor(tenths / 600) % 60];
  const start = hours > 0 ? `${hours}:${`${minutes}`.padStart(2, '0')}` : minutes;
  return `${time < 0 ? '-' : ''}${start}:${((tenths % 600) / 10).toFixed(1).padStart(4, '0')}`;
}

function summaryLine({ time, duration, frames, lost, damaged, quality, bert, reason }: TransmissionEvent): Detail {
  if (!reason) return undefined;
  return joined('end', [
    counted(frames, 'frame'),
    lost > 0 && `${lost} lost`,
    damaged > 0 && `${damaged} damaged`,
    quality !== undefined && `mean quality ${quality.toFixed(2)}`,
    bert && `BERT with ${counted(bert.errors, 'error')} in ${counted(bert.bits, 'bit')}`,
    `${duration.toFixed(2)} s from ${clockOf(time)}`,
    ENDINGS[reason],
  ]);
}

function lineOf(event: HeardEvent): Detail {
  switch (event.event) {
    case 'setup': {
      const details = 'start' in event ? draftDetails(event) : v2Details(event);
      return joined('setup', [`${event.source} to ${event.destination}`, ...details, event.late && 'joined late']);
    }
    case 'packet': {
      const { source, destination, payload } = event;
      const type =
        'type' in event
          ? `type ${event.type}`
          : event.encryption
            ? `encrypted (${event.encryption})`
            : `protocol ${event.protocol}`;
      const start = toHex(payload.subarray(0, 16)) + (payload.length > 16 ? '…' : '');
      return (
        !opensStream(event) &&
        joined('packet', [source && `${source} to ${destination}`, type, counted(payload.length, 'byte'), start])
      );
    }
    case 'meta':
      return event.kind !== 'text' && metaLine(event);
    case 'text':
      return `${event.from === 'sms' ? 'SMS' : 'text'}: ${event.text}`;
    case 'gap':
      return `gap: ${counted(event.missing, 'frame')}${event.number === undefined ? '' : ` from ${event.number}`}`;
    case 'signature':
      return `signature: ${event.verdict}`;
    case 'datagram':
      return controlLine(event);
    case 'error':
      if ('version' in event) return joined('setup', [`${event.source} to ${event.destination}`, event.error.message]);
      return `unreadable: ${event.number === undefined ? '' : `frame ${event.number}: `}${event.error.message}`;
    default:
      return undefined;
  }
}

/** Keep-alives come every three seconds, and are not told. */
function controlLine(event: DatagramEvent & Place): Detail {
  if (['stream', 'packet', 'ping', 'pong'].includes(event.kind)) return undefined;
  return joined(event.kind.slice(0, 4).toUpperCase(), [
    'source' in event && event.source,
    'module' in event && `module ${event.module}`,
    'modules' in event && `interlink of modules ${event.modules}`,
    `${event.from} to ${event.to}`,
    `at ${clockOf(event.time)}`,
  ]);
}

type Detail = string | false | undefined;

function joined(label: string, details: readonly Detail[]): string {
  return `${label}: ${details.filter(Boolean).join(', ')}`;
}

function v2Details({ mode, dataType, encryption, can, signed }: SetupEvent): Detail[] {
  const details = [`CAN ${can}`, encryption !== 'none' && `encrypted (${encryption})`];
  return mode === 'packet' ? ['packet', ...details] : [`${dataType} stream`, ...details, signed && 'signed'];
}

function draftDetails({ start }: DraftSetup): Detail[] {
  const { streamType, streamSubtype, encryptionType, paddingType } = start;
  const layout = streamType === STREAM_TYPES.voice ? layoutOf(streamSubtype) : undefined;
  const cipher = encryptionType === ENCRYPTION_TYPES.scrambler ? 'scrambler' : `type 0x${hexDigits(encryptionType, 2)}`;
  return [
    layout ? `voice stream of mode ${layout.mode}` : `stream of type 0x${hexDigits(streamType, 2)}`,
    encryptionType !== ENCRYPTION_TYPES.none && `encrypted (${cipher})`,
    paddingType === PADDING_TYPES.hmac && 'with HMAC',
  ];
}

function metaLine(event: MetaEvent): string {
  if (event.kind === 'callsigns')
    return joined('callsigns', [`from ${event.originator}`, event.reflector && `through ${event.reflector}`]);
  if (event.kind !== 'gnss') return `META: ${toHex(event.meta)}`;
  const { latitude, longitude, altitude, speed, bearing } = event;
  return joined('position', [
    latitude?.toFixed(5) ?? 'no fix',
    longitude?.toFixed(5),
    altitude !== undefined && `${altitude} m`,
    speed !== undefined && `${speed} km/h towards ${bearing}°`,
  ]);
}
