// The media type parameters of section 8.1 that change the layout of a payload.
import { checkBoolean, checkChoice, checkInteger, checkList, refuse } from '../../core/check.js';
import { type Band, type BandOptions, bandOf, MAX_CHANNELS, NARROWBAND, NO_DATA, speechModes } from '../frame-types.js';

/** What the two sides agree on out of band, usually in SDP. */
export interface PayloadOptions extends BandOptions {
  /** Octet-aligned instead of bandwidth-efficient packing. Default false, unless one of the next three needs it. */
  readonly octetAlign?: boolean;
  /** Whether each frame has a CRC over its class A bits. Default false. */
  readonly crc?: boolean;
  /** Whether the frames' bytes take turns, so that the sensitive ones come first. Default false. */
  readonly robustSorting?: boolean;
  /** Turns interleaving on, and is the most 20 ms slots that one interleaving group may span. Default off. */
  readonly interleaving?: number;
  /** From 1 to 6. Default 1. */
  readonly channels?: number;
}

/** The options of a whole session, beyond the layout of its payloads. */
export interface SessionOptions extends PayloadOptions {
  /** The speech modes that may be sent or asked for. A request for another is ignored. Default all. */
  readonly modeSet?: readonly number[];
}

/** The layout of a payload, checked and with its defaults. */
export interface Format {
  readonly band: Band;
  readonly octetAlign: boolean;
  readonly crc: boolean;
  readonly robustSorting: boolean;
  readonly interleaving: number | undefined;
  readonly channels: number;
}

/** The RFC sets no limit, so any 32-bit integer is taken. */
export const MAX_INTERLEAVING = 0x7fffffff;

/** Checks the options of a payload codec. */
export function formatOf(options: PayloadOptions): Format {
  const band = bandOf(options);
  const { crc = false, robustSorting = false, interleaving, channels = 1 } = options;
  checkBoolean('crc', crc);
  checkBoolean('robustSorting', robustSorting);
  checkInteger('channels', channels, 1, MAX_CHANNELS);
  if (interleaving !== undefined) checkInteger('interleaving', interleaving, 1, MAX_INTERLEAVING);
  const needsOctets = crc || robustSorting || interleaving !== undefined;
  const { octetAlign = needsOctets } = options;
  if (!checkBoolean('octetAlign', octetAlign) && needsOctets) {
    refuse('octetAlign', 'true with crc, robustSorting or interleaving', octetAlign);
  }
  return { band, octetAlign, crc, robustSorting, interleaving, channels };
}

/** The checked mode set, or all modes. */
export function modesOf(options: SessionOptions): number[] {
  const all = speechModes(bandOf(options));
  const { modeSet = all } = options;
  return checkList('modeSet', modeSet, 1, all.length).map((mode, i) => checkChoice(`modeSet[${i}]`, mode, all));
}

/** Section 4.3.2 allows the types that the codec defines, but not the comfort noise of older codecs. */
export function isAllowed(type: number, band: Band): boolean {
  return band.bits[type] !== undefined && (band !== NARROWBAND || type <= band.comfortNoise || type === NO_DATA);
}

/** The same in words, for a message. */
export function allowedTypes(band: Band): string {
  return `${band === NARROWBAND ? '0 to 8' : '0 to 9, 14'} or 15 for ${band.name}`;
}
