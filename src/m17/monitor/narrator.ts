// The events of either receiver, as lines for people. Frames are counted, and told of when their transmission ends.
import { hexDigits, toHex } from '../../core/hex.js';
import { counted } from '../../core/text.js';
import type { ReceiverEvent as DraftEvent, SetupEvent as DraftSetup } from '../draft2020/receiver/events.js';
import { setupOfPacket } from '../draft2020/start-stream.js';
import { ENCRYPTION_TYPES, PADDING_TYPES, STREAM_TYPES } from '../draft2020/types.js';
import { layoutOf } from '../draft2020/voice.js';
import type { EndEvent } from '../events.js';
import type { BertEvent } from '../v2/bert.js';
import type { MetaEvent, SetupEvent, ReceiverEvent as V2Event } from '../v2/receiver/events.js';

export type AnyEvent = DraftEvent | V2Event;

const ENDINGS: Readonly<Record<EndEvent['reason'], string>> = {
  sender: 'ended by the sender',
  lost: 'signal lost',
  replaced: 'another transmission began',
  flush: 'the input ended',
};

/** Whether an event is the draft's Start Stream packet, which a `setup` event repeats. */
export function opensStream(event: AnyEvent): boolean {
  return event.event === 'packet' && 'type' in event && setupOfPacket(event).ok;
}

export class Narrator {
  private frames = 0;
  private damaged = 0;
  private quality?: number;
  private bert?: BertEvent;
  /** META takes turns, and a line that has just been told is not told again. */
  private told: string[] = [];

  linesFor(event: AnyEvent): string[] {
    switch (event.event) {
      case 'frame':
        if ('kind' in event && event.kind === 'lsf') return [];
        this.frames++;
        if ('quality' in event) this.quality = (this.quality ?? 0) + event.quality;
        else if (event.damaged) this.damaged++;
        return [];
      case 'bert':
        this.bert = event;
        return [];
      case 'meta':
        return event.kind === 'text' ? [] : this.once(metaLine(event));
      case 'end':
        return [this.summary(event)];
      default:
        return opensStream(event) ? [] : plainLines(event);
    }
  }

  private once(line: string): string[] {
    if (this.told.includes(line)) return [];
    this.told = [...this.told.slice(-3), line];
    return [line];
  }

  private summary({ reason }: EndEvent): string {
    const { frames, damaged, quality, bert } = this;
    [this.frames, this.damaged, this.quality, this.bert, this.told] = [0, 0, undefined, undefined, []];
    return joined('end', [
      counted(frames, 'frame'),
      damaged > 0 && `${damaged} damaged`,
      quality !== undefined && `mean quality ${(quality / frames).toFixed(2)}`,
      bert && `BERT with ${counted(bert.errors, 'error')} in ${counted(bert.bits, 'bit')}`,
      ENDINGS[reason],
    ]);
  }
}

function plainLines(event: AnyEvent): string[] {
  switch (event.event) {
    case 'setup': {
      const details = 'start' in event ? draftDetails(event) : v2Details(event);
      return [joined('setup', [`${event.source} to ${event.destination}`, ...details, event.late && 'joined late'])];
    }
    case 'packet': {
      const type = 'type' in event ? `type ${event.type}` : `protocol ${event.protocol}`;
      const addresses = event.source && `${event.source} to ${event.destination}`;
      const start = toHex(event.payload.subarray(0, 16)) + (event.payload.length > 16 ? '…' : '');
      return [joined('packet', [addresses, type, counted(event.payload.length, 'byte'), start])];
    }
    case 'text':
      return [`${event.from === 'sms' ? 'SMS' : 'text'}: ${event.text}`];
    case 'gap':
      return [`gap: ${counted(event.missing, 'frame')}${event.number === undefined ? '' : ` from ${event.number}`}`];
    case 'signature':
      return [`signature: ${event.verdict}`];
    case 'error':
      return [`unreadable: ${event.number === undefined ? '' : `frame ${event.number}: `}${event.error.message}`];
    default:
      return [];
  }
}

type Detail = string | false | undefined;

function joined(label: string, details: readonly Detail[]): string {
  return `${label}: ${details.filter(Boolean).join(', ')}`;
}

function v2Details({ mode, dataType, encryption, can, signed }: SetupEvent): Detail[] {
  if (mode === 'packet') return ['packet', `CAN ${can}`];
  return [`${dataType} stream`, `CAN ${can}`, encryption !== 'none' && `encrypted (${encryption})`, signed && 'signed'];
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
