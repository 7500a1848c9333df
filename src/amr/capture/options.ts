// What a program can ask of the work on a capture, and what it is told on the way.
import type { Bytes } from '../../core/arrays.js';
import { checkBoolean, checkChoice, checkInteger, checkList, checkObject, refuse } from '../../core/check.js';
import { CodecError } from '../../core/errors.js';
import { MAX_DELAY_MS, MAX_PAUSE_MS } from '../depacketizer.js';
import type { SlotFrame } from '../events.js';
import { MAX_CHANNELS } from '../frame-types.js';
import type { PayloadOptions } from '../rfc4867/format.js';
import type { MediaFormat } from '../rfc4867/sdp.js';
import { MAX_WORD } from '../rtp.js';
import { allReadings, BANDS, FORMATS, matches, PACKINGS, type Reading, readingOfMedia } from './reading.js';

export const DEFAULT_DELAY_MS = 10_000;
export const DEFAULT_PAUSE_MS = 600_000;

/** A frame of a track. Frames come in order, one for each channel of every slot. */
export interface TrackFrame extends SlotFrame {
  /** The track's name. */
  readonly track: string;
  /** Counted in 20 ms from the track's start. */
  readonly slot: number;
  readonly channel: number;
}

/** A packet that a track has used. */
export interface TrackPacket {
  /** The track's name. */
  readonly track: string;
  /** Its place in the capture, from 1, as Wireshark counts. */
  readonly number: number;
  readonly time: number;
  readonly sequence: number;
  readonly timestamp: number;
  readonly payloadType: number;
  readonly marker: boolean;
  /** Its frames are for `slots` slots from `slot` on, which are `stride` apart: 1, or more with interleaving. */
  readonly slot: number;
  readonly slots: number;
  readonly stride: number;
  /** The payload with no framing and no spare bytes, and the codec of `airwire/vectors` and options that read it. */
  readonly payload: Bytes;
  readonly codec: 'amr.rfc4867.payload' | 'amr.draft2000.payload';
  readonly options: PayloadOptions | { readonly redundancy: boolean };
}

/** The options of `inspectCapture`. */
export interface InspectOptions {
  /** Only the streams with this SSRC. */
  readonly ssrc?: number;
  /** Allows only such readings. Naming the packing, or the draft, also takes payloads of the right length on trust. */
  readonly reading?: Partial<Omit<Reading, 'framing'>>;
  /** The same for each payload type, from `decodeSdp`. */
  readonly sdp?: readonly MediaFormat[];
  /** How long to wait for a late packet, up to 60,000. Default 10,000. */
  readonly delayMs?: number;
  /** The longest pause to fill, up to an hour. Default 10 minutes. */
  readonly maxPauseMs?: number;
  /** Gets each frame of each track. */
  readonly onFrame?: (frame: TrackFrame) => void;
  /** Gets each packet that is used. */
  readonly onPacket?: (packet: TrackPacket) => void;
  /** Gets the share of the work that is done, unless the input is a function. It is awaited, and may throw to stop. */
  readonly onProgress?: (fraction: number) => unknown;
}

/** The checked options, with their defaults. */
export interface Settings extends Omit<InspectOptions, 'sdp'> {
  readonly described: ReadonlyMap<number, Reading>;
  readonly delayMs: number;
  readonly maxPauseMs: number;
}

/** Checks the options. */
export function settingsOf(options: InspectOptions): Settings {
  const {
    ssrc,
    reading = {},
    sdp = [],
    delayMs = DEFAULT_DELAY_MS,
    maxPauseMs = DEFAULT_PAUSE_MS,
  } = checkObject('options', options);
  for (const name of ['onFrame', 'onPacket', 'onProgress'] as const) checkCallback(name, options[name]);
  return {
    ...options,
    ssrc: ssrc === undefined ? ssrc : checkInteger('ssrc', ssrc, 0, MAX_WORD),
    reading: checkReading(reading),
    described: new Map(
      checkList('sdp', sdp).map((media) => [checkObject('each of sdp', media).payloadType, readingOfMedia(media)]),
    ),
    delayMs: checkInteger('delayMs', delayMs, 0, MAX_DELAY_MS),
    maxPauseMs: checkInteger('maxPauseMs', maxPauseMs, 0, MAX_PAUSE_MS),
  };
}

/** Requires a function, or nothing. */
export function checkCallback(field: string, value: unknown): void {
  if (value !== undefined && typeof value !== 'function') refuse(field, 'a function', value);
}

/** Gives the fields of a reading that are set, and requires that some format has them all. */
export function checkReading(given: Partial<Reading>): Partial<Reading> {
  const { format, band, packing, redundancy, crc, interleaved, robustSorting, channels } = checkObject(
    'reading',
    given,
  );
  const flags = { redundancy, crc, interleaved, robustSorting };
  if (format !== undefined) checkChoice('reading.format', format, FORMATS);
  if (band !== undefined) checkChoice('reading.band', band, BANDS);
  if (packing !== undefined) checkChoice('reading.packing', packing, PACKINGS);
  if (channels !== undefined) checkInteger('reading.channels', channels, 1, MAX_CHANNELS);
  for (const [name, value] of Object.entries(flags)) if (value !== undefined) checkBoolean(`reading.${name}`, value);
  const fields = Object.entries({ format, band, packing, channels, ...flags });
  const wanted = Object.fromEntries(fields.filter(([, value]) => value !== undefined));
  const possible = allReadings().map((each) =>
    each.format === 'rfc4867' ? { ...each, channels: channels ?? 1 } : each,
  );
  if (possible.some((each) => matches(each, wanted))) return wanted;
  throw new CodecError(
    'bad-value',
    'these options fit no format: redundancy is for draft2000, which is narrowband and mono; CRCs, interleaving and robust sorting are for octet-aligned rfc4867',
  );
}
